package store

import (
	"context"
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
	flaws   flawTally
}

// Put is [Store.Put] within the batch. A name may be put only once. If the
// document is refused, the batch can go on without it. Documents are stored in
// the order they are put; [Batch.PutAll] finds a better one.
func (b *Batch) Put(name string, r io.Reader, options ...PutOption) error {
	if b.tx == nil {
		return errBatchEnded
	}
	return b.put(name, interruptible(b.tx.ctx, r, b.tx.store.reentries.call), options)
}

func (b *Batch) put(name string, r io.Reader, options []PutOption) error {
	old, err := b.replacedBy(name)
	if err != nil {
		return err
	}
	o := readingOptions(func(message string) { b.warnOf(name, message) }, options)
	var d volume.Document
	err = b.writer.Add(func(builder *structure.Builder) (_ volume.Document, err error) {
		d, err = scanDocument(&b.scanner, builder, name, &inputReader{ctx: b.tx.ctx, r: r, total: &b.read}, o)
		return d, err
	})
	if broken := b.broken(); broken != nil {
		return broken
	}
	if err != nil {
		return documentError(name, err)
	}
	b.accept(&d, old)
	b.flaws.add(name, b.scanner.Flaws())
	return nil
}

func readingOptions(warn func(message string), options []PutOption) putOptions {
	o := putOptions{xmltext.Options{Warn: warn}}
	for _, option := range options {
		if option != nil {
			option(&o)
		}
	}
	return o
}

func scanDocument(s *xmltext.Scanner, b *structure.Builder, name string, input *inputReader, o putOptions) (volume.Document, error) {
	s.Reset(input, o.Options)
	err := b.AddDocument(s)
	d := volume.Document{Name: name, Size: input.Size, Checksum: input.Checksum}
	if err == nil {
		d.Encoding = append(d.Encoding, s.Encoding()...)
	}
	return d, err
}

// replacedBy checks a new name, and returns the stored document that has it, or
// the zero location.
func (b *Batch) replacedBy(name string) (location, error) {
	if err := b.checkName(name); err != nil {
		return location{}, err
	}
	old, _, err := b.tx.base.find(name)
	return old, err
}

// accept notes a document that the writer has taken.
func (b *Batch) accept(d *volume.Document, old location) {
	if old.document != nil && !b.removed[old] {
		b.removed[old] = true
		b.report.Replaced++
	}
	b.names[d.Name] = true
	b.report.Documents++
	b.report.InputBytes += d.Size
}

func (b *Batch) warnOf(name, message string) { b.tx.store.notify(name + ": " + message) }

// broken returns what has stopped the load, and is no document's fault.
func (b *Batch) broken() error { return exported(errors.Join(b.tx.ctx.Err(), b.writer.Err())) }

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
	ctx   context.Context
	r     io.Reader
	total *int64 // counts its bytes along with those of others
}

func (in *inputReader) Read(p []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := in.r.Read(p)
	_, _ = in.Write(p[:n]) // a digest never fails
	*in.total += int64(n)
	return n, err
}
