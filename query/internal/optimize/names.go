package optimize

import "github.com/xcask/xcask/query/internal/ir"

// useContextName drops the argument of name(.) and its like, which then need
// only the path of the context node, and can be settled by the summary.
func useContextName(t *ir.Expr) *ir.Expr {
	if t.Op == ir.OpCall && t.Row().OfName != nil && len(t.Args) == 1 && t.Args[0].Op == ir.OpContext {
		t.Args = nil
	}
	return t
}
