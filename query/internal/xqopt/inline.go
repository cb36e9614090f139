package xqopt

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
)

// inline puts the values of variables in their place where that costs nothing, so that
// later passes see them. It also makes one FLWOR of two where one returns the other.
func inline(x *ir.Expr) *ir.Expr {
	if g, ok := x.Detail.(*ir.Global); ok && (g.Value.Op == ir.OpItem || g.Value.Op == ir.OpExternal) {
		return clone(g.Value)
	}
	if x.Op != ir.OpFLWOR {
		return x
	}
	last := len(x.Args) - 1
	if inner := x.Args[last]; inner.Op == ir.OpFLWOR && !slices.ContainsFunc(inner.Args, seesAllTuples) {
		x.Args = slices.Concat(x.Args[:last], inner.Args)
	}
	for i := len(x.Args) - 2; i >= 0; i-- {
		if c, later := x.Args[i], x.Args[i+1:]; c.Op == ir.OpLet && isWorthInlining(c, x.Args[:i], later) {
			for j := range later {
				later[j] = substitute(later[j], c.Detail.(*ir.Var), c.Args[0])
			}
			x.Args = slices.Delete(x.Args, i, i+1)
		}
	}
	if len(x.Args) == 1 {
		return x.Args[0]
	}
	return x
}

// maxGrowth bounds the nodes of a path that is copied for each use, and maxInlined those
// of a value that is moved, so that neither the size nor the height of a plan runs away.
const maxGrowth, maxInlined = 16, 256

func size(x *ir.Expr) (n int) {
	ir.Walk(x, func(*ir.Expr) { n++ })
	return n
}

func isWorthInlining(let *ir.Expr, earlier, later []*ir.Expr) bool {
	value := let.Args[0]
	if value.Op == ir.OpVar || value.Op == ir.OpItem || value.Op == ir.OpExternal {
		return true
	}
	switch usesIn(later, let.Detail.(*ir.Var)) {
	case 0:
		return isSafe(value)
	case 1:
		return size(value) <= maxInlined && !constructs(value)
	}
	// A few steps down from a loop's variable let a condition on them move into the loop's input.
	return size(value) <= maxGrowth && isSafe(value) && len(value.FreeVars()) == 1 && slices.ContainsFunc(earlier, func(c *ir.Expr) bool {
		return c.Op == ir.OpFor && goesDown(value, c.Loop().Item)
	}) && slices.ContainsFunc(later, func(c *ir.Expr) bool { return c.Op == ir.OpWhere && c.Uses(let.Detail.(*ir.Var)) })
}

// usesIn counts the references to v in clauses or operands. One that may be evaluated
// again and again, or whose errors are caught, counts as two.
func usesIn(xs []*ir.Expr, v *ir.Var) (n int) {
	weight := 1
	for _, x := range xs {
		switch {
		case x.Refers(v):
			n += weight
		case x.Op == ir.OpTry:
			n += 2 * min(usesIn(x.Args, v), 1)
		case x.Loop() != nil:
			n += weight*usesIn(x.Args[:1], v) + 2*min(usesIn(x.Args[1:], v), 1)
		default:
			n += weight * usesIn(x.Args, v)
		}
		if n > 1 {
			return 2
		}
		if x.Op == ir.OpFor || x.Op == ir.OpGroupBy {
			weight = 2
		}
	}
	return n
}
