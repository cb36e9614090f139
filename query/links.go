package query

import (
	"iter"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// batchSize is how many ordinals go to the source at once: few enough to stay in cache.
const batchSize = 512

func (e *fast) path(p structure.PathID) *structure.Path { return &e.summary.Paths[p] }

func (e *fast) whole(p structure.PathID) run { return run{path: p, hi: e.path(p).Count} }

func (e *fast) isWhole(r run) bool { return r.len() == int(e.path(r.path).Count) }

// batches yields the ordinals of r in a buffer that the caller may overwrite.
func (e *fast) batches(r run) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for i := 0; i < r.len(); i += batchSize {
			part := r.slice(i, min(i+batchSize, r.len()))
			e.spend(part.len())
			if e.batch = part.appendTo(e.batch[:0]); !yield(e.batch) {
				return
			}
		}
	}
}

// down returns the children of r on a path.
func (e *fast) down(r run, child structure.PathID) run {
	switch {
	case r.len() == 0:
		return run{path: child}
	case e.isWhole(r):
		return e.whole(child)
	case e.summary.OnePerParent(child):
		r.path = child
		return r
	case r.list == nil:
		return run{path: child, lo: e.src.FirstChild(child, r.lo), hi: e.src.FirstChild(child, r.hi)}
	case int(e.path(child).Count) < r.len():
		return e.under(e.whole(child), r)
	}
	list := make([]int32, 0, r.len())
	for batch := range e.batches(r) {
		firsts, ends := e.childRanges(child, r.path, batch)
		for i, first := range firsts {
			list = appendRange(list, first, ends[i])
		}
	}
	return runOf(child, list)
}

// childRanges returns where the descendants on path p of each of a batch of
// instances of top begin and end. The results last until the next call.
func (e *fast) childRanges(p, top structure.PathID, batch []int32) (firsts, ends []int32) {
	e.bounds = append(e.bounds[:0], batch...)
	for _, ordinal := range batch {
		e.bounds = append(e.bounds, ordinal+1)
	}
	e.lowerBounds(p, top)
	return e.bounds[:len(batch)], e.bounds[len(batch):]
}

func (e *fast) lowerBounds(p, top structure.PathID) {
	if p == top {
		return
	}
	if e.lowerBounds(e.path(p).Parent, top); !e.summary.OnePerParent(p) {
		e.spend(len(e.bounds))
		e.bounds, e.spare = e.src.FirstChildren(e.spare[:0], p, e.bounds), e.bounds
	}
}

// under keeps the members of r whose parents are in the other run.
func (e *fast) under(r, parents run) run {
	var list []int32
	i, rank := 0, 0
	for batch := range e.batches(r) {
		for _, parent := range e.src.Parents(batch[:0], r.path, batch) {
			if rank = parents.rank(parent, rank); rank < parents.len() && parents.at(rank) == parent {
				list = append(list, r.at(i))
			}
			i++
		}
	}
	return runOf(r.path, list)
}

// up returns the parents of r.
func (e *fast) up(r run) run {
	parent := e.path(r.path).Parent
	if r.len() == 0 || e.summary.OnePerParent(r.path) {
		r.path = parent
		return r
	}
	if e.path(parent).Count == 1 {
		return e.whole(parent)
	}
	list, n := make([]int32, min(r.len(), int(e.path(parent).Count))), 0
	for batch := range e.batches(r) {
		for _, ordinal := range e.src.Parents(batch[:0], r.path, batch) {
			if n == 0 || list[n-1] != ordinal {
				list[n] = ordinal
				n++
			}
		}
	}
	return runOf(parent, slices.Clip(list[:n]))
}

// upTo returns the ancestors of r on a path.
func (e *fast) upTo(r run, top structure.PathID) run {
	for r.path != top {
		r = e.up(r)
	}
	return r
}

// ancestorOn returns the ordinal of n's ancestor, or n itself, on path top.
func (e *fast) ancestorOn(n structure.Node, top structure.PathID) int32 {
	if e.path(top).Count == 1 {
		return 0
	}
	for n.Path != top {
		n = structure.Node{Path: e.path(n.Path).Parent, Ordinal: e.src.Parent(n)}
	}
	return n.Ordinal
}

// firstBelow counts the instances of p below instances of top before the given one.
func (e *fast) firstBelow(p, top structure.PathID, ordinal int32) int32 {
	switch {
	case p == top || ordinal == 0:
		return ordinal
	case ordinal == e.path(top).Count:
		return e.path(p).Count
	}
	return e.src.FirstChild(p, e.firstBelow(e.path(p).Parent, top, ordinal))
}

func (e *fast) documentOf(n structure.Node) int32 {
	if len(e.docs) == 1 {
		return e.docs[0]
	}
	return e.ancestorOn(n, structure.Root)
}

// documentsOf returns the documents that have a node of s.
func (e *fast) documentsOf(s set) set {
	if len(e.docs) == 1 && len(s) > 0 {
		return e.selection()
	}
	return e.above(s, true, func(p structure.PathID) bool { return p == structure.Root })
}

// inDocuments keeps the members of r that lie in docs.
func (e *fast) inDocuments(r, docs run) run {
	e.spend(int(e.path(r.path).Depth))
	if docs.list == nil {
		return r.between(e.firstBelow(r.path, structure.Root, docs.lo), e.firstBelow(r.path, structure.Root, docs.hi))
	}
	var list []int32
	for i, end := 0, 0; i < r.len(); i = end {
		e.spend(int(e.path(r.path).Depth))
		doc := e.ancestorOn(r.node(i), structure.Root)
		if end = r.rank(e.firstBelow(r.path, structure.Root, doc+1), i); docs.has(doc) {
			part := r.slice(i, end)
			list = part.appendTo(list)
		}
	}
	return runOf(r.path, list)
}

// within keeps the nodes of s that lie in docs, a set of documents.
func (e *fast) within(s, docs set) set {
	return s.narrow(func(r run) run { return e.inDocuments(r, docs.on(structure.Root)) })
}
