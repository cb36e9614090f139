package optimize

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/syntax"
)

// isolateIrregular gives the node-sets that have no fast operator plan nodes of
// their own, so that as little as possible falls back to the reference evaluator.
func isolateIrregular(t *ir.Expr) *ir.Expr {
	isCondition := t.Op == ir.OpAnd || t.Op == ir.OpOr || t.Op == ir.OpNot
	t.EachOperand(func(operand **ir.Expr) {
		if (*operand).Irregular() && (isCondition || !slices.Contains(t.Args, *operand)) {
			*operand = ir.Call(syntax.FnBoolean, *operand)
		}
	})
	if t.Op != ir.OpPath {
		return t
	}
	// Cut the path before the step to namespace nodes, and around the step away from them.
	start, from := t.Args[0], 0
	cut := func(i int) { start, from = ir.Path(start, t.Steps[from:i]...), i }
	inside := start.Namespaces
	for i := range t.Steps {
		was := inside
		if inside = t.Steps[i].YieldsNamespaces(was); inside != was {
			cut(i)
		}
		if was && !inside {
			cut(i + 1)
		}
	}
	if start == t.Args[0] {
		return t
	}
	return ir.Path(start, t.Steps[from:]...)
}
