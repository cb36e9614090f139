package xdm

import "slices"

// DeepEqual reports whether two sequences have the same atoms and the same
// trees, comments and instructions inside them aside.
func DeepEqual(m Meter, a, b Sequence) bool { return DeepEqualFunc(m, a, b, SameValue) }

// DeepEqualFunc is [DeepEqual] with another equality for atoms and the text of nodes.
func DeepEqualFunc(m Meter, a, b Sequence, same func(a, b Item) bool) bool {
	if a.Len() != b.Len() {
		return false
	}
	for i, x := range a.All() {
		m.Spend(x.Units())
		y := b.At(i)
		if x.IsNode() != y.IsNode() || x.IsNode() && !sameTree(m, x.Node(), y.Node(), same) || !x.IsNode() && !same(x, y) {
			return false
		}
	}
	return true
}

// sameTree keeps its own stack, since a constructed tree can be of any depth.
func sameTree(m Meter, a, b NodeRef, same func(a, b Item) bool) bool {
	for pending := [][2]NodeRef{{a, b}}; len(pending) > 0; {
		a, b = pending[len(pending)-1][0], pending[len(pending)-1][1]
		pending = pending[:len(pending)-1]
		m.Spend(1)
		switch kind := a.Kind(); {
		case a == b:
		case kind != b.Kind() || !a.Name().Equal(b.Name()):
			return false
		case kind != DocumentNode && kind != ElementNode:
			text := NewString(a.StringValue())
			if m.Spend(text.Units()); !same(text, NewString(b.StringValue())) {
				return false
			}
		default:
			xs, ys := significantParts(a), significantParts(b)
			if len(xs) != len(ys) {
				return false
			}
			for i := range xs {
				pending = append(pending, [2]NodeRef{xs[i], ys[i]})
			}
		}
	}
	return true
}

// significantParts returns the attributes of n by name, then its elements and text.
func significantParts(n NodeRef) []NodeRef {
	parts := n.Attributes()
	slices.SortFunc(parts, func(a, b NodeRef) int {
		order, _ := compareAtoms(NewQName(a.Name()), NewQName(b.Name()))
		return order
	})
	return append(parts, slices.DeleteFunc(n.Children(), func(child NodeRef) bool { return child.Kind() >= CommentNode })...)
}
