package optimize

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// liftToParent turns the conditions in a step's predicates that see the context
// only through "..", such as [contains(.., 'x')], into [parent::node()[contains(., 'x')]].
// These are worked out once for all siblings.
func liftToParent(t *ir.Expr) *ir.Expr {
	for _, s := range t.Steps {
		if ir.MayLieOn(s.Axis, structure.Document) && s.Test.Kinds == ir.AnyKind {
			continue // a document has no parent
		}
		for i := range s.Stages {
			if each := s.Stages[i].Each; each != nil {
				s.Stages[i].Each = liftCondition(each)
			}
		}
	}
	return t
}

func liftCondition(t *ir.Expr) *ir.Expr {
	switch {
	case t.Op == ir.OpAnd || t.Op == ir.OpOr:
		for i, arg := range t.Args {
			t.Args[i] = liftCondition(arg)
		}
	case t.Type != xdm.NodeSetType && t.Type != xdm.NumberType && t.Needs&ir.NeedsNode != 0 && seesOnlyParent(t):
		return ir.Path(ir.Context(), ir.NewStep(syntax.Parent, ir.AnyNode, fromParent(t)))
	}
	return t
}

// seesOnlyParent reports whether every use of the context in t begins with "..".
func seesOnlyParent(t *ir.Expr) bool {
	switch {
	case t.Hoistable() || beginsWithParent(t):
		return true
	case len(t.Args) == 0:
		return false
	}
	return !slices.ContainsFunc(t.Args, func(arg *ir.Expr) bool { return !seesOnlyParent(arg) })
}

func beginsWithParent(t *ir.Expr) bool {
	return t.Op == ir.OpPath && t.Args[0].Op == ir.OpContext && t.Steps[0].IsAny(syntax.Parent)
}

// fromParent takes the leading ".." off the paths of t.
func fromParent(t *ir.Expr) *ir.Expr {
	if beginsWithParent(t) {
		return ir.Path(t.Args[0], t.Steps[1:]...)
	}
	for i, arg := range t.Args {
		t.Args[i] = fromParent(arg)
	}
	return t
}
