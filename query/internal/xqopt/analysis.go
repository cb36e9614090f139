package xqopt

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// clone copies the nodes of x. The copy binds the same variables.
func clone(x *ir.Expr) *ir.Expr {
	y := x.With(slices.Clone(x.Args)...)
	for i, arg := range y.Args {
		y.Args[i] = clone(arg)
	}
	if scan, ok := x.Detail.(*ir.Scan); ok {
		y.Detail = new(*scan)
	}
	return y
}

// substitute puts a copy of value in the place of each reference to v.
func substitute(x *ir.Expr, v *ir.Var, value *ir.Expr) *ir.Expr {
	return ir.Rewrite(x, func(y *ir.Expr) *ir.Expr {
		switch {
		case !y.Refers(v):
			return y
		case value.Op == ir.OpVar:
			return value.Detail.(*ir.Var).Ref(y.Offset)
		}
		return clone(value)
	})
}

// renamed returns x with a new variable in the place of v, and that variable.
func renamed(x *ir.Expr, v *ir.Var) (*ir.Expr, *ir.Var) {
	other := &ir.Var{Name: ".", Type: v.Type}
	return substitute(x, v, other.Ref(x.Offset)), other
}

func anyUses(xs []*ir.Expr, vars ...*ir.Var) bool {
	return slices.ContainsFunc(xs, func(x *ir.Expr) bool { return x.Uses(vars...) })
}

// constructs reports whether each evaluation of x may make new nodes.
func constructs(x *ir.Expr) bool {
	return x.Reaches(func(y *ir.Expr) bool { return y.Op == ir.OpConstruct || y.IsBuiltin("analyze-string") })
}

func isNodes(x *ir.Expr) bool { return x.StaticType().Item == xdm.XSNode }

// isText reports whether x has only nodes and strings, which all compare as strings.
func isText(x *ir.Expr) bool {
	t := x.StaticType().Item
	return t == xdm.XSNode || t == xdm.XSString || t == xdm.XSUntypedAtomic
}

// isPlain reports whether a loop does the same with each item, wherever it stands.
func isPlain(x *ir.Expr, op ir.Op) bool { return x.Op == op && !x.Loop().Positional() }

// isSafe reports whether x is sure to raise no error.
func isSafe(x *ir.Expr) bool {
	switch {
	case x.Op == ir.OpAll, x.Op == ir.OpAny, x.IsBuiltin("not", "boolean"):
		return all(x.Args, isSafeCondition)
	case x.Op == ir.OpSelect:
		return isSafe(x.Args[0]) && (x.Args[1].Op == ir.OpItem || isSafeCondition(x.Args[1]))
	case x.Op == ir.OpAxis, x.Op == ir.OpSlash, x.Op == ir.OpCombine:
		return all(x.Args, isNodes) && all(x.Args, isSafe)
	case x.Op == ir.OpGeneralCompare:
		return all(x.Args, isText) && all(x.Args, isSafe)
	case x.Op == ir.OpItem, x.Op == ir.OpExternal, x.Op == ir.OpVar, x.Op == ir.OpSequence, x.Op == ir.OpCastable,
		x.Op == ir.OpInstanceOf, x.IsBuiltin("count", "exists", "empty", "true", "false"):
		return all(x.Args, isSafe)
	}
	return false
}

func isSafeCondition(x *ir.Expr) bool {
	t := x.StaticType()
	return (t.Item == xdm.XSNode || t.Item == xdm.XSBoolean && ir.AtMostOne(t)) && isSafe(x)
}

func all(xs []*ir.Expr, test func(*ir.Expr) bool) bool {
	return !slices.ContainsFunc(xs, func(x *ir.Expr) bool { return !test(x) })
}

// goesDown reports whether x is steps to children or attributes of the node in v. They
// lead from different nodes to different nodes.
func goesDown(x *ir.Expr, v *ir.Var) bool {
	switch x.Op {
	case ir.OpAxis:
		axis := x.Detail.(*ir.AxisStep).Axis
		return (axis == syntax.Child || axis == syntax.Attribute) && x.Args[0].Refers(v)
	case ir.OpSelect:
		return goesDown(x.Args[0], v)
	case ir.OpSlash:
		return goesDown(x.Args[0], v) && goesDown(x.Args[1], x.Loop().Item)
	}
	return x.Refers(v)
}
