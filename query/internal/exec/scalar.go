package exec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A Scalar gives the value of an expression for each node of the set it was prepared for.
type Scalar func(xdm.Focus) xdm.Value

func always(v xdm.Value) Scalar { return func(xdm.Focus) xdm.Value { return v } }

// Scalar prepares t for the nodes of ctx. A node-set gives the string value of its first node.
func (e *Engine) Scalar(t *ir.Expr, ctx nodeset.Set) Scalar {
	switch {
	case t.Needs.Only(ir.NeedsName):
		return e.compute(t, ctx)
	case t.Needs == ir.NeedsGlobal:
		return always(e.compute(t, nodeset.Anywhere())(xdm.Focus{}))
	case t.Hoistable() && !ctx.IsDocuments():
		return e.perDocument(t, e.DocumentsOf(ctx))
	case t.Type == xdm.BooleanType && !t.Positional():
		holds := e.truth(t, ctx)
		return func(f xdm.Focus) xdm.Value { return xdm.Boolean(holds(f)) }
	}
	return e.compute(t, ctx)
}

func (e *Engine) perDocument(t *ir.Expr, docs nodeset.Set) Scalar {
	value := e.Scalar(t, docs)
	if docs.IsSingle() {
		return always(value(xdm.FocusOn(docs[0].Node(0))))
	}
	values := nodeset.NewTable[xdm.Value](docs)
	return func(f xdm.Focus) xdm.Value {
		doc := xdm.DocumentAt(e.DocumentOf(f.Node.Node)).Node
		v := values.Of(doc)
		if v.Type() == xdm.NodeSetType {
			*v = value(xdm.FocusOn(doc))
		}
		return *v
	}
}

// truth is Scalar for the boolean value of t.
func (e *Engine) truth(t *ir.Expr, ctx nodeset.Set) func(xdm.Focus) bool {
	switch {
	case t.Needs == ir.NeedsGlobal && t.Type == xdm.NodeSetType:
		holds := len(e.having(t, nodeset.Anywhere(), nil)) > 0
		return func(xdm.Focus) bool { return holds }
	case t.Positional() || t.Needs.Only(ir.NeedsName) || t.Needs == ir.NeedsGlobal:
		value := e.Scalar(t, ctx)
		return func(f xdm.Focus) bool { return value(f).Boolean() }
	}
	passed := nodeset.Finder{Set: e.Filter(t, ctx)}
	return func(f xdm.Focus) bool { return passed.Has(f.Node.Node) }
}

// number is Scalar for the numeric value of t.
func (e *Engine) number(t *ir.Expr, ctx nodeset.Set) func(xdm.Focus) float64 {
	if t.Type != xdm.NodeSetType || t.Hoistable() {
		value := e.Scalar(t, ctx)
		return func(f xdm.Focus) float64 { return value(f).Number() }
	}
	first := e.first(t, ctx)
	return func(f xdm.Focus) float64 {
		if l := first(f.Node.Node); l.Len() > 0 {
			return e.NumberOf(l.At(0))
		}
		return xdm.String("").Number()
	}
}

func prepareAll[F any](terms []*ir.Expr, ctx nodeset.Set, prepare func(*ir.Expr, nodeset.Set) F) []F {
	prepared := make([]F, len(terms))
	for i, t := range terms {
		prepared[i] = prepare(t, ctx)
	}
	return prepared
}

// compute is Scalar for the outermost operation of t, done node by node.
func (e *Engine) compute(t *ir.Expr, ctx nodeset.Set) Scalar {
	if operand := sharedOperand(t); operand != nil && !ctx.IsSingle() {
		return e.viaOperand(t, operand, ctx)
	}
	if t.Type != xdm.NodeSetType {
		return e.operatorFor(t).(valueOperator).value(t, ctx)
	}
	first := e.first(t, ctx)
	return func(f xdm.Focus) xdm.Value {
		if l := first(f.Node.Node); l.Len() > 0 {
			return xdm.String(e.StringOf(l.At(0)))
		}
		return xdm.String("")
	}
}
