package xqlower

import (
	"fmt"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqsyntax"
)

func (l *lowerer) expr(x xqsyntax.Expr) *ir.Expr {
	at := x.Offset()
	switch x := x.(type) {
	case *xqsyntax.Literal:
		return literal(x)
	case *xqsyntax.Variable:
		return l.variable(x.Name)
	case *xqsyntax.ContextItem:
		return l.contextItem(at)
	case *xqsyntax.Root:
		return ir.Node(ir.OpTreeRoot, at, nil, l.contextItem(at))
	case *xqsyntax.Call:
		return l.call(x.Name, l.exprs(x.Args))
	case *xqsyntax.Operation:
		return l.operation(x)
	case *xqsyntax.TypeOperation:
		return l.typeOperation(x)
	case *xqsyntax.Step:
		return l.step(x)
	case *xqsyntax.Filter:
		return l.selection(l.expr(x.Input), x.Predicate, false)
	case *xqsyntax.If:
		return ir.Node(ir.OpIf, at, nil, l.expr(x.Condition), l.expr(x.Then), l.expr(x.Else))
	case *xqsyntax.Quantified:
		return l.quantified(x)
	case *xqsyntax.Switch:
		return l.switchExpr(x)
	case *xqsyntax.Try:
		return l.try(x)
	case *xqsyntax.FLWOR:
		return l.flwor(x)
	case *xqsyntax.Constructor:
		return l.constructor(x)
	case *xqsyntax.Interpolation:
		parts := l.exprs(x.Parts)
		for i, part := range parts {
			parts[i] = ir.CallBuiltin("string-join", at, part, item(at, xdm.NewString(" ")))
		}
		return ir.CallBuiltin("string-join", at, ir.Node(ir.OpSequence, at, nil, parts...))
	}
	panic(fmt.Sprintf("xqlower: no plan for %T", x))
}

func (l *lowerer) exprs(xs []xqsyntax.Expr) []*ir.Expr {
	plans := make([]*ir.Expr, len(xs))
	for i, x := range xs {
		plans[i] = l.expr(x)
	}
	return plans
}

func item(at int, it xdm.Item) *ir.Expr { return ir.Node(ir.OpItem, at, ir.Literal{Item: it}) }

func literal(x *xqsyntax.Literal) *ir.Expr {
	types := [...]xdm.TypeCode{
		xqsyntax.String: xdm.XSString, xqsyntax.Integer: xdm.XSInteger, xqsyntax.Decimal: xdm.XSDecimal, xqsyntax.Double: xdm.XSDouble,
	}
	var it xdm.Item
	if err := xdm.Try(func() { it = xdm.Cast(xdm.NewString(x.Text), types[x.Kind], nil) }); err != nil {
		fail(x, err.Code, "%s", err.Message)
	}
	return item(x.Offset(), it)
}

var operators = [...]struct {
	spelling string
	op       ir.Op
	detail   ir.Detail
}{
	{",", ir.OpSequence, nil}, {"or", ir.OpAny, nil}, {"and", ir.OpAll, nil}, {"to", ir.OpRange, nil},
	{"=", ir.OpGeneralCompare, xdm.OpEq}, {"!=", ir.OpGeneralCompare, xdm.OpNe}, {"<", ir.OpGeneralCompare, xdm.OpLt},
	{"<=", ir.OpGeneralCompare, xdm.OpLe}, {">", ir.OpGeneralCompare, xdm.OpGt}, {">=", ir.OpGeneralCompare, xdm.OpGe},
	{"eq", ir.OpValueCompare, xdm.OpEq}, {"ne", ir.OpValueCompare, xdm.OpNe}, {"lt", ir.OpValueCompare, xdm.OpLt},
	{"le", ir.OpValueCompare, xdm.OpLe}, {"gt", ir.OpValueCompare, xdm.OpGt}, {"ge", ir.OpValueCompare, xdm.OpGe},
	{"is", ir.OpNodeCompare, xdm.OpEq}, {"<<", ir.OpNodeCompare, xdm.OpLt}, {">>", ir.OpNodeCompare, xdm.OpGt},
	{"+", ir.OpCalculate, xdm.OpAdd}, {"-", ir.OpCalculate, xdm.OpSubtract}, {"*", ir.OpCalculate, xdm.OpMultiply},
	{"div", ir.OpCalculate, xdm.OpDivide}, {"idiv", ir.OpCalculate, xdm.OpIntegerDivide}, {"mod", ir.OpCalculate, xdm.OpModulo},
	{"|", ir.OpCombine, ir.SetOperator("|")}, {"intersect", ir.OpCombine, ir.SetOperator("intersect")},
	{"except", ir.OpCombine, ir.SetOperator("except")},
}

