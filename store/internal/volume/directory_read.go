package volume

import (
	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/wire"
)

// A directory is that of one segment, checked and in a form that has few pointers.
type directory struct {
	blocks  []Block
	entries []entry // in the order of the blocks
	byPath  []int32 // the numbers of the entries, path by path
	starts  []int32 // of each path in byPath, and their end
	slots   []structure.SlotCount
	extras  []extra
}

// An entry is what a directory says of a chunk.
type entry struct {
	path               structure.PathID
	block, size, count int32
	extra              int32 // from 1, or 0
	opens              int32
	slotsLo, slotsHi   int32
}

type extra struct {
	bounds []byte
	filter manifest.Ref
}

func (d *directory) entriesOf(p structure.PathID) []int32 { return d.byPath[d.starts[p]:d.starts[p+1]] }

func (d *directory) tally(number int32) structure.Tally {
	e := &d.entries[number]
	return structure.Tally{Opens: e.opens, Slots: d.slots[e.slotsLo:e.slotsHi]}
}

// describe fills in all of c but First.
func (d *directory) describe(c *Chunk, number int32) {
	e := &d.entries[number]
	b := &d.blocks[e.block]
	c.Block, c.Index, c.Path, c.Count, c.Size, c.tally = b, int(number-b.firstEntry), e.path, e.count, int(e.size), d.tally(number)
	if e.extra > 0 {
		c.bounds, c.filter = d.extras[e.extra-1].bounds, d.extras[e.extra-1].filter
	}
}

// addSegment reads the next segment's directory.
func (x *Index) addSegment(record []byte, segment *manifest.Segment) error {
	whole, ref := wire.NewReader(record), segment.Directory
	var sections []wire.Reader
	if segment.Format == 1 {
		sections = append(whole.Sections(sharedSection), wire.Reader{})
	} else {
		sections = whole.Sections(sectionCount)
	}
	r, sharedBlocks := &sections[blockSection], 0
	if r := &sections[sharedSection]; r.More() {
		sharedBlocks = r.Count()
	}
	n, total, offset := r.Count(), 0, 0
	d := directory{blocks: make([]Block, n, n+sharedBlocks)}
	for i := range d.blocks {
		b := &d.blocks[i]
		b.Subset, b.Codec = manifest.SubsetID(r.Int()), codec.ID(r.Below(256))
		b.Blob, b.Offset, b.Size, b.Segment = ref.Blob, offset, r.Below(ref.Offset-offset+1), len(x.directories)
		b.Decoded, b.Checksum, b.firstEntry, b.entries = r.Int(), r.Fixed(), int32(total), int32(r.Below(len(record)-total))
		r.Require(b.Codec.Valid() && b.entries > 0)
		offset, total = offset+b.Size, total+int(b.entries)
	}
	d.entries = make([]entry, total)
	d.readSizes(&sections[sizeSection])
	x.readPaths(&sections[pathSection], &d)
	x.readCounts(sections, &d)
	offset = d.readExtras(&sections[extraSection], manifest.Ref{Blob: ref.Blob, Offset: offset})
	d.blocks, offset = x.readShared(&sections[sharedSection], d.blocks, ref.Blob, offset)
	whole.Require(offset == ref.Offset)
	x.directories = append(x.directories, d)
	return whole.Close("a segment's directory", sections...)
}

// readSizes shares out evenly what rounding took from the sizes.
func (d *directory) readSizes(r *wire.Reader) {
	for i := range d.blocks {
		b := &d.blocks[i]
		entries, rest := d.entries[b.firstEntry:][:b.entries], int32(b.Decoded)
		for j := range entries {
			entries[j].block, entries[j].size = int32(i), int32(sizeUnit*r.Below(int(rest)/sizeUnit+1))
			rest -= entries[j].size
		}
		share, smaller := rest/max(b.entries, 1), int(b.entries-rest%max(b.entries, 1))
		for j := range entries {
			if entries[j].size += share; j >= smaller {
				entries[j].size++
			}
		}
	}
}

// readPaths files each entry under its path.
func (x *Index) readPaths(r *wire.Reader, d *directory) {
	starts, p := make([]int32, len(x.Paths)+2), structure.Root
	for i := range d.entries {
		if p = x.readPath(r, p); !r.Require(p >= 0 && int(p) < len(x.Paths)) {
			p = structure.Root
		}
		d.entries[i].path = p
		starts[p+2]++
	}
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	d.byPath, d.starts = make([]int32, len(d.entries)), starts
	for i := range d.entries {
		// Filling a path's part moves the start of the next to where it belongs.
		next := &starts[d.entries[i].path+1]
		d.byPath[*next] = int32(i)
		*next++
	}
}

func (x *Index) readPath(r *wire.Reader, p structure.PathID) structure.PathID {
	hops := r.Below(maxHops + 1)
	if hops == maxHops {
		return p + structure.PathID(r.Signed())
	}
	for range hops {
		p = x.successors[p]
	}
	return p
}

// readExtras is given the place of the first filter, and returns the offset after the last.
func (d *directory) readExtras(r *wire.Reader, place manifest.Ref) int {
	const usualSize = 10
	d.extras = make([]extra, 0, min(r.Len()/usualSize, len(d.entries)))
	for at := 0; r.More(); {
		if at += r.Int() + 1; !r.Require(at <= len(d.entries)) {
			break
		}
		e := extra{bounds: r.Bytes(), filter: place}
		if e.filter.Size = r.Int(); e.filter.Size > 0 {
			e.filter.Checksum = r.Fixed()
		}
		d.extras, place.Offset = append(d.extras, e), place.Offset+e.filter.Size
		d.entries[at-1].extra = int32(len(d.extras))
	}
	return place.Offset
}
