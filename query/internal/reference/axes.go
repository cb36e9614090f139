package reference

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// Axis returns the nodes on an axis of n, nearest first.
func (e *Evaluator) Axis(axis syntax.Axis, n xdm.Node) []xdm.Node {
	switch axis {
	case syntax.Self:
		return []xdm.Node{n}
	case syntax.Child:
		return e.entries(n, xdm.IsChild)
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
		return []xdm.Node{e.Parent(n)}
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

func (e *Evaluator) entries(n xdm.Node, wanted func(structure.Kind) bool) []xdm.Node {
	if !xdm.StepOf(e.Summary, n).Kind.HasStructure() {
		return nil
	}
	var nodes []xdm.Node
	for at, end := e.Src.ChildSpan(n.Node); at < end; at++ {
		e.Spend(1)
		if child := e.Src.ChildAt(n.Path, at); wanted(e.Summary.Paths[child.Path].Kind) {
			nodes = append(nodes, xdm.Node{Node: child})
		}
	}
	return nodes
}

func (e *Evaluator) namespaces(n xdm.Node) []xdm.Node {
	if xdm.StepOf(e.Summary, n).Kind != structure.Element {
		return nil
	}
	nodes := []xdm.Node{{Node: n.Node, Namespace: xdm.ImplicitXML}}
	for _, declaration := range xdm.DeclarationsInScope(e.Src, n.Node) {
		nodes = append(nodes, xdm.Node{Node: n.Node, Namespace: int32(declaration)})
	}
	return e.Sorted(nodes)
}

func (e *Evaluator) appendSubtree(dst []xdm.Node, n xdm.Node) []xdm.Node {
	dst = append(dst, n)
	for _, child := range e.entries(n, xdm.IsChild) {
		dst = e.appendSubtree(dst, child)
	}
	return dst
}

// Parent returns the parent of n, which is not a document.
func (e *Evaluator) Parent(n xdm.Node) xdm.Node {
	e.Spend(1)
	if n.Namespace == 0 {
		n.Node = structure.Node{Path: e.Summary.Paths[n.Path].Parent, Ordinal: e.Src.Parent(n.Node)}
	}
	return xdm.Node{Node: n.Node}
}

// Root returns the document node above n.
func (e *Evaluator) Root(n xdm.Node) xdm.Node {
	for n.Path != structure.Root {
		n = e.Parent(n)
	}
	return n
}

// lineage returns n and its ancestors.
func (e *Evaluator) lineage(n xdm.Node) []xdm.Node {
	nodes := []xdm.Node{n}
	for n.Path != structure.Root {
		n = e.Parent(n)
		nodes = append(nodes, n)
	}
	return nodes
}

func (e *Evaluator) siblings(n xdm.Node, before bool) []xdm.Node {
	if !xdm.IsChild(xdm.StepOf(e.Summary, n).Kind) {
		return nil
	}
	all := e.entries(e.Parent(n), xdm.IsChild)
	if before {
		slices.Reverse(all)
	}
	return all[slices.Index(all, n)+1:]
}

// beyond returns the following or the preceding axis.
func (e *Evaluator) beyond(n xdm.Node, before bool) []xdm.Node {
	var nodes []xdm.Node
	if !before && n.Path != structure.Root && !xdm.IsChild(xdm.StepOf(e.Summary, n).Kind) {
		nodes = e.Axis(syntax.Descendant, e.Parent(n))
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

// Sorted puts nodes in document order and drops duplicates.
func (e *Evaluator) Sorted(nodes []xdm.Node) []xdm.Node {
	slices.SortFunc(nodes, e.Order)
	return slices.Compact(nodes)
}

// Order compares two nodes in document order.
func (e *Evaluator) Order(a, b xdm.Node) int {
	e.Spend(1)
	if e.Mixed {
		if c := cmp.Compare(e.Place(e.Root(a).Ordinal), e.Place(e.Root(b).Ordinal)); c != 0 {
			return c
		}
	}
	if a.Node == b.Node {
		return e.namespaceOrder(a, b)
	}
	a.Namespace, b.Namespace = 0, 0
	paths := e.Summary.Paths
	deeper := cmp.Compare(paths[a.Path].Depth, paths[b.Path].Depth)
	for a.Path != b.Path {
		switch {
		case paths[a.Path].Parent == paths[b.Path].Parent:
			return cmp.Compare(e.Src.Position(a.Node), e.Src.Position(b.Node))
		case paths[a.Path].Depth > paths[b.Path].Depth:
			a = e.Parent(a)
		default:
			b = e.Parent(b)
		}
	}
	return cmp.Or(cmp.Compare(a.Ordinal, b.Ordinal), deeper)
}

// namespaceOrder puts an element first, and then its namespace nodes by prefix.
func (e *Evaluator) namespaceOrder(a, b xdm.Node) int {
	if a.Namespace == 0 || b.Namespace == 0 {
		return cmp.Compare(uint32(a.Namespace), uint32(b.Namespace))
	}
	return cmp.Compare(xdm.StepOf(e.Summary, a).Name, xdm.StepOf(e.Summary, b).Name)
}

// Passes applies a node test.
func (e *Evaluator) Passes(test *ir.NodeTest, n xdm.Node) bool {
	e.Spend(0)
	step := xdm.StepOf(e.Summary, n)
	if matches := test.Matches(step); !matches || test.Automatic == "" {
		return matches
	}
	return xdm.BindsTo(e.Src, n.Node, test.Automatic, xdm.NamespaceURI(step))
}
