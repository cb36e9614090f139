package optimize

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// trimUnion cuts each operand of a union to the nodes that a stage can pick
// from it, so that (a | b)[1] becomes ((a)[position() <= 1] | (b)[position() <= 1])[1].
func trimUnion(t *ir.Expr) *ir.Expr {
	if t.Op != ir.OpFilter || t.Args[0].Op != ir.OpUnion || t.Args[0].Hoistable() {
		return t
	}
	s, operands := &t.Stages[0], t.Args[0].Args
	cut := s.Bounds
	if k := s.Reach(); k > 0 {
		cut = []ir.Bound{{Op: syntax.LessEqual, Limit: ir.Constant(xdm.Number(float64(k)))}}
	} else if !s.IsLast() {
		return t
	}
	for i, operand := range operands {
		operands[i] = ir.Staged(operand, ir.Stage{Bounds: cut})
	}
	return t
}
