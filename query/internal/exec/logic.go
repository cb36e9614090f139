package exec

import (
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// logicOp evaluates "and" and "or".
type logicOp struct{ *Engine }

func (e logicOp) keep(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	if t.Op == ir.OpOr {
		return e.filterAny(t.Args, ctx, e.Filter)
	}
	args := t.Args
	if ctx.Len() > e.FirstSlice() {
		args = e.ordered(t, ctx.Paths())
	}
	for _, arg := range args {
		ctx = e.Filter(arg, ctx)
	}
	return ctx
}

func (e logicOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	tests, decisive := prepareAll(t.Args, ctx, e.truth), t.Op == ir.OpOr
	return func(f xdm.Focus) xdm.Value {
		e.Spend(len(tests))
		for _, holds := range tests {
			if holds(f) == decisive {
				return xdm.Boolean(decisive)
			}
		}
		return xdm.Boolean(!decisive)
	}
}

func (e logicOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	if t.Op == ir.OpOr || t.Positional() || t.Needs == ir.NeedsGlobal {
		for _, arg := range t.Args {
			a.truth(arg, ctx)
		}
		return footprint.Reach{}
	}
	args := t.Args
	if a.Instances(ctx) > e.FirstSlice() {
		args = e.ordered(t, ctx.Paths)
	}
	for _, arg := range args {
		ctx = a.Filter(arg, ctx)
	}
	return footprint.Reach{}
}

// truthOp evaluates boolean() and not().
type truthOp struct{ *Engine }

func (e truthOp) keep(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	if t.Op == ir.OpNot {
		return ctx.Without(e.Filter(t.Args[0], ctx))
	}
	return e.Filter(t.Args[0], ctx)
}

func (e truthOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	holds, negated := e.truth(t.Args[0], ctx), t.Op == ir.OpNot
	return func(f xdm.Focus) xdm.Value { return xdm.Boolean(holds(f) != negated) }
}

func (e truthOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	a.truth(t.Args[0], ctx)
	return footprint.Reach{}
}
