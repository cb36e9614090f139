package nav

import (
	"slices"
	"sort"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A siblingIndex is the nodes of a set that share a parent path, in document order.
// If they also share their own path, ordinals say all and nothing is spelled out.
type siblingIndex struct {
	nodeset.Sequence
	runs      []nodeset.Run
	positions []int64 // of sequence.nodes
	hint      int
}

// siblingIndexes returns a function that finds the siblingIndex of s under a path, or nil.
func (e *Navigator) siblingIndexes(s nodeset.Set) func(parent structure.PathID) *siblingIndex {
	byParent := make(map[structure.PathID]*siblingIndex)
	for _, r := range s {
		parent := e.Path(r.Path).Parent
		if byParent[parent] == nil {
			byParent[parent] = &siblingIndex{Sequence: nodeset.Sequence{Run: r}}
		}
		byParent[parent].runs = append(byParent[parent].runs, r)
	}
	var last *siblingIndex
	lastParent := xdm.NoPath
	return func(parent structure.PathID) *siblingIndex {
		if parent != lastParent {
			if last, lastParent = byParent[parent], parent; last != nil && len(last.runs) > 1 && last.Nodes == nil {
				e.interleave(last, parent)
			}
		}
		return last
	}
}

func (e *Navigator) interleave(f *siblingIndex, parent structure.PathID) {
	f.positions = make([]int64, 0, nodeset.Set(f.runs).Len())
	for _, r := range f.runs {
		e.Spend(r.Len())
		for i := range r.Len() {
			f.positions = append(f.positions, e.Src.Position(r.Node(i)))
		}
	}
	sortDistinct(f.positions)
	f.Nodes = make([]structure.Node, len(f.positions))
	for i, position := range f.positions {
		f.Nodes[i] = e.Src.ChildAt(parent, position)
	}
}

// sortDistinct sorts distinct numbers, in linear time if they lie close together.
func sortDistinct(numbers []int64) {
	least := slices.Min(numbers)
	span := slices.Max(numbers) - least + 1
	if span > int64(len(numbers))*Sparseness {
		slices.Sort(numbers)
		return
	}
	present := make([]bool, span)
	for _, x := range numbers {
		present[x-least] = true
	}
	numbers = numbers[:0]
	for offset, is := range present {
		if is {
			numbers = append(numbers, least+int64(offset))
		}
	}
}

// childrenIn returns the members of f whose parent is n.
func (e *Navigator) childrenIn(f *siblingIndex, n structure.Node) nodeset.List {
	l := nodeset.List{Seq: &f.Sequence}
	if f.Nodes == nil {
		l.Lo = f.Run.Rank(e.Src.FirstChild(f.Run.Path, n.Ordinal), f.hint)
		l.Hi = f.Run.Rank(e.Src.FirstChild(f.Run.Path, n.Ordinal+1), l.Lo)
	} else {
		lo, hi := e.Src.ChildSpan(n)
		l.Lo = nodeset.Seek(f.positions, lo, f.hint)
		l.Hi = nodeset.Seek(f.positions, hi, l.Lo)
	}
	f.hint = l.Lo
	return l
}

func (e *Navigator) childRelation(targets nodeset.Set) nodeset.Relation {
	indexUnder := e.siblingIndexes(targets)
	return func(n structure.Node) nodeset.List {
		if f := indexUnder(n.Path); f != nil {
			return e.childrenIn(f, n)
		}
		return nodeset.List{}
	}
}

// SiblingRelation gives any node the targets among its following or preceding siblings.
func (e *Navigator) SiblingRelation(axis syntax.Axis, targets nodeset.Set) nodeset.Relation {
	indexUnder := e.siblingIndexes(targets)
	var (
		parent   structure.Node
		siblings nodeset.List
		before   int
	)
	return func(n structure.Node) nodeset.List {
		if !e.IsChild(n.Path) {
			return nodeset.List{}
		}
		f := indexUnder(e.Path(n.Path).Parent)
		if f == nil {
			return nodeset.List{}
		}
		if up := (structure.Node{Path: e.Path(n.Path).Parent, Ordinal: e.Src.Parent(n)}); up != parent || siblings.Seq == nil {
			parent, siblings = up, e.childrenIn(f, up)
		}
		l := siblings
		if before = e.membersBefore(f, l, n, before); axis == syntax.PrecedingSibling {
			l.Hi = before
		} else if l.Lo = before; before < l.Hi && f.At(before) == n {
			l.Lo++
		}
		return l
	}
}

// membersBefore counts the members of f that come before n, whose siblings they include.
func (e *Navigator) membersBefore(f *siblingIndex, siblings nodeset.List, n structure.Node, hint int) int {
	switch {
	case f.Nodes != nil:
		return nodeset.Seek(f.positions, e.Src.Position(n), hint)
	case f.Run.Path == n.Path:
		return f.Run.Rank(n.Ordinal, hint)
	case siblings.Len() == 0:
		return siblings.Lo
	}
	position := e.Src.Position(n)
	return siblings.Lo + sort.Search(siblings.Len(), func(i int) bool {
		return e.Src.Position(siblings.At(i)) > position
	})
}
