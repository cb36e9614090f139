package exec

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/scan"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// compareOp evaluates comparisons.
type compareOp struct{ *Engine }

func (e compareOp) keep(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	if test, ok := e.asValueTest(t, ctx); ok {
		return e.havingValue(t.Args[0], ctx, test)
	}
	if count := t.Args[0]; count.Calls(syntax.FnCount) && count.Args[0].Shallow() && !fallsBack(count) && count.Local(false) &&
		t.Args[1].Op == ir.OpConstant && t.Args[1].Type == xdm.NumberType {
		return e.inBatches(ctx, func(batch nodeset.Set) nodeset.Set {
			return countOp(e).keepByCount(count.Args[0], batch, t.Ops[0], t.Args[1].Value.Number())
		})
	}
	return e.filterEach(t, ctx)
}

func (e compareOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	if t.Args[0].Type != xdm.NodeSetType || !t.Args[1].Known() || t.Needs == ir.NeedsGlobal {
		return a.arguments(t, ctx)
	}
	r := a.Owned(t.Args[0], ctx)
	if t.Ops[0] == syntax.Equal && t.Args[1].Type == xdm.StringType {
		a.Lookup(r)
	} else {
		a.Values(r, r.Access())
	}
	return footprint.Reach{}
}

// asValueTest reports whether t asks for a node of args[0] that passes a test
// which is the same for all of ctx.
func (e compareOp) asValueTest(t *ir.Expr, ctx nodeset.Set) (scan.ValueTest, bool) {
	if t.Args[0].Type != xdm.NodeSetType || !t.Args[1].Hoistable() {
		return scan.ValueTest{}, false
	}
	op, other, scope := t.Ops[0], t.Args[1], nodeset.Anywhere()
	if other.Needs&ir.NeedsDocument != 0 {
		if scope = e.DocumentsOf(ctx); !scope.IsSingle() {
			return scan.ValueTest{}, false
		}
	}
	if other.Type != xdm.NodeSetType {
		return scan.ComparingWith(op, e.Scalar(other, scope)(xdm.FocusOn(scope[0].Node(0)))), true
	}
	return e.scanner.ComparingWithAny(op, e.Nodes(other, scope)), true
}

func (e compareOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	op, left, right := t.Ops[0], t.Args[0], t.Args[1]
	if left.Type != xdm.NodeSetType && right.Type != xdm.NodeSetType {
		return e.compareScalars(op, left, right, ctx)
	}
	if left.Type != xdm.NodeSetType {
		op, left, right = op.Mirror(), right, left
	}
	p := e.newProber()
	lefts, _ := e.relateUnordered(left, ctx)
	if right.Type != xdm.NodeSetType {
		value := e.Scalar(right, ctx)
		return func(f xdm.Focus) xdm.Value {
			v := value(f)
			return xdm.Boolean(e.someList(lefts, f, func(l nodeset.List) bool { return p.some(l, op, v) }))
		}
	}
	rights, _ := e.relateUnordered(right, ctx)
	return func(f xdm.Focus) xdm.Value {
		return xdm.Boolean(e.someList(lefts, f, func(a nodeset.List) bool {
			return e.someList(rights, f, func(b nodeset.List) bool { return p.somePair(a, op, b) })
		}))
	}
}

// someList reports whether a relation gives the context node a list that is not empty and passes.
func (e compareOp) someList(rels []nodeset.Relation, f xdm.Focus, passes func(nodeset.List) bool) bool {
	e.Spend(len(rels))
	for _, rel := range rels {
		if l := rel(f.Node.Node); l.Len() > 0 && passes(l) {
			return true
		}
	}
	return false
}

func (e compareOp) compareScalars(op syntax.Op, left, right *ir.Expr, ctx nodeset.Set) Scalar {
	var a Scalar
	switch {
	case op <= syntax.NotEqual && right.Type == xdm.StringType && streams(left, ctx):
		return e.testText(column.Equal+column.Op(op-syntax.Equal), left, right, ctx)
	case left.Calls(syntax.FnStringLength) && streams(left.Args[0], ctx) && right.Needs == 0:
		a = lengthOp(e).length(left.Args[0], ctx, right.Value.Number())
	default:
		a = e.Scalar(left, ctx)
	}
	b := e.Scalar(right, ctx)
	return func(f xdm.Focus) xdm.Value {
		x, y := a(f), b(f)
		e.Spend(min(textSize(x), textSize(y)) / xdm.BytesPerUnit)
		return xdm.Boolean(xdm.CompareValues(op, x, y))
	}
}

func textSize(v xdm.Value) int {
	if v.Type() != xdm.StringType {
		return 0
	}
	return len(v.String())
}

// amongOp tests values against a list of strings.
type amongOp struct{ *Engine }

func (e amongOp) keep(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	return e.havingValue(t.Args[0], ctx, scan.ValueTest{Words: t.Words})
}

func (e amongOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	passed := nodeset.Finder{Set: e.keep(t, ctx)}
	return func(f xdm.Focus) xdm.Value { return xdm.Boolean(passed.Has(f.Node.Node)) }
}

func (e amongOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	a.Lookup(a.Owned(t.Args[0], ctx))
	return footprint.Reach{}
}
