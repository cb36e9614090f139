package volume

import (
	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/wire"
)

// A directory has sections of like fields, which docs/format.md specifies. With
// many paths, most fields are a zero that says "as expected".
const (
	blockSection = iota
	pathSection
	sizeSection
	extraSection
	countSection // of values, instances, tokens and slots
	slotSection  // which slots, where a chunk does not mention all
	sureSection  // mentions that nearly always equal the instances
	mentionSection
	sharedSection // absent in format 1
	sectionCount
)

const (
	sizeUnit = 64
	// maxHops bounds the successors that the path of a chunk may lie beyond that of the last.
	maxHops = 64
)

func encodeDirectory(blocks []Block, shared wire.Writer, s *shape) []wire.Writer {
	w := make([]wire.Writer, sectionCount)
	w[sharedSection] = shared
	byPath := make([][]*Chunk, len(s.kinds))
	previous, gap := structure.Root, 0
	head := &w[blockSection]
	head.Int(len(blocks))
	for i := range blocks {
		b := &blocks[i]
		head.Int(int(b.Subset))
		head.Int(int(b.Codec))
		head.Int(b.Size)
		head.Int(b.Decoded)
		head.Fixed(b.Checksum)
		head.Int(len(b.Chunks))
		for j := range b.Chunks {
			c := &b.Chunks[j]
			byPath[c.Path] = append(byPath[c.Path], c)
			writePath(&w[pathSection], c.Path, previous, s.successors)
			w[sizeSection].Int(c.Size / sizeUnit)
			previous = c.Path
			if gap++; len(c.bounds) > 0 || c.filtered() {
				c.encodeExtras(&w[extraSection], gap-1)
				gap = 0
			}
		}
	}
	encodeCounts(w, byPath, s)
	return wire.WithSizes(w)
}

func writePath(w *wire.Writer, p, previous structure.PathID, successors []structure.PathID) {
	for hops, at := 0, previous; hops < maxHops && at <= p; hops++ {
		if at == p {
			w.Int(hops)
			return
		}
		if at = successors[at]; at == 0 {
			break
		}
	}
	w.Int(maxHops)
	w.Signed(int(p - previous))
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

func (c *Chunk) encodeExtras(w *wire.Writer, gap int) {
	w.Int(gap)
	w.Bytes(c.bounds)
	if w.Int(c.filter.Size); c.filtered() {
		w.Fixed(c.filter.Checksum)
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
	blocks := make([]Block, n, n+sharedBlocks)
	lengths := make([]int, len(blocks))
	for i := range blocks {
		b := &blocks[i]
		b.Subset, b.Codec = manifest.SubsetID(r.Int()), codec.ID(r.Below(256))
		b.Blob, b.Offset, b.Size, b.Segment = ref.Blob, offset, r.Below(ref.Offset-offset+1), len(x.Segments)
		b.Decoded, b.Checksum, lengths[i] = r.Int(), r.Fixed(), r.Below(len(record)-total)
		r.Require(b.Codec.Valid() && lengths[i] > 0)
		offset, total = offset+b.Size, total+lengths[i]
	}
	chunks := make([]Chunk, total)
	for i, rest := 0, chunks; i < len(blocks); i++ {
		blocks[i].Chunks, rest = rest[:lengths[i]], rest[lengths[i]:]
		blocks[i].readSizes(&sections[sizeSection])
	}
	x.readCounts(sections, x.readPaths(&sections[pathSection], blocks, total))
	for r, at := &sections[extraSection], 0; r.More(); {
		if at += r.Int() + 1; !r.Require(at <= total) {
			break
		}
		c := &chunks[at-1]
		c.bounds, c.filter = r.Bytes(), manifest.Ref{Blob: ref.Blob, Offset: offset, Size: r.Int()}
		if offset += c.filter.Size; c.filtered() {
			c.filter.Checksum = r.Fixed()
		}
	}
	blocks, offset = x.readShared(&sections[sharedSection], blocks, ref.Blob, offset)
	whole.Require(offset == ref.Offset)
	x.Segments = append(x.Segments, blocks)
	return whole.Close("a segment's directory", sections...)
}

// readPaths files each chunk under its path, and returns how many each path had before.
func (x *Index) readPaths(r *wire.Reader, blocks []Block, total int) []int32 {
	starts, added := make([]int32, len(x.Chunks)), make([]int32, len(x.Chunks))
	for p, chunks := range x.Chunks {
		starts[p] = int32(len(chunks))
	}
	p := structure.Root
	for i := range blocks {
		for j := range blocks[i].Chunks {
			if p = x.readPath(r, p); !r.Require(p >= 0 && int(p) < len(x.Paths)) {
				return starts
			}
			kind, c := x.Paths[p].Kind, &blocks[i].Chunks[j]
			r.Require(kind.HasValues() || kind.HasStructure())
			c.Block, c.Index, c.Path = &blocks[i], j, p
			added[p]++
		}
	}
	if len(x.Segments) == 0 { // most volumes have one, and so one allocation for all paths
		room := make([]*Chunk, total)
		for p, n := range added {
			x.Chunks[p], room = room[:0:n], room[n:]
		}
	}
	for i := range blocks {
		for j := range blocks[i].Chunks {
			c := &blocks[i].Chunks[j]
			x.Chunks[c.Path] = append(x.Chunks[c.Path], c)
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
