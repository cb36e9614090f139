package volume

import (
	"errors"
	"math/bits"
	"sort"
	"sync"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/skipindex"
)

// ErrTooMuchWork ends a query that has used up its trace's allowance.
var ErrTooMuchWork = errors.New("it reads too much to be measured")

// A Trace notes which ordinals of which containers a query reads in one volume,
// whatever blocks they lie in.
type Trace struct {
	// Oracle answers in place of the indexes, with the ranges that pass each probe.
	Oracle map[Probe][]int32
	// Allowance is how many more reads the query may make.
	Allowance int64
	// Tested has the number of nodes that each test was about to be applied to.
	Tested map[Probe]int

	mu    sync.Mutex
	reads map[Place]*cells
	last  struct { // spares the map
		Place
		*cells
	}
}

// A Probe is a test of the string values of a path.
type Probe struct {
	Path structure.PathID
	Test column.Test
}

// A Place says that a container is read at some instances of a path: its own, or
// for a structure stream with few instances, those of a child that it mentions.
type Place struct{ Container, At structure.PathID }

// cells are a bitmap of ordinals, each bit for 1<<shift of them.
type cells struct {
	shift int
	count int32
	bits  []uint64
}

const (
	// A path's ordinals fall into at most 1<<cellBits cells, and these into at
	// most maxRanges ranges, which bounds the memory of a trace.
	cellBits, maxRanges = 16, 512
	// manyInstances is enough for an instance to say where in its stream it lies.
	manyInstances = 64
	// traceWindow is the values that a traced query gets at once, so that it has
	// to ask again for any that lie further on.
	traceWindow = 32
)

func (t *Trace) note(x *Index, at Place, lo, hi int32) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.Allowance--; t.Allowance < 0 {
		fault.Raise(ErrTooMuchWork)
	}
	if t.last.cells == nil || t.last.Place != at {
		if t.reads == nil {
			t.reads = map[Place]*cells{}
		}
		if t.reads[at] == nil {
			count := x.Paths[at.At].Count
			shift := max(bits.Len32(uint32(count))-cellBits, 0)
			t.reads[at] = &cells{shift, count, make([]uint64, count>>shift/64+1)}
		}
		t.last.Place, t.last.cells = at, t.reads[at]
	}
	c := t.last.cells
	for cell := lo >> c.shift; lo < hi && cell <= (hi-1)>>c.shift; cell++ {
		c.bits[cell/64] |= 1 << (cell % 64)
	}
}

// Reads returns the start and the end of each range of ordinals that was read.
func (t *Trace) Reads() map[Place][]int32 {
	reads := make(map[Place][]int32, len(t.reads))
	for at, c := range t.reads {
		var bounds []int32
		for i, word := range c.bits {
			for ; word != 0; word &= word - 1 {
				lo := int64(i*64+bits.TrailingZeros64(word)) << c.shift
				bounds = AppendRange(bounds, int32(lo), int32(min(lo+1<<c.shift, int64(c.count))), 0)
			}
		}
		reads[at] = Coarsen(bounds, maxRanges)
	}
	return reads
}

// AppendRange adds a range to ascending ones, and joins it to the last if at most gap lies between.
func AppendRange(bounds []int32, lo, hi, gap int32) []int32 {
	if n := len(bounds); n > 0 && lo-bounds[n-1] <= gap {
		bounds[n-1] = hi
		return bounds
	}
	return append(bounds, lo, hi)
}

// Coarsen closes the smallest gaps, in place, until at most so many ranges are left.
func Coarsen(bounds []int32, most int) []int32 {
	for gap := int32(1); len(bounds) > 2*most; gap += gap/2 + 1 {
		joined := bounds[:0]
		for i := 0; i < len(bounds); i += 2 {
			joined = AppendRange(joined, bounds[i], bounds[i+1], gap)
		}
		bounds = joined
	}
	return bounds
}

func (t *Trace) probe(p Probe, of skipindex.Run, count int) (bounds []int32, ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	const most = 1 << 14 // a join probes with each of its values
	if t.Tested == nil {
		t.Tested = map[Probe]int{}
	}
	if len(t.Tested) < most {
		t.Tested[p] += count
	}
	hits, ok := t.Oracle[p]
	for i := 2 * sort.Search(len(hits)/2, func(i int) bool { return hits[2*i+1] > of.Lo }); i < len(hits) && hits[i] < of.Hi; i += 2 {
		bounds = append(bounds, max(hits[i], of.Lo), min(hits[i+1], of.Hi))
	}
	return bounds, ok
}

// noteOpening notes a read of p's stream where an instance begins.
func (s *Source) noteOpening(p structure.PathID, ordinal int32) {
	if ordinal > 0 && ordinal < s.Index.Paths[p].Count {
		s.trace.note(s.Index, Place{p, p}, ordinal, ordinal+1)
	}
}