func (l *lowerer) operation(x *xqsyntax.Operation) *ir.Expr {
	switch at := x.Offset(); {
	case x.Op == "/":
		return l.loop(ir.OpSlash, at, l.expr(x.Operands[0]), x.Operands[1])
	case x.Op == "!":
		return l.loop(ir.OpMap, at, l.expr(x.Operands[0]), x.Operands[1])
	case x.Op == "||":
		return ir.CallBuiltin("concat", at, l.exprs(x.Operands)...)
	case x.Op == "," && len(x.Operands) == 1:
		return l.expr(x.Operands[0])
	}
	for _, o := range operators {
		if o.spelling != x.Op {
			continue
		}
		if o.op == ir.OpCalculate && len(x.Operands) == 1 {
			o.op = ir.OpSign
		}
		return ir.Node(o.op, x.Offset(), o.detail, l.exprs(x.Operands)...)
	}
	panic("xqlower: no plan for the operator " + x.Op)
}

func (l *lowerer) typeOperation(x *xqsyntax.TypeOperation) *ir.Expr {
	operand, at := l.expr(x.Operand), x.Offset()
	switch x.Op {
	case "instance":
		return ir.Node(ir.OpInstanceOf, at, &ir.TypeCheck{SequenceType: l.sequenceType(x.Type)}, operand)
	case "treat":
		return ir.Node(ir.OpAssert, at, &ir.TypeCheck{SequenceType: l.sequenceType(x.Type), Code: "XPDY0050", What: "the operand of treat"}, operand)
	}
	cast := &ir.Cast{To: l.atomicType(*x.Type.Atomic, "XQST0052"), Optional: x.Type.Optional, Prefixes: l.prefixes}
	if cast.To.IsAbstract() {
		fail(x.Type.Atomic, "XPST0080", "nothing can be cast to %s", cast.To)
	}
	if x.Op == "castable" {
		return ir.Node(ir.OpCastable, at, cast, operand)
	}
	return ir.Node(ir.OpCast, at, cast, operand)
}

// switchExpr binds the operand to a variable, and tests it in a conditional.
func (l *lowerer) switchExpr(x *xqsyntax.Switch) *ir.Expr {
	operand, at := l.expr(x.Operand), x.Offset()
	v := &ir.Var{Name: "$switch", Type: operand.StaticType()}
	var branches []*ir.Expr
	for _, c := range x.Cases {
		var tests []*ir.Expr
		for _, value := range c.Values {
			tests = append(tests, ir.Node(ir.OpSameValue, value.Offset(), nil, v.Ref(at), l.expr(value)))
		}
		for _, t := range c.Types {
			tests = append(tests, ir.Node(ir.OpInstanceOf, at, &ir.TypeCheck{SequenceType: l.sequenceType(t)}, v.Ref(at)))
		}
		if tests != nil {
			branches = append(branches, ir.Node(ir.OpAny, at, nil, tests...))
		}
		outer := l.scope
		if c.Variable != nil {
			l.locals = append(l.locals, local{l.variableKey(*c.Variable), v})
		}
		branches = append(branches, l.expr(c.Return))
		l.restore(outer)
	}
	return ir.Node(ir.OpFLWOR, at, nil, ir.Node(ir.OpLet, at, v, operand), ir.Node(ir.OpIf, at, nil, branches...))
}

func (l *lowerer) try(x *xqsyntax.Try) *ir.Expr {
	var catches ir.Catches
	args, outer := []*ir.Expr{l.expr(x.Body)}, l.scope
	bind := func(name string, t xdm.TypeCode) *ir.Var {
		return l.bind(xqsyntax.Name{Braced: true, URI: xdm.ErrorNamespace, Local: name}, xdm.SequenceType{Item: t})
	}
	for _, c := range x.Catches {
		catch := ir.Catch{Code: bind("code", xdm.XSQName), Description: bind("description", xdm.XSString), Value: bind("value", xdm.XSItem)}
		catch.Value.Type, l.catching = ir.AnySequence, true
		for _, n := range c.Codes {
			test := xdm.NodeTest{Local: n.Local, AnyLocal: n.Local == xqsyntax.Wildcard, AnyURI: n.Prefix == xqsyntax.Wildcard}
			if !test.AnyURI {
				test.URI = l.libraryName(n, "").URI
			}
			catch.Codes = append(catch.Codes, test)
		}
		catches, args = append(catches, catch), append(args, l.expr(c.Body))
		l.restore(outer)
	}
	return ir.Node(ir.OpTry, x.Offset(), catches, args...)
}
