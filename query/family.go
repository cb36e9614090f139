package query

import (
	"slices"
	"sort"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// A family is the nodes of a set that share a parent path, in document order.
// If they also share their own path, ordinals say all and nothing is spelled out.
type family struct {
	sequence
	runs      []run
	positions []int64 // of sequence.nodes
	hint      int
}

// families returns a function that finds the family of s under a path, or nil.
func (e *fast) families(s set) func(parent structure.PathID) *family {
	byParent := make(map[structure.PathID]*family)
	for _, r := range s {
		parent := e.path(r.path).Parent
		if byParent[parent] == nil {
			byParent[parent] = &family{sequence: sequence{run: r}}
		}
		byParent[parent].runs = append(byParent[parent].runs, r)
	}
	var last *family
	lastParent := noPath
	return func(parent structure.PathID) *family {
		if parent != lastParent {
			if last, lastParent = byParent[parent], parent; last != nil && len(last.runs) > 1 && last.nodes == nil {
				e.interleave(last, parent)
			}
		}
		return last
	}
}

func (e *fast) interleave(f *family, parent structure.PathID) {
	f.positions = make([]int64, 0, set(f.runs).len())
	for _, r := range f.runs {
		e.spend(r.len())
		for i := range r.len() {
			f.positions = append(f.positions, e.src.Position(r.node(i)))
		}
	}
	sortDistinct(f.positions)
	f.nodes = make([]structure.Node, len(f.positions))
	for i, position := range f.positions {
		f.nodes[i] = e.src.ChildAt(parent, position)
	}
}

// sortDistinct sorts distinct numbers, in linear time if they lie close together.
func sortDistinct(numbers []int64) {
	least := slices.Min(numbers)
	span := slices.Max(numbers) - least + 1
	if span > int64(len(numbers))*sparseness {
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
func (e *fast) childrenIn(f *family, n structure.Node) list {
	l := list{seq: &f.sequence}
	if f.nodes == nil {
		l.lo = f.run.rank(e.src.FirstChild(f.run.path, n.Ordinal), f.hint)
		l.hi = f.run.rank(e.src.FirstChild(f.run.path, n.Ordinal+1), l.lo)
	} else {
		lo, hi := e.src.ChildSpan(n)
		l.lo = seek(f.positions, lo, f.hint)
		l.hi = seek(f.positions, hi, l.lo)
	}
	f.hint = l.lo
	return l
}

func (e *fast) childRelation(targets set) relation {
	familyUnder := e.families(targets)
	return func(n structure.Node) list {
		if f := familyUnder(n.Path); f != nil {
			return e.childrenIn(f, n)
		}
		return list{}
	}
}

func (e *fast) siblingRelation(axis syntax.Axis, targets set) relation {
	familyUnder := e.families(targets)
	var (
		parent   structure.Node
		siblings list
		before   int
	)
	return func(n structure.Node) list {
		if !e.isChild(n.Path) {
			return list{}
		}
		f := familyUnder(e.path(n.Path).Parent)
		if f == nil {
			return list{}
		}
		if up := (structure.Node{Path: e.path(n.Path).Parent, Ordinal: e.src.Parent(n)}); up != parent || siblings.seq == nil {
			parent, siblings = up, e.childrenIn(f, up)
		}
		l := siblings
		if before = e.membersBefore(f, l, n, before); axis == syntax.PrecedingSibling {
			l.hi = before
		} else if l.lo = before; before < l.hi && f.at(before) == n {
			l.lo++
		}
		return l
	}
}

// membersBefore counts the members of f that come before n, whose siblings they include.
func (e *fast) membersBefore(f *family, siblings list, n structure.Node, hint int) int {
	switch {
	case f.nodes != nil:
		return seek(f.positions, e.src.Position(n), hint)
	case f.run.path == n.Path:
		return f.run.rank(n.Ordinal, hint)
	case siblings.len() == 0:
		return siblings.lo
	}
	position := e.src.Position(n)
	return siblings.lo + sort.Search(siblings.len(), func(i int) bool {
		return e.src.Position(siblings.at(i)) > position
	})
}
