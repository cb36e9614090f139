package query

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

func sortedPaths(paths []structure.PathID) []structure.PathID {
	slices.Sort(paths)
	return slices.Compact(paths)
}

func keepPaths(paths []structure.PathID, wanted pathTest) []structure.PathID {
	return slices.DeleteFunc(sortedPaths(paths), func(p structure.PathID) bool { return !wanted(p) })
}

// pathsOn is candidates for paths in place of nodes. It takes an element's
// namespace nodes for the element.
func (a *analysis) pathsOn(axis syntax.Axis, from []structure.PathID, wanted pathTest) []structure.PathID {
	var found []structure.PathID
	switch axis {
	case syntax.Self, syntax.Namespace:
		found = slices.Clone(from)
	case syntax.Child, syntax.Attribute:
		for _, p := range from {
			found = append(found, a.path(p).Children...)
		}
	case syntax.Parent:
		for _, p := range from {
			if p != structure.Root {
				found = append(found, a.path(p).Parent)
			}
		}
	case syntax.Descendant:
		found = a.pathsBelow(from, a.isChild)
	case syntax.DescendantOrSelf:
		found = append(a.pathsBelow(from, a.isChild), from...)
	case syntax.Ancestor:
		found = a.pathsAbove(from, anyPath)
	case syntax.AncestorOrSelf:
		found = append(a.pathsAbove(from, anyPath), from...)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		parents := a.pathsOn(syntax.Parent, a.pathsOn(syntax.Self, from, a.isChild), anyPath)
		found = a.pathsOn(syntax.Child, parents, a.isChild)
	default:
		if len(from) > 0 {
			found = a.pathsBelow([]structure.PathID{structure.Root}, a.isChild)
		}
	}
	return keepPaths(found, wanted)
}

func (a *analysis) pathsBelow(from []structure.PathID, wanted pathTest) []structure.PathID {
	var found []structure.PathID
	expanded := make([]bool, len(a.summary.Paths))
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		if p := queue[0]; !expanded[p] {
			expanded[p] = true
			found, queue = append(found, a.path(p).Children...), append(queue, a.path(p).Children...)
		}
	}
	return keepPaths(found, wanted)
}

func (a *analysis) pathsAbove(from []structure.PathID, wanted pathTest) []structure.PathID {
	var found []structure.PathID
	seen := make(map[structure.PathID]bool)
	for _, p := range from {
		for p = a.path(p).Parent; p != noPath && !seen[p]; p = a.path(p).Parent {
			seen[p], found = true, append(found, p)
		}
	}
	return keepPaths(found, wanted)
}
