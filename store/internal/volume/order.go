package volume

import (
	"math/bits"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/volume/internal/records"
)

const (
	// Record groups are tried on text of at least this many blocks,
	minRecordBlocks = 4
	// and must leave this much less that is new in its block. A scan of one
	// container has to decode them all, so a small gain is not enough.
	recordsPercent = 10
)

// An order lists a group's values as blocks will have them: some containers in
// record groups, and then the others one after another.
type order struct{ records, columns []records.Span }

func (g *groupEncoder) storageOrder() (o order, err error) {
	var grouped, others []records.Span
	o.columns = make([]records.Span, 0, len(g.lists))
	if g.Records || g.TryRecords {
		grouped, others = make([]records.Span, 0, len(g.lists)), make([]records.Span, 0, len(g.lists))
	}
	size, largest := 0, 0
	for i, l := range g.lists {
		span := records.Span{Container: i, Hi: l.Len()}
		// Attributes are what queries test most, so a mere gain in size does not move them.
		if g.Records || g.TryRecords && g.shape.kinds[g.Paths[i]] == structure.Text {
			grouped, size, largest = append(grouped, span), size+l.EntryBytes()+l.Len(), max(largest, l.EntryBytes()+l.Len())
		} else if g.TryRecords {
			others = append(others, span)
		}
		o.columns = append(o.columns, span)
	}
	blocks := size/max(g.BlockSize, 1) + 1
	if !g.Records && (blocks <= minRecordBlocks || largest > size-size/4) {
		return o, nil
	}
	tree := records.Tree{Kinds: g.shape.kinds, Parents: g.shape.parents, Children: g.shape.children, Containers: g.containers}
	spans, err := tree.Spans(g.Paths, grouped, blocks)
	if err == nil && (g.Records || g.smallerInRecords(spans, grouped, size)) {
		o = order{spans, others}
	}
	return o, err
}

func (g *groupEncoder) smallerInRecords(spans, columns []records.Span, size int) bool {
	grams := g.sampleGrams(columns, size)
	return 100*g.novelty(spans, grams) < (100-recordsPercent)*g.novelty(columns, grams)
}

// gramSamples has some grams of each distinct value. Their content chooses
// which, so equal text has equal grams wherever it stands.
type gramSamples struct {
	grams []uint32
	ends  [][]uint32 // by container and code, into grams, after a leading start
	width int
}

func (g *groupEncoder) sampleGrams(columns []records.Span, size int) *gramSamples {
	const gramSize, wanted = 8, 1 << 16
	s := &gramSamples{ends: make([][]uint32, len(g.lists)), width: bits.Len(4 * wanted)}
	limit := ^uint64(0) / uint64(size/wanted+1)
	for _, span := range columns {
		l := g.lists[span.Container]
		ends := append(make([]uint32, 0, l.Entries()+1), uint32(len(s.grams)))
		for code := range l.Entries() {
			gram := uint64(0)
			for i, c := range []byte(l.Entry(code)) {
				gram = gram<<8 | uint64(c)
				if hash := gram * 0x9E3779B185EBCA87; hash < limit && i >= gramSize-1 {
					s.grams = append(s.grams, uint32(hash*0xC2B2AE3D27D4EB4F>>(64-s.width)))
				}
			}
			ends = append(ends, uint32(len(s.grams)))
		}
		s.ends[span.Container] = ends
	}
	return s
}

// novelty counts the grams that are new in their block when the values are
// stored in an order. The compressed size is about in proportion to that.
func (g *groupEncoder) novelty(spans []records.Span, s *gramSamples) (novel int) {
	lastIn, size := make([]int32, 1<<s.width), 0
	seen := make([][]bool, len(g.lists))
	for _, span := range spans {
		l, ends := g.lists[span.Container], s.ends[span.Container]
		if seen[span.Container] == nil {
			seen[span.Container] = make([]bool, l.Entries())
		}
		for row := span.Lo; row < span.Hi; row++ {
			code := l.Code(row)
			if size++; seen[span.Container][code] {
				continue
			}
			seen[span.Container][code], size = true, size+len(l.Entry(code))
			block := int32(size/max(g.BlockSize, 1) + 1)
			for _, gram := range s.grams[ends[code]:ends[code+1]] {
				if lastIn[gram] != block {
					lastIn[gram], novel = block, novel+1
				}
			}
		}
	}
	return novel
}
