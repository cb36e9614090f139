package optimize

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/reference"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// foldConstants prepares functions for their constant arguments, which compiles
// patterns, and replaces what needs no context by its value.
func foldConstants(t *ir.Expr) *ir.Expr {
	if t.Op == ir.OpCall && t.Row().Prepare != nil {
		prepare(t)
	}
	if t.Needs != 0 || t.Op == ir.OpConstant {
		return t
	}
	return ir.Constant(reference.New(xdm.SummaryInput(nil)).Value(t, xdm.Focus{}))
}

func prepare(t *ir.Expr) {
	rest := make([]xdm.Value, len(t.Args)-1)
	for i, arg := range t.Args[1:] {
		if rest[i] = arg.Value; arg.Op != ir.OpConstant {
			return
		}
	}
	var err error
	if t.Prepared, err = t.Row().Prepare(rest); err != nil {
		xdm.Abort(&syntax.Error{Offset: t.Offset, Msg: err.Error()})
	}
}
