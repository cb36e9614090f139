package xqlower

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqsyntax"
	"github.com/xcask/xcask/query/syntax"
)

var oneInteger = xdm.SequenceType{Item: xdm.XSInteger}

func (l *lowerer) contextItem(at int) *ir.Expr {
	if l.focus == nil {
		return ir.Node(ir.OpFail, at, &ir.Failure{Code: "XPDY0002", Message: "a function has no context item; pass the node as an argument"})
	}
	return l.focus.Item.Ref(at)
}

// place returns position(), or last().
func (l *lowerer) place(at int, last bool) *ir.Expr {
	switch {
	case l.focus == nil:
		return l.contextItem(at)
	case l.focus.Position == only: // one, but only where there is a context item
		return ir.CallBuiltin("count", at, l.contextItem(at))
	case last && l.focus.Size == nil:
		l.focus.Size = &ir.Var{Name: "last", Type: oneInteger}
	case !last && l.focus.Position == nil:
		l.focus.Position = &ir.Var{Name: "position", Type: oneInteger}
	}
	if last {
		return l.focus.Size.Ref(at)
	}
	return l.focus.Position.Ref(at)
}

func itemOf(input *ir.Expr) xdm.SequenceType { return xdm.SequenceType{Item: input.StaticType().Item} }

// loop lowers body with each item of input as the focus.
func (l *lowerer) loop(op ir.Op, at int, input *ir.Expr, body xqsyntax.Expr) *ir.Expr {
	defer l.restore(l.scope)
	l.focus = &ir.Loop{Item: &ir.Var{Name: ".", Type: itemOf(input)}}
	if op == ir.OpSlash {
		l.focus.Item.Type.Item = xdm.XSNode
	}
	return ir.Node(op, at, l.focus, input, l.expr(body))
}

func (l *lowerer) selection(input *ir.Expr, predicate xqsyntax.Expr, reverse bool) *ir.Expr {
	x := l.loop(ir.OpSelect, predicate.Offset(), input, predicate)
	t, loop := x.Args[1].StaticType().Item, x.Loop()
	loop.Numeric = t.IsNumeric() || t == xdm.XSAnyAtomic || t == xdm.XSItem
	loop.Reverse = reverse && loop.Positional()
	return x
}

func (l *lowerer) step(s *xqsyntax.Step) *ir.Expr {
	step, at := &ir.AxisStep{Axis: s.Axis, Text: l.text[s.Offset():s.End]}, s.Offset()
	switch {
	case s.Test.Kind != xqsyntax.Principal:
		step.Test = *l.kindTest(&s.Test)
	case s.Axis == syntax.Attribute:
		step.Test, step.Automatic = l.nameTest(*s.Test.Name, xdm.AttributeNode)
	default:
		step.Test, step.Automatic = l.nameTest(*s.Test.Name, xdm.ElementNode)
	}
	x := ir.Node(ir.OpAxis, at, step, l.contextItem(at))
	if full := step.Test; full.Never || full.Element != nil { // more than a kind and a name
		step.Test.Never, step.Test.Element = false, nil
		v := &ir.Var{Name: ".", Type: itemOf(x)}
		check := &ir.TypeCheck{SequenceType: xdm.SequenceType{Item: xdm.XSNode, Node: &full}}
		x = ir.Node(ir.OpSelect, at, &ir.Loop{Item: v}, x, ir.Node(ir.OpInstanceOf, at, check, v.Ref(at)))
	}
	for _, predicate := range s.Predicates {
		x = l.selection(x, predicate, s.Axis.Reverse())
	}
	return x
}
