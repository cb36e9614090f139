package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A stream gives a set in result order: documents as the caller listed them.
// Where that is not the source's order, it takes a batch of documents at a
// time, so that only a part of a large set is ever spelled out.
type stream struct {
	*fast
	all     set
	pending []int32 // documents not begun
	set     set     // of the current batch
	walker  *walker // if the batch is ascending
	sorted  []stretch
}

// maxBatches bounds how often a stream goes over its set.
const maxBatches = 16

func (e *fast) newStream(s set) *stream {
	if slices.IsSorted(e.docs) {
		return &stream{fast: e, set: s, walker: e.newWalker(s)}
	}
	return &stream{fast: e, all: s, pending: e.docs}
}

// next returns some nodes of one document.
func (s *stream) next() (nodes run, doc int32, ok bool) {
	for {
		var part stretch
		if s.walker != nil {
			part, ok = s.walker.next()
		} else if ok = len(s.sorted) > 0; ok {
			part, s.sorted = s.sorted[0], s.sorted[1:]
		}
		if ok {
			return s.set[part.index].slice(int(part.from), int(part.to)), part.doc, true
		}
		if len(s.pending) == 0 {
			return run{}, 0, false
		}
		s.beginBatch()
	}
}

func (s *stream) beginBatch() {
	ascending := 1
	for ascending < len(s.pending) && s.pending[ascending-1] < s.pending[ascending] {
		ascending++
	}
	size := min(max(ascending, len(s.docs)/maxBatches), len(s.pending))
	if s.all.len() <= s.firstSlice()*s.firstSlice() {
		size = len(s.pending)
	}
	if s.set = s.all; size < len(s.docs) {
		s.set = s.within(s.all, setOf(sortedRun(structure.Root, slices.Clone(s.pending[:size]))))
	}
	s.pending, s.walker = s.pending[size:], s.newWalker(s.set)
	if size == ascending {
		return
	}
	for part, ok := s.walker.next(); ok; part, ok = s.walker.next() {
		s.sorted = append(s.sorted, part)
	}
	slices.SortStableFunc(s.sorted, func(a, b stretch) int { return cmp.Compare(s.place(a.doc), s.place(b.doc)) })
	s.walker = nil
}

// inOrder returns the nodes of s as one list, in result order.
func (e *fast) inOrder(s set) list { return e.firstInOrder(s, s.len()) }

// firstInOrder is inOrder for the first k nodes.
func (e *fast) firstInOrder(s set, k int) list {
	if k = min(k, s.len()); k == 0 {
		return list{}
	}
	if e.needsNoOrdering(s) {
		return list{&sequence{run: s[0]}, 0, k}
	}
	nodes, stream := make([]structure.Node, 0, k), e.newStream(s)
	for len(nodes) < k {
		part, _, _ := stream.next()
		e.spend(part.len())
		nodes = appendNodes(nodes, part.slice(0, min(part.len(), k-len(nodes))))
	}
	return list{&sequence{nodes: nodes}, 0, len(nodes)}
}

// needsNoOrdering reports whether s is one run that is in result order as it stands.
func (e *fast) needsNoOrdering(s set) bool {
	return len(s) == 1 && (!e.program.usesCollection || slices.IsSorted(e.docs))
}

func appendNodes(dst []structure.Node, r run) []structure.Node {
	for i := range r.len() {
		dst = append(dst, r.node(i))
	}
	return dst
}

// sorter returns a function that puts members of s in result order and drops duplicates.
func (e *fast) sorter(s set) func([]structure.Node) []structure.Node {
	var ranks *table[int32]
	order := func(a, b structure.Node) int {
		e.spend(1)
		if a.Path == b.Path && !e.program.usesCollection {
			return cmp.Compare(a.Ordinal, b.Ordinal)
		}
		if ranks == nil {
			ranks = newTable[int32](s)
			all := e.inOrder(s)
			for i := range all.len() {
				*ranks.of(all.at(i)) = int32(i)
			}
		}
		return cmp.Compare(*ranks.of(a), *ranks.of(b))
	}
	return func(nodes []structure.Node) []structure.Node {
		slices.SortFunc(nodes, order)
		return slices.Compact(nodes)
	}
}