// noteMention notes a read of the parent's stream where it mentions n.
func (s *Source) noteMention(n structure.Node) {
	parent := s.Index.Paths[n.Path].Parent
	at := Place{parent, n.Path}
	if s.Index.Paths[parent].Count >= manyInstances {
		at.At, n.Ordinal = parent, s.Tree.Parent(n)
	}
	s.trace.note(s.Index, at, n.Ordinal, n.Ordinal+1)
}

func (s *Source) noteValues(p structure.PathID, lo, hi int32) {
	if s.Index.Paths[p].Kind != structure.Space {
		s.trace.note(s.Index, Place{p, p}, lo, hi)
		return
	}
	for n := (structure.Node{Path: p, Ordinal: lo}); n.Ordinal < hi; n.Ordinal++ {
		s.noteMention(n)
	}
}

// noteSelect notes what a search of some chunks reads. Of a sorted chunk that is
// only what it finds, since bounds would rule the rest out if blocks were smaller.
func (s *Source) noteSelect(chunks []*Chunk, lo, hi int32, test column.Test) {
	for _, c := range chunks {
		from, to := max(lo, c.First), min(hi, c.First+c.Count)
		_, values := s.mustChunk(c)
		if isSorted(values, test) {
			hits := append(selectWithin(nil, values, c.First, from, to, test), from)
			from, to = hits[0], hits[max(len(hits)-2, 0)]+1
		}
		s.noteValues(c.Path, from, to)
	}
}

// isSorted reports whether values ascend in the order that bounds use for the test.
func isSorted(values *column.Values, test column.Test) bool {
	numeric := test.Op >= column.NumberEqual && test.Op != column.NumberNotEqual
	sorted := numeric || test.Op == column.Equal || test.Op == column.HasPrefix
	for i := 1; sorted && i < values.Len(); i++ {
		sorted = numeric && values.Number(i-1) <= values.Number(i) || !numeric && values.At(i-1) <= values.At(i)
	}
	return sorted
}

// FirstChild is that of the tree, and traced. So are the methods below.
func (s *Source) FirstChild(child structure.PathID, parent int32) int32 {
	if s.trace != nil && !s.Index.OnePerParent(child) {
		s.noteOpening(s.Index.Paths[child].Parent, parent)
	}
	return s.Tree.FirstChild(child, parent)
}

// FirstChildren appends FirstChild of each of parents to dst.
func (s *Source) FirstChildren(dst []int32, child structure.PathID, parents []int32) []int32 {
	for i := 0; s.trace != nil && i < len(parents) && !s.Index.OnePerParent(child); i++ {
		s.noteOpening(s.Index.Paths[child].Parent, parents[i])
	}
	return s.Tree.FirstChildren(dst, child, parents)
}

// Parent returns the ordinal of n's parent.
func (s *Source) Parent(n structure.Node) int32 {
	if s.trace != nil && !s.Index.Linked(n.Path) {
		s.noteMention(n)
	}
	return s.Tree.Parent(n)
}

// Parents appends Parent of each of ordinals to dst.
func (s *Source) Parents(dst []int32, child structure.PathID, ordinals []int32) []int32 {
	for i := 0; s.trace != nil && i < len(ordinals) && !s.Index.Linked(child); i++ {
		s.noteMention(structure.Node{Path: child, Ordinal: ordinals[i]})
	}
	return s.Tree.Parents(dst, child, ordinals)
}

// ChildSpan returns the part of the child list that belongs to n.
func (s *Source) ChildSpan(n structure.Node) (lo, hi int64) {
	if s.trace != nil && s.Index.Paths[n.Path].Count > 1 {
		s.trace.note(s.Index, Place{n.Path, n.Path}, n.Ordinal, n.Ordinal+1)
	}
	return s.Tree.ChildSpan(n)
}

// ChildAt returns an entry of the child list of path parent.
func (s *Source) ChildAt(parent structure.PathID, position int64) structure.Node {
	n := s.Tree.ChildAt(parent, position)
	if s.trace != nil {
		s.noteMention(n)
	}
	return n
}

// Position returns n's place in the child list of its parent path.
func (s *Source) Position(n structure.Node) int64 {
	if s.trace != nil {
		s.noteMention(n)
	}
	return s.Tree.Position(n)
}

// Value returns the value of n.
func (s *Source) Value(n structure.Node) string {
	if s.trace != nil {
		s.noteValues(n.Path, n.Ordinal, n.Ordinal+1)
	}
	return s.Tree.Value(n)
}

// Chunk returns the run of values that has n's, and the ordinal of its first.
func (s *Source) Chunk(n structure.Node) (values *column.Values, first int32) {
	values, first = s.Tree.Chunk(n)
	if s.trace == nil {
		return values, first
	}
	s.noteValues(n.Path, n.Ordinal, n.Ordinal+1)
	var window column.List
	for i := int(n.Ordinal - first); i < values.Len() && window.Len() < traceWindow; i++ {
		window.AddString(values.At(i))
	}
	return window.Values(), n.Ordinal
}
