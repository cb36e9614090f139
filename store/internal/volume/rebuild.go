package volume

import (
	"hash/crc32"
	"io"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/store/internal/fault"
)

// A Digest sums up the bytes written to it, as a catalog does a document's.
type Digest struct {
	Size     int64
	Checksum uint32
}

func (d *Digest) Write(b []byte) (int, error) {
	d.Size += int64(len(b))
	d.Checksum = crc32.Update(d.Checksum, crc32.IEEETable, b)
	return len(b), nil
}

// WriteDocument writes the original bytes of a document, and checks them
// against its entry d in the catalog.
func (s *Source) WriteDocument(w io.Writer, ordinal int32, d *Document) (err error) {
	defer fault.Catch(&err)
	var digest Digest
	encoder, err := xmltext.NewEncoder(io.MultiWriter(&digest, fault.Writer{To: w}), d.Encoding)
	if err != nil {
		return fault.Damaged(err.Error())
	}
	if s.writer == nil {
		s.writer = structure.NewSourceWriter(s.Tree)
	}
	if err := s.writer.WriteDocument(encoder, ordinal); err != nil {
		return err
	}
	if err := encoder.Close(); err != nil {
		return err
	}
	if digest != (Digest{d.Size, d.Checksum}) {
		return fault.Damaged("the rebuilt document fails its checksum")
	}
	return nil
}

// CopyDocument adds a document to a builder, without going through its text,
// which might need a DTD that is gone.
func (s *Source) CopyDocument(b *structure.Builder, ordinal int32) (err error) {
	defer fault.Catch(&err)
	b.Begin()
	defer b.End()
	return structure.NewReplayer(s.Tree).Replay(ordinal, b.Add)
}

// CheckStored reads every block, filter and skip index, and returns the first that fails its checksum.
func (s *Source) CheckStored() error {
	for _, blocks := range s.Index.Segments() {
		for i := range blocks {
			if _, err := s.volume.draftOf(&blocks[i]); err != nil {
				return err
			}
			if err := s.ctx.Err(); err != nil {
				return err
			}
		}
	}
	for _, b := range s.Index.borrowed {
		if _, err := s.volume.draftOf(b); err != nil {
			return err
		}
	}
	return s.volume.CheckSkipIndexes()
}

// CheckValues reads every value of a document, also those that WriteDocument
// passes over because they come from entities and defaults.
func (s *Source) CheckValues(ordinal int32) (err error) {
	defer fault.Catch(&err)
	return structure.NewReplayer(s.Tree).Replay(ordinal, func(*xmltext.Event) error { return nil })
}

// HasBadFilter reports whether the volume has a filter or a skip index that cannot be read.
func (v *Volume) HasBadFilter() bool {
	index, err := v.Index()
	if err != nil {
		return false
	}
	for p := range index.Paths {
		for _, c := range index.Chunks(structure.PathID(p)) {
			if !c.filtered() {
				continue
			}
			if _, err := v.read(c.filter, "a filter"); err != nil {
				return true
			}
		}
	}
	return v.CheckSkipIndexes() != nil
}
