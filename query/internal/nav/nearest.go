package nav

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// entriesPerInterval is how many entries of child lists a search passes in the time
// that one node takes to get its pre/post interval.
const entriesPerInterval = 8

// NearestRelation gives each node of ctx at least its k nearest targets on the
// following or preceding axis. Where those are close, it walks to them, which takes
// no memory and reads structure only around the nodes that are asked about.
func (e *Navigator) NearestRelation(axis syntax.Axis, ctx, targets nodeset.Set, k int) nodeset.Relation {
	s := &search{Navigator: e, targets: nodeset.Finder{Set: targets}, k: k, backward: axis == syntax.Preceding}
	s.budget = entriesPerInterval * (ctx.Len() + targets.Len())
	var entries int
	s.roles, entries = e.rolesFor(targets)
	if distance := float64(entries) / float64(targets.Len()); distance*float64(k)*float64(ctx.Len()) > float64(s.budget) {
		return e.intervalRelation(axis, ctx, targets)
	}
	s.budget *= 4 // callers go over the nodes more than once, and the distance was only a mean
	var intervals nodeset.Relation
	out := nodeset.NewScratch()
	return func(n structure.Node) nodeset.List {
		if s.budget >= 0 {
			return out.Hold(s.from(n))
		}
		if intervals == nil {
			intervals = e.intervalRelation(axis, ctx, targets)
		}
		return intervals(n)
	}
}

// A search walks the tree from a node to the targets next to it.
type search struct {
	*Navigator
	targets  nodeset.Finder
	k        int
	backward bool
	roles    []role // by path
	budget   int    // entries that may yet be passed
	found    []structure.Node
}

// from returns the nearest targets of n, in document order.
func (s *search) from(n structure.Node) []structure.Node {
	s.found = s.found[:0]
	for n.Path != structure.Root && len(s.found) < s.k {
		parent := structure.Node{Path: s.Path(n.Path).Parent, Ordinal: s.Src.Parent(n)}
		if s.budget--; s.roles[parent.Path]&leadsToTargets != 0 {
			if lo, hi := s.Src.ChildSpan(parent); s.backward {
				s.among(parent.Path, lo, s.Src.Position(n))
			} else {
				s.among(parent.Path, s.Src.Position(n)+1, hi)
			}
		}
		n = parent
	}
	if s.backward {
		slices.Reverse(s.found)
	}
	return s.found
}

// among searches the subtrees of some entries of a child list.
func (s *search) among(parent structure.PathID, lo, hi int64) {
	for ; lo < hi && len(s.found) < s.k; s.budget-- {
		at := lo
		if s.Spend(0); s.backward {
			hi--
			at = hi
		} else {
			lo++
		}
		child := s.Src.ChildAt(parent, at)
		role := s.roles[child.Path]
		isTarget := role&hasTargets != 0 && s.targets.Has(child)
		if isTarget && !s.backward {
			s.found = append(s.found, child)
		}
		if role&leadsToTargets != 0 && len(s.found) < s.k {
			first, end := s.Src.ChildSpan(child)
			s.among(child.Path, first, end)
		}
		if isTarget && s.backward && len(s.found) < s.k {
			s.found = append(s.found, child)
		}
	}
}
