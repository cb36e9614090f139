package exec

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// sharedOperand returns the node-set that is all t sees of its context, if t is
// made of functions of scalars, and many context nodes are likely to lead to one
// node, as with normalize-space(..). Otherwise it returns nil.
func sharedOperand(t *ir.Expr) *ir.Expr {
	for t.Op == ir.OpCall && t.Row().Scalar != nil {
		i := slices.IndexFunc(t.Args, isVarying)
		if i < 0 || slices.ContainsFunc(t.Args[i+1:], isVarying) {
			return nil
		}
		if t = t.Args[i]; t.Op == ir.OpPath && t.Args[0].Op == ir.OpContext && !t.Steps[0].Axis.Downward() && !fallsBack(t) {
			return t
		}
	}
	return nil
}

func isVarying(t *ir.Expr) bool { return t.Op != ir.OpConstant }

// replaced returns a copy of t with another expression for its sharedOperand.
func replaced(t, operand, with *ir.Expr) *ir.Expr {
	if t == operand {
		return with
	}
	clone, i := *t, slices.IndexFunc(t.Args, isVarying)
	clone.Args = slices.Clone(t.Args)
	clone.Args[i] = replaced(t.Args[i], operand, with)
	return clone.Derive()
}

// viaOperand computes t once for consecutive context nodes whose operand begins with the same node.
func (e *Engine) viaOperand(t, operand *ir.Expr, ctx nodeset.Set) Scalar {
	rel, all := e.Relate(operand, ctx)
	ofNode := e.compute(replaced(t, operand, ir.Context()), all)
	ofNothing := e.compute(replaced(t, operand, ir.Constant(xdm.String(""))), nil)
	var (
		last  = structure.Node{Path: xdm.NoPath}
		value xdm.Value
	)
	return func(f xdm.Focus) xdm.Value {
		l := rel(f.Node.Node)
		if l.Len() == 0 {
			return ofNothing(f)
		}
		if n := l.At(0); n != last {
			last, value = n, ofNode(xdm.FocusOn(n))
		}
		return value
	}
}
