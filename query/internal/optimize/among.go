package optimize

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// gatherEqualities turns a long list of values for one path into a single test.
func gatherEqualities(t *ir.Expr) *ir.Expr {
	other := func(arg *ir.Expr) bool {
		return arg.Op != ir.OpCompare || arg.Ops[0] != syntax.Equal || arg.Args[1].Needs != 0 ||
			arg.Args[1].Type != xdm.StringType || !arg.Args[0].SamePlain(t.Args[0].Args[0])
	}
	if t.Op != ir.OpOr || len(t.Args) <= 4 || slices.ContainsFunc(t.Args, other) {
		return t
	}
	among := ir.New(ir.OpAmong, xdm.BooleanType, t.Args[0].Args[0])
	among.Words = make(map[string]bool)
	for _, arg := range t.Args {
		among.Words[arg.Args[1].Value.String()] = true
	}
	return among
}
