package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// axis returns the nodes on an axis of n, nearest first.
func (e *simple) axis(axis syntax.Axis, n Node) []Node {
	switch axis {
	case syntax.Self:
		return []Node{n}
	case syntax.Child:
		return e.entries(n, isChild)
	case syntax.Attribute:
		return e.entries(n, func(k structure.Kind) bool { return k == structure.Attribute })
	case syntax.Namespace:
		return e.namespaces(n)
	case syntax.Descendant:
		return e.appendSubtree(nil, n)[1:]
	case syntax.DescendantOrSelf:
		return e.appendSubtree(nil, n)
	case syntax.Parent:
		if n.Path == structure.Root {
			return nil
		}
		return []Node{e.parent(n)}
	case syntax.Ancestor:
		return e.lineage(n)[1:]
	case syntax.AncestorOrSelf:
		return e.lineage(n)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		return e.siblings(n, axis.Reverse())
	default:
		return e.beyond(n, axis.Reverse())
	}
}

func (e *simple) entries(n Node, wanted func(structure.Kind) bool) []Node {
	if !stepOf(e.summary, n).Kind.HasStructure() {
		return nil
	}
	var nodes []Node
	for at, end := e.src.ChildSpan(n.Node); at < end; at++ {
		e.spend(1)
		if child := e.src.ChildAt(n.Path, at); wanted(e.summary.Paths[child.Path].Kind) {
			nodes = append(nodes, Node{Node: child})
		}
	}
	return nodes
}

func (e *simple) namespaces(n Node) []Node {
	if stepOf(e.summary, n).Kind != structure.Element {
		return nil
	}
	nodes := []Node{{n.Node, xmlNamespace}}
	for _, declaration := range declarationsInScope(e.src, n.Node) {
		nodes = append(nodes, Node{n.Node, int32(declaration)})
	}
	return e.sorted(nodes)
}

func (e *simple) appendSubtree(dst []Node, n Node) []Node {
	dst = append(dst, n)
	for _, child := range e.entries(n, isChild) {
		dst = e.appendSubtree(dst, child)
	}
	return dst
}

func (e *simple) parent(n Node) Node {
	e.spend(1)
	if n.Namespace == 0 {
		n.Node = structure.Node{Path: e.summary.Paths[n.Path].Parent, Ordinal: e.src.Parent(n.Node)}
	}
	return Node{Node: n.Node}
}

func (e *simple) root(n Node) Node {
	for n.Path != structure.Root {
		n = e.parent(n)
	}
	return n
}

// lineage returns n and its ancestors.
func (e *simple) lineage(n Node) []Node {
	nodes := []Node{n}
	for n.Path != structure.Root {
		n = e.parent(n)
		nodes = append(nodes, n)
	}
	return nodes
}

func (e *simple) siblings(n Node, before bool) []Node {
	if !isChild(stepOf(e.summary, n).Kind) {
		return nil
	}
	all := e.entries(e.parent(n), isChild)
	if before {
		slices.Reverse(all)
	}
	return all[slices.Index(all, n)+1:]
}

// beyond returns the following or the preceding axis.
func (e *simple) beyond(n Node, before bool) []Node {
	var nodes []Node
	if !before && n.Path != structure.Root && !isChild(stepOf(e.summary, n).Kind) {
		nodes = e.axis(syntax.Descendant, e.parent(n))
	}
	for _, ancestor := range e.lineage(n) {
		for _, sibling := range e.siblings(ancestor, before) {
			start := len(nodes)
			if nodes = e.appendSubtree(nodes, sibling); before {
				slices.Reverse(nodes[start:])
			}
		}
	}
	return nodes
}

// sorted puts nodes in document order and drops duplicates.
func (e *simple) sorted(nodes []Node) []Node {
	slices.SortFunc(nodes, e.order)
	return slices.Compact(nodes)
}

func (e *simple) order(a, b Node) int {
	e.spend(1)
	if e.program.usesCollection {
		if c := cmp.Compare(e.place(e.root(a).Ordinal), e.place(e.root(b).Ordinal)); c != 0 {
			return c
		}
	}
	if a.Node == b.Node {
		return e.namespaceOrder(a, b)
	}
	a.Namespace, b.Namespace = 0, 0
	paths := e.summary.Paths
	deeper := cmp.Compare(paths[a.Path].Depth, paths[b.Path].Depth)
	for a.Path != b.Path {
		switch {
		case paths[a.Path].Parent == paths[b.Path].Parent:
			return cmp.Compare(e.src.Position(a.Node), e.src.Position(b.Node))
		case paths[a.Path].Depth > paths[b.Path].Depth:
			a = e.parent(a)
		default:
			b = e.parent(b)
		}
	}
	return cmp.Or(cmp.Compare(a.Ordinal, b.Ordinal), deeper)
}

// namespaceOrder puts an element first, and then its namespace nodes by prefix.
func (e *simple) namespaceOrder(a, b Node) int {
	if a.Namespace == 0 || b.Namespace == 0 {
		return cmp.Compare(uint32(a.Namespace), uint32(b.Namespace))
	}
	return cmp.Compare(stepOf(e.summary, a).Name, stepOf(e.summary, b).Name)
}
