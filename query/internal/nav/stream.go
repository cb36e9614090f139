package nav

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// A Stream gives a set in result order: documents as the caller listed them.
// Where that is not the source's order, it takes a batch of documents at a
// time, so that only a part of a large set is ever spelled out.
type Stream struct {
	*Navigator
	all     nodeset.Set
	pending []int32     // documents not begun
	set     nodeset.Set // of the current batch
	walker  *Walker     // if the batch is ascending
	sorted  []Stretch

	dense *traversal // in place of all that
}

// maxBatches bounds how often a stream goes over its set.
const maxBatches = 16

// NewStream returns a stream at the first node of s.
func (e *Navigator) NewStream(s nodeset.Set) *Stream {
	if len(s) == 1 && e.Path(structure.Root).Count == 1 {
		return &Stream{set: s, sorted: []Stretch{{To: int32(s[0].Len())}}}
	}
	if dense := e.newTraversal(s); dense != nil {
		return &Stream{dense: dense}
	}
	if slices.IsSorted(e.Docs) {
		return &Stream{Navigator: e, set: s, walker: e.NewWalker(s)}
	}
	return &Stream{Navigator: e, all: s, pending: e.Docs}
}

// Next returns some nodes of one document.
func (s *Stream) Next() (nodes nodeset.Run, doc int32, ok bool) {
	if s.dense != nil {
		return s.dense.next()
	}
	for {
		var part Stretch
		if s.walker != nil {
			part, ok = s.walker.Next()
		} else if ok = len(s.sorted) > 0; ok {
			part, s.sorted = s.sorted[0], s.sorted[1:]
		}
		if ok {
			return s.set[part.Index].Slice(int(part.From), int(part.To)), part.Doc, true
		}
		if len(s.pending) == 0 {
			return nodeset.Run{}, 0, false
		}
		s.beginBatch()
	}
}

func (s *Stream) beginBatch() {
	ascending := 1
	for ascending < len(s.pending) && s.pending[ascending-1] < s.pending[ascending] {
		ascending++
	}
	size := min(max(ascending, len(s.Docs)/maxBatches), len(s.pending))
	if s.all.Len() <= s.FirstSlice()*s.FirstSlice() {
		size = len(s.pending)
	}
	if s.set = s.all; size < len(s.Docs) {
		s.set = s.Within(s.all, nodeset.Of(nodeset.SortedRun(structure.Root, slices.Clone(s.pending[:size]))))
	}
	s.pending, s.walker = s.pending[size:], s.NewWalker(s.set)
	if size == ascending {
		return
	}
	var (
		parts []Stretch
		docs  []uint64 // the place of each document, above the index of its first part
	)
	for part, ok := s.walker.Next(); ok; part, ok = s.walker.Next() {
		if len(parts) == 0 || parts[len(parts)-1].Doc != part.Doc {
			docs = append(docs, uint64(s.Place(part.Doc))<<32|uint64(len(parts)))
		}
		parts = append(parts, part)
	}
	slices.Sort(docs)
	s.sorted, s.walker = make([]Stretch, 0, len(parts)), nil
	for _, doc := range docs {
		rest := parts[uint32(doc):]
		for i := 0; i < len(rest) && rest[i].Doc == rest[0].Doc; i++ {
			s.sorted = append(s.sorted, rest[i])
		}
	}
}

// InOrder returns the nodes of s as one list, in result order.
func (e *Navigator) InOrder(s nodeset.Set) nodeset.List { return e.FirstInOrder(s, s.Len()) }

// FirstInOrder is InOrder for the first k nodes.
func (e *Navigator) FirstInOrder(s nodeset.Set, k int) nodeset.List {
	if k = min(k, s.Len()); k == 0 {
		return nodeset.List{}
	}
	if e.NeedsNoOrdering(s) {
		return nodeset.List{Seq: &nodeset.Sequence{Run: s[0]}, Lo: 0, Hi: k}
	}
	nodes, stream := make([]structure.Node, 0, k), e.NewStream(s)
	for len(nodes) < k {
		part, _, _ := stream.Next()
		e.Spend(part.Len())
		nodes = nodeset.AppendNodes(nodes, part.Slice(0, min(part.Len(), k-len(nodes))))
	}
	return nodeset.List{Seq: &nodeset.Sequence{Nodes: nodes}, Lo: 0, Hi: len(nodes)}
}

// NeedsNoOrdering reports whether s is one run that is in result order as it stands.
func (e *Navigator) NeedsNoOrdering(s nodeset.Set) bool {
	return len(s) == 1 && (!e.Mixed || slices.IsSorted(e.Docs))
}

// Sorter returns a function that puts members of s in result order and drops duplicates.
func (e *Navigator) Sorter(s nodeset.Set) func([]structure.Node) []structure.Node {
	var ranks *nodeset.Table[int32]
	order := func(a, b structure.Node) int {
		e.Spend(1)
		if a.Path == b.Path && !e.Mixed {
			return cmp.Compare(a.Ordinal, b.Ordinal)
		}
		if ranks == nil {
			ranks = nodeset.NewTable[int32](s)
			all := e.InOrder(s)
			for i := range all.Len() {
				*ranks.Of(all.At(i)) = int32(i)
			}
		}
		return cmp.Compare(*ranks.Of(a), *ranks.Of(b))
	}
	return func(nodes []structure.Node) []structure.Node {
		slices.SortFunc(nodes, order)
		return slices.Compact(nodes)
	}
}
