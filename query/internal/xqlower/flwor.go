package xqlower

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqsyntax"
)

func (l *lowerer) flwor(x *xqsyntax.FLWOR) *ir.Expr {
	defer l.restore(l.scope)
	var clauses []*ir.Expr
	first := len(l.locals)
	for _, c := range x.Clauses {
		switch at := c.Offset(); c := c.(type) {
		case *xqsyntax.For:
			clauses = append(clauses, l.forClause(c)...)
		case *xqsyntax.Let:
			clauses = append(clauses, l.let(c.Name, l.assert(l.expr(c.Value), c.Binding)))
		case *xqsyntax.Where:
			clauses = append(clauses, ir.Node(ir.OpWhere, at, nil, l.expr(c.Condition)))
		case *xqsyntax.Count:
			clauses = append(clauses, ir.Node(ir.OpCount, at, l.bind(c.Name, oneInteger)))
		case *xqsyntax.GroupBy:
			clauses = append(clauses, l.groupBy(c, first)...)
		case *xqsyntax.OrderBy:
			clauses = append(clauses, l.orderBy(c))
		}
	}
	return ir.Node(ir.OpFLWOR, x.Offset(), nil, append(clauses, l.expr(x.Return))...)
}

func (l *lowerer) let(name xqsyntax.Name, value *ir.Expr) *ir.Expr {
	return ir.Node(ir.OpLet, name.Offset(), l.bind(name, value.StaticType()), value)
}

func (l *lowerer) forClause(c *xqsyntax.For) []*ir.Expr {
	input, at := l.expr(c.Value), c.Offset()
	loop := &ir.Loop{Item: l.bind(c.Name, itemOf(input)), AllowingEmpty: c.AllowingEmpty}
	if c.AllowingEmpty {
		loop.Item.Type.Occurs = xdm.ZeroOrOne
	}
	clauses := []*ir.Expr{ir.Node(ir.OpFor, at, loop, input)}
	if c.Type != nil {
		clauses = append(clauses, l.let(c.Name, l.assert(loop.Item.Ref(at), c.Binding)))
	}
	if c.Position != nil {
		if l.variableKey(*c.Position) == l.variableKey(c.Name) {
			fail(c.Position, "XQST0089", "$%s cannot be both the item and its position", c.Name)
		}
		loop.Position = l.bind(*c.Position, oneInteger)
	}
	return clauses
}

// groupBy binds anew each variable of the FLWOR, which are the locals from first on.
func (l *lowerer) groupBy(c *xqsyntax.GroupBy, first int) (clauses []*ir.Expr) {
	for _, k := range c.Keys {
		if k.Value == nil {
			continue
		}
		value := l.expr(k.Value)
		if k.Type != nil {
			value = l.assert(ir.CallBuiltin("data", value.Offset, value), k)
		}
		clauses = append(clauses, l.let(k.Name, value))
	}
	g, old := new(ir.Grouping), slices.Clone(l.locals[first:])
	var operands []*ir.Expr
	rebound := map[key]bool{}
	for _, k := range c.Keys {
		name := l.variableKey(k.Name)
		if !slices.ContainsFunc(old, func(v local) bool { return v.key == name }) {
			fail(k.Name, "XQST0094", "$%s is not a variable of this FLWOR expression, and cannot group it", k.Name)
		}
		if !rebound[name] {
			rebound[name], operands = true, append(operands, l.variable(k.Name))
			g.Keys = append(g.Keys, l.bind(k.Name, xdm.SequenceType{Item: xdm.XSAnyAtomic, Occurs: xdm.ZeroOrOne}))
		}
	}
	for _, v := range slices.Backward(old) {
		if !rebound[v.key] {
			all := &ir.Var{Name: v.Name, Type: xdm.SequenceType{Item: v.Type.Item, Occurs: xdm.ZeroOrMore}}
			rebound[v.key], l.locals = true, append(l.locals, local{v.key, all})
			g.Folds, operands = append(g.Folds, ir.Fold{Var: all}), append(operands, v.Ref(c.Offset()))
		}
	}
	return append(clauses, ir.Node(ir.OpGroupBy, c.Offset(), g, operands...))
}

func (l *lowerer) orderBy(c *xqsyntax.OrderBy) *ir.Expr {
	o := new(ir.Ordering)
	x := ir.Node(ir.OpOrderBy, c.Offset(), o)
	for _, k := range c.Keys {
		o.Keys = append(o.Keys, ir.SortKey{Descending: k.Descending, EmptyGreatest: k.EmptyGreatest})
		x.Args = append(x.Args, l.expr(k.Value))
	}
	return x
}

// quantified asks whether a FLWOR finds a witness, or for "every" no counterexample.
func (l *lowerer) quantified(x *xqsyntax.Quantified) *ir.Expr {
	defer l.restore(l.scope)
	var clauses []*ir.Expr
	for _, b := range x.Bindings {
		clauses = append(clauses, l.forClause(&xqsyntax.For{At: b.Name.At, Binding: b})...)
	}
	condition, test, at := l.expr(x.Satisfies), "exists", x.Offset()
	if x.Every {
		condition, test = ir.CallBuiltin("not", condition.Offset, condition), "empty"
	}
	clauses = append(clauses, ir.Node(ir.OpWhere, at, nil, condition), clauses[0].Loop().Item.Ref(at))
	return ir.CallBuiltin(test, at, ir.Node(ir.OpFLWOR, at, nil, clauses...))
}
