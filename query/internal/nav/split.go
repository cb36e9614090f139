package nav

import (
	"sort"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// Beyond keeps the targets, which lie in n's document, that are on the following
// or preceding axis of n. It reads structure only around n.
func (e *Navigator) Beyond(axis syntax.Axis, n structure.Node, targets nodeset.Set) nodeset.Set {
	return targets.Narrow(func(r nodeset.Run) nodeset.Run {
		before, after := e.split(r.Path, n)
		if axis == syntax.Preceding {
			return r.Between(0, before)
		}
		return r.Between(after, r.Hi)
	})
}

// split counts the instances of p that end before n begins, and that begin before n ends.
func (e *Navigator) split(p structure.PathID, n structure.Node) (before, after int32) {
	e.Spend(int(e.Path(p).Depth + e.Path(n.Path).Depth))
	// Climb until the two paths are one, or siblings.
	mine, theirs := n.Path, p
	for mine != theirs && e.Path(mine).Parent != e.Path(theirs).Parent {
		if e.Path(mine).Depth > e.Path(theirs).Depth {
			mine = e.Path(mine).Parent
		} else {
			theirs = e.Path(theirs).Parent
		}
	}
	n = structure.Node{Path: mine, Ordinal: e.AncestorOn(n, mine)}
	if mine == theirs {
		return e.firstBelow(p, mine, n.Ordinal), e.firstBelow(p, mine, n.Ordinal+1)
	}
	before = e.firstBelow(p, theirs, e.siblingsBefore(theirs, n))
	return before, before
}

// siblingsBefore counts the instances of p, a sibling of n's path, that come before n.
func (e *Navigator) siblingsBefore(p structure.PathID, n structure.Node) int32 {
	parent := e.Src.Parent(n)
	lo, hi := e.Src.FirstChild(p, parent), e.Src.FirstChild(p, parent+1)
	if lo == hi || !e.IsChild(n.Path) {
		return lo
	}
	position := e.Src.Position(n)
	return lo + int32(sort.Search(int(hi-lo), func(i int) bool {
		return e.Src.Position(structure.Node{Path: p, Ordinal: lo + int32(i)}) > position
	}))
}
