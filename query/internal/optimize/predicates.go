package optimize

import (
	"math"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// splitPredicates sorts the conjuncts of predicates into filters, which work on
// whole sets, bounds of the position, and the rest, which is tested node by node.
func splitPredicates(t *ir.Expr) *ir.Expr {
	for i := range t.Steps {
		s := &t.Steps[i]
		s.Filter, s.Stages = splitStages(s.Filter, s.Stages)
	}
	if t.Op != ir.OpFilter {
		return t
	}
	filter, stages := splitStages(nil, t.Stages)
	return ir.Staged(ir.Path(t.Args[0], ir.Step{Axis: syntax.Self, Test: ir.AnyNode, Filter: filter}), stages...)
}

// splitStages adds to filter what comes before the first use of position.
func splitStages(filter *ir.Expr, written []ir.Stage) (_ *ir.Expr, stages []ir.Stage) {
	if written == nil {
		return filter, nil
	}
	free := []*ir.Expr{filter} // since the last use of position
	flush := func() {
		if len(stages) == 0 {
			filter = ir.And(free...)
		} else {
			stages[len(stages)-1].Filter = ir.And(free...)
		}
	}
	for _, s := range written {
		if s.Bounds == nil && !s.Each.Positional() {
			free = append(free, s.Each, s.Filter)
			continue
		}
		flush()
		if s.Bounds == nil {
			later := s.Filter
			s, free = newStage(s.Each)
			free = append(free, later)
		} else {
			free = []*ir.Expr{s.Filter}
		}
		stages = append(stages, s)
	}
	flush()
	return filter, stages
}

// newStage also returns the conjuncts of t that do not depend on position.
func newStage(t *ir.Expr) (s ir.Stage, free []*ir.Expr) {
	var each []*ir.Expr
	for _, c := range t.Conjuncts() {
		switch {
		case !c.Positional():
			free = append(free, c)
		case c.Op == ir.OpCompare && c.Ops[0] != syntax.NotEqual && c.Args[0].Calls(syntax.FnPosition) &&
			c.Args[1].Needs.Only(ir.NeedsSize|ir.NeedsGlobal) && (c.Args[1].Type == xdm.NumberType || c.Args[1].Type == xdm.StringType):
			s.Bounds = append(s.Bounds, ir.Bound{Op: c.Ops[0], Limit: c.Args[1]})
		default:
			each = append(each, c)
		}
	}
	if s.Each = ir.And(each...); s.Each != nil {
		if last := lastPosition(s.Each); last < math.MaxInt32 {
			s.Bounds = append(s.Bounds, ir.Bound{Op: syntax.LessEqual, Limit: ir.Constant(xdm.Number(last))})
		}
	}
	return s, free
}

// lastPosition returns a position past which t is false, or infinity.
func lastPosition(t *ir.Expr) float64 {
	last := math.Inf(1)
	switch t.Op {
	case ir.OpOr:
		last = 0
		for _, arg := range t.Args {
			last = max(last, lastPosition(arg))
		}
	case ir.OpAnd:
		for _, arg := range t.Args {
			last = min(last, lastPosition(arg))
		}
	case ir.OpNot:
		if from, to, ok := fixedSpan(t.Args[0]); ok && math.IsInf(to, 1) {
			last = from - 1
		}
	default:
		if _, to, ok := fixedSpan(t); ok {
			last = to
		}
	}
	return last
}

// fixedSpan returns the positions for which t is true, if it compares position() with a number.
func fixedSpan(t *ir.Expr) (first, last float64, ok bool) {
	if t.Op != ir.OpCompare || t.Ops[0] == syntax.NotEqual || !t.Args[0].Calls(syntax.FnPosition) ||
		t.Args[1].Needs != 0 || t.Args[1].Type != xdm.NumberType || math.IsNaN(t.Args[1].Value.Number()) {
		return 0, 0, false
	}
	first, last = ir.Bound{Op: t.Ops[0], Limit: t.Args[1]}.Span(t.Args[1].Value.Number())
	return first, last, true
}
