package pathmatch

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// SortedPaths sorts paths in place, and drops duplicates.
func SortedPaths(paths []structure.PathID) []structure.PathID {
	slices.Sort(paths)
	return slices.Compact(paths)
}

// KeepPaths is SortedPaths that keeps only those wanted.
func KeepPaths(paths []structure.PathID, wanted nav.PathTest) []structure.PathID {
	return slices.DeleteFunc(SortedPaths(paths), func(p structure.PathID) bool { return !wanted(p) })
}

// PathsOn follows an axis with paths in place of nodes. It takes an element's
// namespace nodes for the element.
func (e *Matcher) PathsOn(axis syntax.Axis, from []structure.PathID, wanted nav.PathTest) []structure.PathID {
	var found []structure.PathID
	switch axis {
	case syntax.Self, syntax.Namespace:
		found = slices.Clone(from)
	case syntax.Child, syntax.Attribute:
		for _, p := range from {
			found = append(found, e.Path(p).Children...)
		}
	case syntax.Parent:
		for _, p := range from {
			if p != structure.Root {
				found = append(found, e.Path(p).Parent)
			}
		}
	case syntax.Descendant:
		found = e.PathsBelow(from, e.IsChild)
	case syntax.DescendantOrSelf:
		found = append(e.PathsBelow(from, e.IsChild), from...)
	case syntax.Ancestor:
		found = e.PathsAbove(from, nav.AnyPath)
	case syntax.AncestorOrSelf:
		found = append(e.PathsAbove(from, nav.AnyPath), from...)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		parents := e.PathsOn(syntax.Parent, e.PathsOn(syntax.Self, from, e.IsChild), nav.AnyPath)
		found = e.PathsOn(syntax.Child, parents, e.IsChild)
	default:
		if len(from) > 0 {
			found = e.PathsBelow([]structure.PathID{structure.Root}, e.IsChild)
		}
	}
	return KeepPaths(found, wanted)
}

// PathsBelow returns the wanted paths that have an ancestor in from.
func (e *Matcher) PathsBelow(from []structure.PathID, wanted nav.PathTest) []structure.PathID {
	var found []structure.PathID
	expanded := make([]bool, len(e.Summary.Paths))
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		if p := queue[0]; !expanded[p] {
			expanded[p] = true
			found, queue = append(found, e.Path(p).Children...), append(queue, e.Path(p).Children...)
		}
	}
	return KeepPaths(found, wanted)
}

// PathsAbove returns the wanted paths that have a descendant in from.
func (e *Matcher) PathsAbove(from []structure.PathID, wanted nav.PathTest) []structure.PathID {
	var found []structure.PathID
	seen := make(map[structure.PathID]bool)
	for _, p := range from {
		for p = e.Path(p).Parent; p != xdm.NoPath && !seen[p]; p = e.Path(p).Parent {
			seen[p], found = true, append(found, p)
		}
	}
	return KeepPaths(found, wanted)
}
