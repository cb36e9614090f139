package store

import (
	"errors"
	"io"
	"runtime"
	"sync"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/store/internal/volume"
)

// An Input is one document for [Batch.PutAll].
type Input struct {
	Name string
	// Size is about how many bytes the document has. Zero stands for a stream,
	// which is opened only once.
	Size int64
	// Open returns the document from its beginning. It may be called several times,
	// and while other inputs are being read on other goroutines. Unless it is a
	// stream, it must itself stop waiting when the load's context ends.
	Open    func() (io.ReadCloser, error)
	Options []PutOption
}

// PutAll is [Batch.Put] for many documents. It scans them on all cores, and stores
// those that are alike side by side, which makes the store smaller. The result
// does not depend on the number of cores, nor on the order of the inputs.
//
// Done, if not nil, is told the index of each input and its error, on the calling
// goroutine and in the order in which they are stored. If it returns nil, PutAll
// goes on; otherwise PutAll stops and returns that, and the batch may then hold a
// few inputs that done was not told of. Without done it stops at the first error.
func (b *Batch) PutAll(inputs []Input, done func(i int, err error) error) error {
	if b.tx == nil {
		return errBatchEnded
	}
	if done == nil {
		done = func(_ int, err error) error { return err }
	}
	l := &collectionLoad{Batch: b, inputs: inputs, done: done}
	defer l.workers.Wait()
	for i := range inputs {
		l.rest += inputs[i].Size
	}
	runs := l.cutIntoRuns(b.tx.arrangeInputs(inputs))
	// Runs are scanned ahead as far as cores and memory allow, and stored in order.
	next, memory := 0, 0
	for i, r := range runs {
		for ; next < len(runs) && next-i <= runtime.GOMAXPROCS(0); next++ {
			if next > i && memory+runs[next].limit > 2*b.writer.SegmentSize() {
				break
			}
			memory += runs[next].limit
			l.start(runs[next])
		}
		if err := l.store(r); err != nil {
			return err
		}
		runs[i], memory = nil, memory-r.limit
	}
	return nil
}

// A collectionLoad is one call of PutAll.
type collectionLoad struct {
	*Batch
	inputs   []Input
	done     func(int, error) error
	rest     int64 // the sizes of the inputs whose turn has not come
	workers  sync.WaitGroup
	scanners sync.Pool
}

// A run is some inputs that one goroutine scans into a builder of their own.
type run struct {
	inputs []int
	limit  int // of its memory; 0 if its inputs go straight to the writer

	scanned   chan struct{}
	part      *structure.Builder // nil if anything went wrong
	documents []volume.Document
	remarks   []remarks
	read      int64
}

// remarks is what a document has to tell the user once its turn has come.
type remarks struct {
	warnings []string
	flaws    []xmltext.Flaw
}

// maxRun bounds the documents of a run, all of which are read again if one is refused.
const maxRun = 256

// cutIntoRuns goes by sizes alone, so that segments are cut alike on every machine.
func (l *collectionLoad) cutIntoRuns(order []int) (runs []*run) {
	segment := l.writer.SegmentSize()
	isLarge := func(i int) bool { return l.inputs[i].Size <= 0 || l.inputs[i].Size > int64(segment/2) }
	for len(order) > 0 {
		n, size := 0, 0
		for ; n < min(len(order), maxRun) && size < segment/32 && !isLarge(order[n]); n++ {
			size += int(l.inputs[order[n]].Size)
		}
		r := &run{inputs: order[:max(n, 1)]}
		if n > 0 && len(l.inputs) > 1 {
			r.limit = size + segment/8 // room for inputs that were compressed
		}
		runs, order = append(runs, r), order[len(r.inputs):]
	}
	return runs
}

