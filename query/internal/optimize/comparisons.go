package optimize

import (
	"cmp"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// simplifyComparison puts the side that needs more of the context on the left,
// and turns comparisons that only ask whether there is a node into just that.
func simplifyComparison(t *ir.Expr) *ir.Expr {
	if t.Op != ir.OpCompare {
		return t
	}
	if t.Args[0].Needs < t.Args[1].Needs {
		t.Ops[0], t.Args[0], t.Args[1] = t.Ops[0].Mirror(), t.Args[1], t.Args[0]
	}
	switch left, right := t.Args[0], t.Args[1]; {
	case left.Type == xdm.NodeSetType && right.Type == xdm.BooleanType:
		t.Args[0] = ir.Call(syntax.FnBoolean, left)
	case right.Type == xdm.NodeSetType && left.Type == xdm.BooleanType:
		t.Args[1] = ir.Call(syntax.FnBoolean, right)
	case left.Calls(syntax.FnCount) && right.Needs == 0 && right.Type == xdm.NumberType:
		return cmp.Or(existence(left.Args[0], t.Ops[0], right.Value.Number()), t)
	}
	return t
}

// existence returns count(nodes) op n without the counting, or nil if that is needed.
func existence(nodes *ir.Expr, op syntax.Op, n float64) *ir.Expr {
	switch {
	case n == 0 && (op == syntax.Greater || op == syntax.NotEqual), n == 1 && op == syntax.GreaterEqual:
		return ir.Call(syntax.FnBoolean, nodes)
	case n == 0 && op == syntax.Equal, n == 1 && op == syntax.Less:
		return ir.Not(nodes)
	}
	return nil
}
