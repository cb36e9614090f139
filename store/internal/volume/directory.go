package volume

import (
	"math"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/wire"
)

// A directory has five sections, each of like fields:
//
//	blocks   subset, codec, stored size, decoded size, checksum, chunks
//	paths    of each chunk, in block order, as a signed step from the last
//	sizes    of each chunk, in block order, in units of sizeUnit
//	counts   of each chunk, in path order; see encodeCounts
//	extras   for chunks that have them: gap in block order, bounds, filter
//
// The blocks lie in the blob in that order, then the filters.
const sizeUnit = 64

func encodeDirectory(blocks []Block, s *shape) []byte {
	var w, paths, sizes, extras wire.Writer
	byPath := make([][]*Chunk, len(s.kinds))
	previous, gap, extraCount := structure.Root, 0, 0
	w.Int(len(blocks))
	for i := range blocks {
		b := &blocks[i]
		w.Int(int(b.Subset))
		w.Int(int(b.Codec))
		w.Int(b.Size)
		w.Int(b.Decoded)
		w.Fixed(b.Checksum)
		w.Int(len(b.Chunks))
		for j := range b.Chunks {
			c := &b.Chunks[j]
			byPath[c.Path] = append(byPath[c.Path], c)
			paths.Signed(int(c.Path - previous))
			sizes.Int(c.Size / sizeUnit)
			previous = c.Path
			if gap++; len(c.bounds) > 0 || c.filtered() {
				c.encodeExtras(&extras, gap-1)
				gap, extraCount = 0, extraCount+1
			}
		}
	}
	w = append(append(w, paths...), sizes...)
	encodeCounts(&w, byPath, s)
	w.Int(extraCount)
	return append(w, extras...)
}

func (c *Chunk) encodeExtras(w *wire.Writer, gap int) {
	w.Int(gap)
	w.Bytes(c.bounds)
	if w.Int(c.filter.Size); c.filtered() {
		w.Fixed(c.filter.Checksum)
	}
}

// encodeCounts writes how many values each chunk has, and the tallies. Most of
// these numbers follow from the tallies of the parent, which come earlier.
func encodeCounts(w *wire.Writer, byPath [][]*Chunk, s *shape) {
	expected := make([]int32, len(byPath))
	for p, chunks := range byPath {
		for _, c := range chunks {
			if !s.kinds[p].HasStructure() {
				writeGuessed(w, c.Count, expected[p])
				expected[p] -= c.Count
				continue
			}
			writeGuessed(w, c.tally.Opens, expected[p])
			expected[p] -= c.tally.Opens
			writeGuessed(w, c.Count, c.tally.Opens)
			w.Int(len(c.tally.Slots))
			next := int32(0)
			for _, slot := range c.tally.Slots {
				w.Int(int(slot.Slot - next))
				writeGuessed(w, slot.Count, c.tally.Opens)
				expected[s.children[p][slot.Slot]] += slot.Count
				next = slot.Slot + 1
			}
		}
	}
}

// writeGuessed writes 0 if n is the guess, and else n+1.
func writeGuessed(w *wire.Writer, n, guess int32) {
	if n == guess {
		n = -1
	}
	w.Int(int(n + 1))
}

func readGuessed(r *wire.Reader, guess int32) int32 {
	if n := r.Int(); n > 0 {
		return int32(n - 1)
	}
	r.Require(guess >= 0)
	return max(guess, 0)
}

// addSegment reads the next segment's directory, which lies at ref.
func (x *Index) addSegment(record []byte, ref manifest.Ref) error {
	r := wire.NewReader(record)
	blocks, total, offset := make([]Block, r.Count()), 0, 0
	lengths := make([]int, len(blocks))
	for i := range blocks {
		b := &blocks[i]
		b.Subset, b.Codec = manifest.SubsetID(r.Int()), codec.ID(r.Below(256))
		b.Blob, b.Offset, b.Size, b.Segment = ref.Blob, offset, r.Below(ref.Offset-offset+1), len(x.Segments)
		b.Decoded, b.Checksum, lengths[i] = r.Int(), r.Fixed(), r.Below(len(record)-total)
		r.Require(b.Codec.Valid())
		offset, total = offset+b.Size, total+lengths[i]
	}
	chunks := make([]Chunk, total)
	for i, rest := 0, chunks; i < len(blocks); i++ {
		blocks[i].Chunks, rest = rest[:lengths[i]], rest[lengths[i]:]
	}
	starts := x.readPaths(r, blocks)
	for i := range blocks {
		blocks[i].readSizes(r)
	}
	x.readCounts(r, starts)
	for n, at := r.Count(), 0; n > 0; n-- {
		if at += r.Int() + 1; !r.Require(at <= total) {
			break
		}
		c := &chunks[at-1]
		c.bounds, c.filter = r.Bytes(), manifest.Ref{Blob: ref.Blob, Offset: offset, Size: r.Int()}
		if offset += c.filter.Size; c.filtered() {
			c.filter.Checksum = r.Fixed()
		}
	}
	r.Require(offset == ref.Offset)
	x.Segments = append(x.Segments, blocks)
	return r.Close("a segment's directory")
}

// readPaths files each chunk under its path, and returns how many each path had before.
func (x *Index) readPaths(r *wire.Reader, blocks []Block) []int32 {
	starts := make([]int32, len(x.Chunks))
	for p, chunks := range x.Chunks {
		starts[p] = int32(len(chunks))
	}
	p := 0
	for i := range blocks {
		for j := range blocks[i].Chunks {
			if p += r.Signed(); !r.Require(p >= 0 && p < len(x.Paths)) {
				return starts
			}
			kind, c := x.Paths[p].Kind, &blocks[i].Chunks[j]
			r.Require(kind.HasValues() || kind.HasStructure())
			c.Block, c.Index, c.Path = &blocks[i], j, structure.PathID(p)
			x.Chunks[p] = append(x.Chunks[p], c)
		}
	}
	return starts
}

// readSizes shares out evenly what rounding took from the sizes.
func (b *Block) readSizes(r *wire.Reader) {
	rest := b.Decoded
	for j := range b.Chunks {
		b.Chunks[j].Size = sizeUnit * r.Below(rest/sizeUnit+1)
		rest -= b.Chunks[j].Size
	}
	for j := range b.Chunks {
		share := rest / (len(b.Chunks) - j)
		b.Chunks[j].Size += share
		rest -= share
	}
}

func (x *Index) readCounts(r *wire.Reader, starts []int32) {
	expected := make([]int32, len(x.Paths))
	var slots []structure.SlotCount // shared by the tallies
	for p, chunks := range x.Chunks {
		children := x.Paths[p].Children
		for i := int(starts[p]); i < len(chunks); i++ {
			c := chunks[i]
			if i > 0 {
				c.First = chunks[i-1].First + chunks[i-1].Count
			}
			c.Count = readGuessed(r, expected[p])
			expected[p] -= c.Count
			if x.Paths[p].Kind.HasStructure() {
				c.tally.Opens, c.Count = c.Count, readGuessed(r, c.Count)
				start, next := len(slots), 0
				for range r.Count() {
					if next += r.Int() + 1; !r.Require(next <= len(children)) {
						return
					}
					count := readGuessed(r, c.tally.Opens)
					slots = append(slots, structure.SlotCount{Slot: int32(next - 1), Count: count})
					expected[children[next-1]] += count
				}
				c.tally.Slots = slots[start:]
				r.Require(x.AddChunk(c.Path, c.tally) == nil)
			}
			if !r.Require(c.Count > 0 && c.Count < math.MaxInt32-c.First) {
				return
			}
		}
	}
}