func (l *collectionLoad) start(r *run) {
	if r.limit == 0 {
		return
	}
	r.scanned = make(chan struct{})
	l.workers.Go(func() {
		defer close(r.scanned)
		defer func() { _ = recover() }() // it happens again where the caller can see it
		scanner, ok := l.scanners.Get().(*xmltext.Scanner)
		if !ok {
			scanner = new(xmltext.Scanner)
		}
		l.tx.store.reentries.call(func() { r.part = l.scanRun(r, scanner) })
		l.scanners.Put(scanner)
	})
}

var errRunTooLarge = errors.New("the documents are much larger than their sizes say")

func (l *collectionLoad) scanRun(r *run, scanner *xmltext.Scanner) *structure.Builder {
	part := structure.NewPart()
	part.Limit, part.Spill = r.limit, func() error { return errRunTooLarge }
	r.remarks = make([]remarks, len(r.inputs))
	scanOne := func(in *Input, remarks *remarks) error {
		content, err := in.Open()
		if err != nil {
			return err
		}
		defer content.Close()
		warn := func(message string) { remarks.warnings = append(remarks.warnings, message) }
		input := &inputReader{ctx: l.tx.ctx, r: &boundedReader{content, 4 * r.limit}, total: &r.read}
		d, err := scanDocument(scanner, part, in.Name, input, readingOptions(warn, in.Options))
		r.documents, remarks.flaws = append(r.documents, d), scanner.Flaws()
		return err
	}
	for n, i := range r.inputs {
		if scanOne(&l.inputs[i], &r.remarks[n]) != nil {
			return nil
		}
	}
	return part
}

// A boundedReader keeps one huge value from filling the scanner of every core.
type boundedReader struct {
	r    io.Reader
	left int
}

func (b *boundedReader) Read(p []byte) (int, error) {
	if b.left < 0 {
		return 0, errRunTooLarge
	}
	n, err := b.r.Read(p)
	b.left -= n
	return n, err
}

// store adds a run to the batch. One that met any trouble is put a document at a
// time, which gives each the error and the warnings that Put does.
func (l *collectionLoad) store(r *run) error {
	if r.scanned != nil {
		<-r.scanned
	}
	for _, i := range r.inputs {
		l.rest -= l.inputs[i].Size
	}
	replaced, ok := l.checkNames(r)
	if !ok {
		r.part = nil
		for _, i := range r.inputs {
			if err := l.finish(i, l.putInput(&l.inputs[i])); err != nil {
				return err
			}
		}
		return nil
	}
	l.read += r.read
	if err := l.writer.AddPart(r.part, r.documents, l.rest); err != nil {
		return exported(err)
	}
	for n := range r.documents {
		l.accept(&r.documents[n], replaced[n])
		l.flaws.add(r.documents[n].Name, r.remarks[n].flaws)
	}
	for n, i := range r.inputs {
		for _, message := range r.remarks[n].warnings {
			l.warnOf(l.inputs[i].Name, message)
		}
		if err := l.finish(i, nil); err != nil {
			return err
		}
	}
	return nil
}

// checkNames reports whether a run can be added whole, and which documents it replaces.
func (l *collectionLoad) checkNames(r *run) (replaced []location, ok bool) {
	if r.part == nil {
		return nil, false
	}
	names := make(map[string]bool, len(r.documents))
	for _, d := range r.documents {
		old, err := l.replacedBy(d.Name)
		if err != nil || names[d.Name] {
			return nil, false
		}
		replaced, names[d.Name] = append(replaced, old), true
	}
	return replaced, true
}

func (l *collectionLoad) putInput(in *Input) error {
	content, err := in.Open()
	if err != nil {
		return documentError(in.Name, err)
	}
	defer content.Close()
	if in.Size <= 0 {
		return l.Put(in.Name, content, in.Options...)
	}
	return l.put(in.Name, content, in.Options) // only a stream is worth a goroutine for each read
}

func (l *collectionLoad) finish(i int, err error) error {
	if broken := l.broken(); broken != nil {
		return broken
	}
	return l.done(i, err)
}
