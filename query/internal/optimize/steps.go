package optimize

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/syntax"
)

// mergeSteps makes one path of a path from a path, one descendant step of "//a",
// and one step of a step and a filter on its result.
func mergeSteps(t *ir.Expr) *ir.Expr {
	if t.Op != ir.OpPath {
		return t
	}
	steps := t.Steps
	if start := t.Args[0]; start.Op == ir.OpPath {
		t.Args, t.Steps = start.Args, start.Steps
	} else {
		t.Steps = steps[:0]
	}
	for _, s := range steps {
		if n := len(t.Steps); n == 0 || !absorb(&t.Steps[n-1], s) {
			t.Steps = append(t.Steps, s)
		}
	}
	return t
}

// absorb makes last do the work of the next step too, if it can.
func absorb(last *ir.Step, next ir.Step) bool {
	switch {
	case last.Stages != nil || next.Stages != nil:
		return false
	case next.Axis == syntax.Child && last.IsAny(syntax.DescendantOrSelf):
		last.Axis, last.Test, last.Filter = syntax.Descendant, next.Test, next.Filter
	case next.Axis == syntax.Self && next.Test == ir.AnyNode:
		last.Filter = ir.And(last.Filter, next.Filter)
	default:
		return false
	}
	return true
}
