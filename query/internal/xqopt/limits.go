package xqopt

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// limitSort tells "order by" when only its first tuples can reach the result.
func limitSort(x *ir.Expr) *ir.Expr {
	if n, ok := x.Demand(); ok && x.Args[0].Op == ir.OpFLWOR {
		clauses := x.Args[0].Args
		if last := len(clauses) - 1; ir.AtLeastOne(clauses[last].StaticType()) {
			limit(clauses[:last], n)
		}
	}
	if x.Op != ir.OpFLWOR {
		return x
	}
	for i, c := range x.Args[:len(x.Args)-1] {
		if next := x.Args[i+1]; c.Op == ir.OpCount && next.Op == ir.OpWhere {
			if n, ok := next.Args[0].UpperBound(c.Detail.(*ir.Var)); ok {
				limit(x.Args[:i], n)
			}
		}
	}
	return x
}

// limit says that only n of the tuples that come out of some clauses matter.
func limit(clauses []*ir.Expr, n int) {
	for _, c := range slices.Backward(clauses) {
		if c.Op == ir.OpOrderBy && n <= xdm.MaxItems {
			c.Detail = &ir.Ordering{Keys: c.Detail.(*ir.Ordering).Keys, Limit: max(n, 1)}
		}
		if c.Op != ir.OpLet && c.Op != ir.OpCount {
			return
		}
	}
}
