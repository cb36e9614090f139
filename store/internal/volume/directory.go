package volume

import (
	"github.com/xcask/xcask/codec/structure"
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

func (c *Chunk) encodeExtras(w *wire.Writer, gap int) {
	w.Int(gap)
	w.Bytes(c.bounds)
	if w.Int(c.filter.Size); c.filtered() {
		w.Fixed(c.filter.Checksum)
	}
}
