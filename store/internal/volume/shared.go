package volume

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/wire"
)

func (b *Block) isDictionary() bool { return b.entries == 0 && b.values == 0 }

// kind names the block in errors.
func (b *Block) kind() string {
	switch {
	case b.isDictionary():
		return "a dictionary"
	case b.entries == 0:
		return "a value table"
	}
	return "a block"
}

// encodeShared writes the section of a directory that lists dictionaries and tables.
func encodeShared(groups []*encodedGroup) (w wire.Writer) {
	own := 0
	for _, g := range groups {
		if len(g.shared) == 0 {
			continue
		}
		w.Int(int(g.subset))
		w.Int(len(g.shared))
		for _, d := range g.shared {
			if w.Bool(d.placed); d.placed {
				w.Bool(d.borrowed)
				w.Int64(int64(d.Blob))
				w.Int(d.Offset)
			}
			w.Int(int(d.Codec))
			w.Int(d.Size)
			w.Int(d.Decoded)
			w.Fixed(d.Checksum)
			w.Int(d.values)
			w.Int(numberAmong(g.shared, d.uses))
			if !d.borrowed {
				own++
			}
		}
		w.Int(numberAmong(g.shared, g.dictionary))
	}
	if len(w) == 0 {
		return nil
	}
	var count wire.Writer
	count.Int(own)
	return append(count, w...)
}

// numberAmong counts from 1, and is 0 for nil.
func numberAmong(drafts []*draft, d *draft) int {
	if d == nil {
		return 0
	}
	return slices.Index(drafts, d) + 1
}

// readShared reads that section after its first number. It appends the segment's
// own entries to blocks, which has just the room, and moves offset past those in its blob.
func (x *Index) readShared(r *wire.Reader, blocks []Block, blob disk.BlobID, offset int) ([]Block, int) {
	plain := blocks
	for r.More() {
		subset, t, stored := manifest.SubsetID(r.Int()), new(table), 0
		entries := []*Block{nil}
		dictionary := func() *Block {
			d := entries[r.Below(len(entries))]
			r.Require(d == nil || d.isDictionary())
			return d
		}
		for range r.Count() {
			entry, borrowed := Block{Subset: subset, Segment: len(x.directories)}, false
			placed := r.Bool()
			if placed {
				borrowed, entry.Blob, entry.Offset = r.Bool(), disk.BlobID(r.Int64()), r.Int()
			}
			entry.Codec, entry.Size, entry.Decoded, entry.Checksum = codec.ID(r.Below(256)), r.Int(), r.Int(), r.Fixed()
			entry.values, entry.dictionary = r.Below(column.MaxValues+1), dictionary()
			if !placed {
				entry.Blob, entry.Offset, offset = blob, offset, offset+entry.Size
			}
			if !r.Require(entry.Codec.Valid() && (borrowed || len(blocks) < cap(blocks)) && t.size() < math.MaxInt32-entry.values) {
				break
			}
			var b *Block
			if borrowed {
				b = new(entry)
				x.borrowed = append(x.borrowed, b)
			} else {
				blocks, stored = append(blocks, entry), stored+entry.Size
				b = &blocks[len(blocks)-1]
			}
			if entries = append(entries, b); b.values > 0 {
				t.parts, t.ends = append(t.parts, b), append(t.ends, t.size()+b.values)
			}
		}
		if len(t.parts) == 0 {
			t = nil
		}
		attach(plain, subset, dictionary(), t, stored)
	}
	return blocks, offset
}

// attach gives the blocks of a subset their dictionary and table, and a share of the bytes of those.
func attach(blocks []Block, subset manifest.SubsetID, dictionary *Block, t *table, stored int) {
	total := 0
	for i := range blocks {
		if blocks[i].Subset == subset {
			total += blocks[i].Size
		}
	}
	for i := range blocks {
		if b := &blocks[i]; b.Subset == subset {
			b.dictionary, b.table, b.overhead = dictionary, t, stored*b.Size/max(total, 1)
		}
	}
}
