package nav

import (
	"iter"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// batchSize is how many ordinals go to the source at once: few enough to stay in cache.
const batchSize = 512

// Path returns a path of the summary.
func (e *Navigator) Path(p structure.PathID) *structure.Path { return &e.Summary.Paths[p] }

// Whole returns all instances of p, in selected documents or not.
func (e *Navigator) Whole(p structure.PathID) nodeset.Run {
	return nodeset.Run{Path: p, Hi: e.Path(p).Count}
}

func (e *Navigator) isWhole(r nodeset.Run) bool { return r.Len() == int(e.Path(r.Path).Count) }

// Batches yields the ordinals of r in a buffer that the caller may overwrite.
func (e *Navigator) Batches(r nodeset.Run) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for i := 0; i < r.Len(); i += batchSize {
			part := r.Slice(i, min(i+batchSize, r.Len()))
			e.Spend(part.Len())
			if e.batch = part.AppendTo(e.batch[:0]); !yield(e.batch) {
				return
			}
		}
	}
}

// down returns the children of r on a path.
func (e *Navigator) down(r nodeset.Run, child structure.PathID) nodeset.Run {
	switch {
	case r.Len() == 0:
		return nodeset.Run{Path: child}
	case e.isWhole(r):
		return e.Whole(child)
	case e.Summary.OnePerParent(child):
		r.Path = child
		return r
	case r.List == nil:
		return nodeset.Run{Path: child, Lo: e.Src.FirstChild(child, r.Lo), Hi: e.Src.FirstChild(child, r.Hi)}
	}
	// Going by ranges reads no block of the stream between them.
	if bounds := r.Ranges(min(r.Len()/2, e.FirstSlice())); bounds != nil {
		total := int32(0)
		for i := 0; i < len(bounds); i += 2 {
			bounds[i], bounds[i+1] = e.Src.FirstChild(child, bounds[i]), e.Src.FirstChild(child, bounds[i+1])
			total += bounds[i+1] - bounds[i]
		}
		list := make([]int32, 0, total)
		for i := 0; i < len(bounds); i += 2 {
			list = nodeset.AppendRange(list, bounds[i], bounds[i+1])
		}
		e.Spend(len(bounds) + len(list))
		return nodeset.RunOf(child, list)
	}
	if int(e.Path(child).Count) < r.Len() {
		return e.under(e.Whole(child), r)
	}
	list := make([]int32, 0, r.Len())
	for batch := range e.Batches(r) {
		firsts, ends := e.ChildRanges(child, r.Path, batch)
		for i, first := range firsts {
			list = nodeset.AppendRange(list, first, ends[i])
		}
	}
	return nodeset.RunOf(child, list)
}

// ChildRanges returns where the descendants on path p of each of a batch of
// instances of top begin and end. The results last until the next call.
func (e *Navigator) ChildRanges(p, top structure.PathID, batch []int32) (firsts, ends []int32) {
	e.bounds = append(e.bounds[:0], batch...)
	for _, ordinal := range batch {
		e.bounds = append(e.bounds, ordinal+1)
	}
	e.lowerBounds(p, top)
	return e.bounds[:len(batch)], e.bounds[len(batch):]
}

func (e *Navigator) lowerBounds(p, top structure.PathID) {
	if p == top {
		return
	}
	if e.lowerBounds(e.Path(p).Parent, top); !e.Summary.OnePerParent(p) {
		e.Spend(len(e.bounds))
		e.bounds, e.spare = e.Src.FirstChildren(e.spare[:0], p, e.bounds), e.bounds
	}
}

// under keeps the members of r whose parents are in the other run.
func (e *Navigator) under(r, parents nodeset.Run) nodeset.Run {
	var list []int32
	i, rank := 0, 0
	for batch := range e.Batches(r) {
		for _, parent := range e.Src.Parents(batch[:0], r.Path, batch) {
			if rank = parents.Rank(parent, rank); rank < parents.Len() && parents.At(rank) == parent {
				list = append(list, r.At(i))
			}
			i++
		}
	}
	return nodeset.RunOf(r.Path, list)
}

// Up returns the parents of r.
func (e *Navigator) Up(r nodeset.Run) nodeset.Run {
	parent := e.Path(r.Path).Parent
	if r.Len() == 0 || e.Summary.OnePerParent(r.Path) {
		r.Path = parent
		return r
	}
	if e.Path(parent).Count == 1 {
		return e.Whole(parent)
	}
	list, n := make([]int32, min(r.Len(), int(e.Path(parent).Count))), 0
	for batch := range e.Batches(r) {
		for _, ordinal := range e.Src.Parents(batch[:0], r.Path, batch) {
			if n == 0 || list[n-1] != ordinal {
				list[n] = ordinal
				n++
			}
		}
	}
	return nodeset.RunOf(parent, slices.Clip(list[:n]))
}

// UpTo returns the ancestors of r on a path.
func (e *Navigator) UpTo(r nodeset.Run, top structure.PathID) nodeset.Run {
	for r.Path != top {
		r = e.Up(r)
	}
	return r
}

// AncestorOn returns the ordinal of n's ancestor, or n itself, on path top.
func (e *Navigator) AncestorOn(n structure.Node, top structure.PathID) int32 {
	if e.Path(top).Count == 1 {
		return 0
	}
	for n.Path != top {
		n = structure.Node{Path: e.Path(n.Path).Parent, Ordinal: e.Src.Parent(n)}
	}
	return n.Ordinal
}

// firstBelow counts the instances of p below instances of top before the given one.
func (e *Navigator) firstBelow(p, top structure.PathID, ordinal int32) int32 {
	switch {
	case p == top || ordinal == 0:
		return ordinal
	case ordinal == e.Path(top).Count:
		return e.Path(p).Count
	}
	return e.Src.FirstChild(p, e.firstBelow(e.Path(p).Parent, top, ordinal))
}

// DocumentOf returns the ordinal of the document that n lies in.
func (e *Navigator) DocumentOf(n structure.Node) int32 {
	if len(e.Docs) == 1 {
		return e.Docs[0]
	}
	return e.AncestorOn(n, structure.Root)
}

// DocumentsOf returns the documents that have a node of s.
func (e *Navigator) DocumentsOf(s nodeset.Set) nodeset.Set {
	if len(e.Docs) == 1 && len(s) > 0 {
		return e.Selection()
	}
	return e.Above(s, true, func(p structure.PathID) bool { return p == structure.Root })
}

// InDocuments keeps the members of r that lie in docs, a run of documents or root elements.
func (e *Navigator) InDocuments(r, docs nodeset.Run) nodeset.Run {
	e.Spend(int(e.Path(r.Path).Depth))
	if docs.List == nil {
		return r.Between(e.firstBelow(r.Path, docs.Path, docs.Lo), e.firstBelow(r.Path, docs.Path, docs.Hi))
	}
	var list []int32
	for i, end := 0, 0; i < r.Len(); i = end {
		e.Spend(int(e.Path(r.Path).Depth))
		doc := e.AncestorOn(r.Node(i), docs.Path)
		if end = r.Rank(e.firstBelow(r.Path, docs.Path, doc+1), i); docs.Has(doc) {
			part := r.Slice(i, end)
			list = part.AppendTo(list)
		}
	}
	return nodeset.RunOf(r.Path, list)
}

// Within keeps the nodes of s that lie in docs, a set of documents.
func (e *Navigator) Within(s, docs nodeset.Set) nodeset.Set {
	return s.Narrow(func(r nodeset.Run) nodeset.Run { return e.InDocuments(r, docs.On(structure.Root)) })
}
