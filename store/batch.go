package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/store/internal/volume"
)

var errBatchEnded = invalidError("a batch cannot be used after its Load has returned")

// A PutOption says how to read one document. A nil one says nothing.
type PutOption func(*putOptions)

type putOptions struct{ xmltext.Options }

// Encoding names the document's character encoding, in place of what it
// declares. A byte-order mark still wins.
func Encoding(name string) PutOption { return func(o *putOptions) { o.Encoding = name } }

// DTD gives the text of a DTD that declares entities which the document does not.
// The store does not need it afterwards.
func DTD(text []byte) PutOption { return func(o *putOptions) { o.DTD = text } }

// Dir gives the document's own directory. It is read only when an undeclared
// entity is met, and only for a DTD that the document names by a relative path.
func Dir(dir fs.FS) PutOption { return func(o *putOptions) { o.Dir = dir } }

// A Batch collects the changes of one [Store.Load]. It is for one goroutine at a time.
type Batch struct {
	tx      *transaction // nil once the load has ended
	writer  *volume.Writer
	scanner xmltext.Scanner

	names   map[string]bool // that were put
	removed map[location]bool
	read    int64
	report  LoadReport
}

// Put is [Store.Put] within the batch. A name may be put only once. If the
// document is refused, the batch can go on without it.
func (b *Batch) Put(name string, r io.Reader, options ...PutOption) error {
	if err := b.checkName(name); err != nil {
		return err
	}
	old, exists, err := b.tx.base.find(name)
	if err != nil {
		return err
	}
	o := putOptions{xmltext.Options{Warn: func(message string) { b.tx.store.notify(name + ": " + message) }}}
	for _, option := range options {
		if option != nil {
			option(&o)
		}
	}
	input := &inputReader{batch: b, r: r}
	b.scanner.Reset(input, o.Options)
	err = b.writer.Add(func(builder *structure.Builder) (volume.Document, error) {
		err := builder.AddDocument(&b.scanner)
		d := volume.Document{Name: name, Size: input.Size, Checksum: input.Checksum}
		if err == nil {
			d.Encoding = append(d.Encoding, b.scanner.Encoding()...)
		}
		return d, err
	})
	if broken := errors.Join(b.tx.ctx.Err(), b.writer.Err()); broken != nil {
		return exported(broken) // not the document's fault
	}
	if err != nil {
		return documentError(name, err)
	}
	if exists && !b.removed[old] {
		b.removed[old] = true
		b.report.Replaced++
	}
	b.names[name] = true
	b.report.Documents++
	b.report.InputBytes += input.Size
	return nil
}

// Delete removes a document that was there before the batch began.
func (b *Batch) Delete(name string) error {
	if b.tx == nil {
		return errBatchEnded
	}
	if b.names[name] {
		return invalidError(fmt.Sprintf("%q cannot be deleted by the load that adds it", name))
	}
	at, err := b.tx.base.mustFind(name)
	if err == nil {
		b.removed[at] = true
	}
	return err
}

func (b *Batch) checkName(name string) error {
	switch {
	case b.tx == nil:
		return errBatchEnded
	case len(name) > volume.MaxName:
		return invalidError(fmt.Sprintf("a document's name may have at most %d bytes", volume.MaxName))
	case name == "." || strings.ContainsRune(name, 0) || !fs.ValidPath(strings.ToValidUTF8(name, "?")):
		return invalidError(fmt.Sprintf(`%q cannot name a document: a name is a relative path with no empty, "." or ".." part`, name))
	case b.names[name]:
		return invalidError(fmt.Sprintf("two documents of one load are named %q", name))
	}
	return nil
}

func (b *Batch) applyRemovals() {
	ordinals, input := map[int][]int32{}, map[int]int64{}
	for at := range b.removed {
		ordinals[at.volume] = append(ordinals[at.volume], at.ordinal)
		input[at.volume] += at.document.Size
	}
	for v := range ordinals {
		b.tx.next.Volumes[v].Remove(ordinals[v], input[v])
	}
}

func (b *Batch) close() {
	b.writer.Wait()
	b.tx = nil
}

// An inputReader sums up a document as it is read, and stops with the context.
type inputReader struct {
	volume.Digest
	batch *Batch
	r     io.Reader
}

func (in *inputReader) Read(p []byte) (int, error) {
	if err := in.batch.tx.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := in.r.Read(p)
	_, _ = in.Write(p[:n]) // a digest never fails
	in.batch.read += int64(n)
	return n, err
}
