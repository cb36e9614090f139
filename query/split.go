package query

import (
	"sort"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// beyond keeps the targets, which lie in n's document, that are on the following
// or preceding axis of n. It reads structure only around n.
func (e *fast) beyond(axis syntax.Axis, n structure.Node, targets set) set {
	return targets.narrow(func(r run) run {
		before, after := e.split(r.path, n)
		if axis == syntax.Preceding {
			return r.between(0, before)
		}
		return r.between(after, r.hi)
	})
}

// split counts the instances of p that end before n begins, and that begin before n ends.
func (e *fast) split(p structure.PathID, n structure.Node) (before, after int32) {
	e.spend(int(e.path(p).Depth + e.path(n.Path).Depth))
	// Climb until the two paths are one, or siblings.
	mine, theirs := n.Path, p
	for mine != theirs && e.path(mine).Parent != e.path(theirs).Parent {
		if e.path(mine).Depth > e.path(theirs).Depth {
			mine = e.path(mine).Parent
		} else {
			theirs = e.path(theirs).Parent
		}
	}
	n = structure.Node{Path: mine, Ordinal: e.ancestorOn(n, mine)}
	if mine == theirs {
		return e.firstBelow(p, mine, n.Ordinal), e.firstBelow(p, mine, n.Ordinal+1)
	}
	before = e.firstBelow(p, theirs, e.siblingsBefore(theirs, n))
	return before, before
}

// siblingsBefore counts the instances of p, a sibling of n's path, that come before n.
func (e *fast) siblingsBefore(p structure.PathID, n structure.Node) int32 {
	parent := e.src.Parent(n)
	lo, hi := e.src.FirstChild(p, parent), e.src.FirstChild(p, parent+1)
	if lo == hi || !e.isChild(n.Path) {
		return lo
	}
	position := e.src.Position(n)
	return lo + int32(sort.Search(int(hi-lo), func(i int) bool {
		return e.src.Position(structure.Node{Path: p, Ordinal: lo + int32(i)}) > position
	}))
}
