package exec

import (
	"strings"

	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// constantOp evaluates constants and variables.
type constantOp struct{ *Engine }

func (e constantOp) value(t *ir.Expr, _ nodeset.Set) Scalar { return always(e.valueOf(t)) }

func (e constantOp) declare(*Analysis, *ir.Expr, footprint.Reach, footprint.Want) footprint.Reach {
	return footprint.Reach{}
}

// valueOf returns the value of a constant or variable.
func (e *Engine) valueOf(t *ir.Expr) xdm.Value {
	if t.Op == ir.OpVariable {
		return e.Reference.Variable(t.Name)
	}
	return t.Value
}

// positionOp evaluates position() and last().
type positionOp struct{ *Engine }

func (e positionOp) value(t *ir.Expr, _ nodeset.Set) Scalar {
	if t.Function == syntax.FnLast {
		return func(f xdm.Focus) xdm.Value { return xdm.Number(float64(f.Size)) }
	}
	return func(f xdm.Focus) xdm.Value { return xdm.Number(float64(f.Position)) }
}

func (e positionOp) declare(*Analysis, *ir.Expr, footprint.Reach, footprint.Want) footprint.Reach {
	return footprint.Reach{}
}

// callOp applies any function of scalars, by its row in the table.
type callOp struct{ *Engine }

func (e callOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	if t.Function == syntax.FnSubstring && streams(t.Args[0], ctx) && len(t.Args) == 3 && t.Args[1].Needs|t.Args[2].Needs == 0 {
		return e.substringOfStart(t, ctx)
	}
	args, values := prepareAll(t.Args, ctx, e.Scalar), make([]xdm.Value, len(t.Args))
	env, code := e.Reference.Env, t.Scalar()
	return func(f xdm.Focus) xdm.Value {
		for i, arg := range args {
			values[i] = arg(f)
		}
		return env.Apply(code, values)
	}
}

func (e callOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.arguments(t, ctx)
}

// arithmeticOp evaluates arithmetic, and number(), which is that with one operand.
type arithmeticOp struct{ *Engine }

func (e arithmeticOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	operands := prepareAll(t.Args, ctx, e.number)
	return func(f xdm.Focus) xdm.Value {
		e.Spend(len(operands))
		result := operands[0](f)
		for i, op := range t.Ops {
			result = xdm.Calculate(op, result, operands[i+1](f))
		}
		return xdm.Number(result)
	}
}

func (e arithmeticOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.arguments(t, ctx)
}

// nameOp evaluates name(), local-name() and namespace-uri().
type nameOp struct{ *Engine }

func (e nameOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	nameOf := t.Row().OfName
	if len(t.Args) == 0 {
		return func(f xdm.Focus) xdm.Value { return xdm.String(nameOf(&e.Path(f.Node.Path).Step)) }
	}
	first := e.first(t.Args[0], ctx)
	return func(f xdm.Focus) xdm.Value {
		if l := first(f.Node.Node); l.Len() > 0 {
			return xdm.String(nameOf(&e.Path(l.At(0).Path).Step))
		}
		return xdm.String("")
	}
}

func (e nameOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	for _, arg := range t.Args {
		a.List(arg, ctx)
	}
	return footprint.Reach{}
}

// joinOp evaluates string-join().
type joinOp struct{ *Engine }

func (e joinOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	rel, _ := e.Relate(t.Args[0], ctx)
	separator := always(xdm.String(""))
	if len(t.Args) > 1 {
		separator = e.Scalar(t.Args[1], ctx)
	}
	return func(f xdm.Focus) xdm.Value {
		var joined strings.Builder
		l, between := rel(f.Node.Node), separator(f).String()
		for i := range l.Len() {
			if i > 0 {
				e.Spend(len(between) / xdm.BytesPerUnit)
				joined.WriteString(between)
			}
			joined.WriteString(e.StringOf(l.At(i)))
		}
		return xdm.String(joined.String())
	}
}

func (e joinOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.arguments(t, ctx)
}
