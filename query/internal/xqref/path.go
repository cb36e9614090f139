package xqref

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqtree"
	"github.com/xcask/xcask/query/syntax"
)

// A Focus has the cells of a loop.
type Focus struct {
	Item, Position, Size *Cell
	reverse              bool
}

// Focus returns the cells of a loop.
func (s *Scope) Focus(l *ir.Loop) Focus {
	return Focus{s.Cell(l.Item), s.Cell(l.Position), s.Cell(l.Size), l.Reverse}
}

// Set binds item i, from zero, of so many, and returns its position.
func (f *Focus) Set(it xdm.Item, i, size int) (position int) {
	if position = i + 1; f.reverse {
		position = size - i
	}
	f.Item.Set(xdm.One(it))
	if f.Position != nil {
		f.Position.SetInteger(position)
	}
	if f.Size != nil && i == 0 {
		f.Size.SetInteger(size)
	}
	return position
}

// ContextNode returns the node that a step starts from.
func ContextNode(it xdm.Item) xdm.NodeRef {
	if !it.IsNode() {
		xdm.Raise("XPTY0020", "a step needs a node to start from, not an %s", it.Type())
	}
	return it.Node()
}

// CheckPathInput raises the error for an atom on the left of "/".
func CheckPathInput(it xdm.Item) {
	if !it.IsNode() {
		xdm.Raise("XPTY0019", "the left side of / must be nodes, not an %s; ! takes any item", it.Type())
	}
}

func documentRoot(v xdm.Sequence) xdm.Sequence {
	root := ContextNode(v.First()).Root()
	if root.Kind() != xdm.DocumentNode {
		xdm.Raise("XPDY0050", "a path that starts with / needs a tree with a document node at its root")
	}
	return xdm.One(xdm.NewNode(root))
}

func (s *Scope) mapping(x *ir.Expr) Thunk {
	input, body, focus := s.Compile(x.Args[0]), s.Compile(x.Args[1]), s.Focus(x.Loop())
	return func() xdm.Sequence { return s.Map(x, input(), &focus, body) }
}

// Map evaluates the body of "/" or "!" for each item.
func (m *Machine) Map(x *ir.Expr, items xdm.Sequence, focus *Focus, body Thunk) xdm.Sequence {
	var all xdm.Builder
	for i, it := range items.All() {
		if m.At = x.Offset; x.Op != ir.OpMap {
			CheckPathInput(it)
		}
		focus.Set(it, i, items.Len())
		value := body()
		m.At = x.Offset
		all.AddAll(value)
		m.Spend(min(value.Len(), xdm.MaxItems))
	}
	if x.Op == ir.OpMap {
		return all.Sequence()
	}
	return m.PathResult(all.Sequence())
}

// PathResult puts the result of "/" in document order, unless it is atoms.
func (m *Machine) PathResult(all xdm.Sequence) xdm.Sequence {
	nodes := all.First().IsNode()
	for _, it := range all.All() {
		if m.Spend(0); it.IsNode() != nodes {
			xdm.Raise("XPTY0018", "the last step of a path gives both nodes and atoms")
		}
	}
	if nodes {
		return xdm.InDocumentOrder(m, all)
	}
	return all
}

// Keeps reports whether the value of a predicate keeps the item at a position.
func Keeps(value xdm.Sequence, position int) bool {
	if it := value.First(); value.Len() == 1 && it.Type().IsNumeric() {
		return xdm.ValueCompare(xdm.OpEq, it, xdm.NewInteger(int64(position)))
	}
	return value.EffectiveBoolean()
}

func (s *Scope) selection(x *ir.Expr) Thunk {
	input, predicate, focus := s.Compile(x.Args[0]), s.Compile(x.Args[1]), s.Focus(x.Loop())
	return func() xdm.Sequence {
		var kept xdm.Builder
		items := input()
		for i, it := range items.All() {
			s.Spend(1)
			position := focus.Set(it, i, items.Len())
			value := predicate()
			if s.At = x.Offset; x.Loop().Numeric && Keeps(value, position) || !x.Loop().Numeric && value.EffectiveBoolean() {
				kept.Add(it)
			}
		}
		return kept.Sequence()
	}
}

// axis returns the nodes of a step, in document order.
func (m *Machine) axis(step *ir.AxisStep, n xdm.NodeRef) xdm.Sequence {
	var found []xdm.NodeID
	walk(step.Axis, n, func(n xdm.NodeRef) {
		if m.Spend(1); step.Test.Matches(n) && (step.Automatic == "" || isBound(n, step.Automatic)) {
			found = append(found, n.ID)
		}
	})
	return xdm.FromNodes(n.Tree, found)
}

// isBound reports whether an automatic prefix stands for the namespace of n. A
// constructed element binds it for itself.
func isBound(n xdm.NodeRef, prefix string) bool {
	if src := xqtree.SourceOf(n.Tree); src != nil {
		return xdm.BindsTo(src, xqtree.NodeOf(n.ID), prefix, n.Name().URI)
	}
	element := n
	if parent, ok := n.Parent(); ok && n.Kind() == xdm.AttributeNode {
		element = parent
	}
	for _, b := range element.Tree.Namespaces(element.ID) {
		if b.Prefix == prefix || b.Prefix == "" && prefix == ir.DefaultPrefix {
			return b.URI == n.Name().URI
		}
	}
	return prefix == ir.DefaultPrefix && n.Name().URI == ""
}

// walk visits the nodes on an axis in document order.
func walk(axis syntax.Axis, n xdm.NodeRef, visit func(xdm.NodeRef)) {
	each := func(nodes []xdm.NodeRef, axis syntax.Axis) {
		for _, n := range nodes {
			walk(axis, n, visit)
		}
	}
	switch axis {
	case syntax.Self:
		visit(n)
	case syntax.Child:
		each(n.Children(), syntax.Self)
	case syntax.Attribute:
		each(n.Attributes(), syntax.Self)
	case syntax.Descendant:
		each(n.Children(), syntax.DescendantOrSelf)
	case syntax.DescendantOrSelf:
		visit(n)
		each(n.Children(), syntax.DescendantOrSelf)
	case syntax.Parent:
		each(parentOf(n), syntax.Self)
	case syntax.Ancestor:
		each(parentOf(n), syntax.AncestorOrSelf)
	case syntax.AncestorOrSelf:
		each(parentOf(n), syntax.AncestorOrSelf)
		visit(n)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		each(siblings(n, axis.Reverse()), syntax.Self)
	case syntax.Preceding:
		each(parentOf(n), syntax.Preceding)
		each(siblings(n, true), syntax.DescendantOrSelf)
	case syntax.Following:
		if n.Kind() == xdm.AttributeNode {
			each(parentOf(n), syntax.Descendant)
		}
		each(siblings(n, false), syntax.DescendantOrSelf)
		each(parentOf(n), syntax.Following)
	}
}

func parentOf(n xdm.NodeRef) []xdm.NodeRef {
	if parent, ok := n.Parent(); ok {
		return []xdm.NodeRef{parent}
	}
	return nil
}

func siblings(n xdm.NodeRef, before bool) []xdm.NodeRef {
	parent, ok := n.Parent()
	if !ok || n.Kind() == xdm.AttributeNode {
		return nil
	}
	all := parent.Children()
	if before {
		return all[:slices.Index(all, n)]
	}
	return all[slices.Index(all, n)+1:]
}
