package xqopt

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
)

// pushWhere makes a predicate on the input of a "for" of each conjunct of a "where" that
// can get there, and a predicate of its own of each conjunct of a predicate.
func pushWhere(x *ir.Expr) *ir.Expr {
	if isPlain(x, ir.OpSelect) && x.Args[1].Op == ir.OpAll {
		input := x.Args[0]
		for _, c := range conjuncts(x.Args[1]) {
			input = selection(input, x.Loop().Item, c)
		}
		return input
	}
	if x.Op != ir.OpFLWOR {
		return x
	}
	var clauses []*ir.Expr
	for _, c := range x.Args {
		if c.Op != ir.OpWhere {
			clauses = append(clauses, c)
			continue
		}
		for _, condition := range conjuncts(c.Args[0]) {
			clauses = place(clauses, c.With(condition))
		}
	}
	if first := clauses[0]; len(clauses) == 2 && isSimpleFor(first) && clauses[1].Refers(first.Loop().Item) {
		return first.Args[0]
	}
	return x.With(clauses...)
}

// maxConjuncts bounds the height that splitting adds to a plan.
const maxConjuncts = 32

func conjuncts(x *ir.Expr) (parts []*ir.Expr) {
	if x.Op != ir.OpAll || len(x.Args) > maxConjuncts {
		return []*ir.Expr{x}
	}
	for _, arg := range x.Args {
		parts = append(parts, conjuncts(arg)...)
	}
	return parts
}

func isSimpleFor(c *ir.Expr) bool { return isPlain(c, ir.OpFor) && !c.Loop().AllowingEmpty }

// selection keeps the items of input for which, as v, a condition holds.
func selection(input *ir.Expr, v *ir.Var, condition *ir.Expr) *ir.Expr {
	condition, item := renamed(condition, v)
	return ir.Node(ir.OpSelect, condition.Offset, &ir.Loop{Item: item}, input, condition)
}

// place adds a "where" to the clauses, as early as it can stand.
func place(clauses []*ir.Expr, where *ir.Expr) []*ir.Expr {
	condition, at := where.Args[0], len(clauses)
	for safe := isSafeCondition(condition); at > 0; at-- {
		c := clauses[at-1]
		guards := c.Op == ir.OpFor || c.Op == ir.OpWhere
		if c.Op == ir.OpGroupBy || c.Op == ir.OpCount || guards && !safe || condition.Uses(c.Binds()...) {
			break
		}
	}
	if at > 0 && isSimpleFor(clauses[at-1]) {
		loop := clauses[at-1]
		loop.Args[0] = selection(loop.Args[0], loop.Loop().Item, condition)
		return clauses
	}
	return slices.Insert(clauses, at, where)
}
