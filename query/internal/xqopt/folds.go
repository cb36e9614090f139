package xqopt

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// foldGroups has "group by" work out the aggregates of its groups as the tuples come, and
// keep only the variables that are still used then. Memory then grows with the groups.
func foldGroups(x *ir.Expr) *ir.Expr {
	if x.Op != ir.OpFLWOR {
		return x
	}
	for i, c := range slices.Backward(x.Args) {
		if c.Op != ir.OpGroupBy {
			continue
		}
		g, later, distinct := c.Detail.(*ir.Grouping), x.Args[i+1:], distinctNodes(x.Args[:i])
		for j := range later {
			later[j] = ir.Rewrite(later[j], func(y *ir.Expr) *ir.Expr { return foldAggregate(y, c, distinct) })
		}
		for j, f := range slices.Backward(g.Folds) {
			if !anyUses(later, f.Var) {
				g.Folds, c.Args = slices.Delete(g.Folds, j, j+1), slices.Delete(c.Args, len(g.Keys)+j, len(g.Keys)+j+1)
			}
		}
	}
	return x
}

// distinctNodes returns a variable that has another node in each tuple, in document order, or nil.
func distinctNodes(clauses []*ir.Expr) (v *ir.Var) {
	for _, c := range clauses {
		switch {
		case c.Op == ir.OpFor && v == nil && isOrdered(c.Args[0]):
			v = c.Loop().Item
		case c.Op != ir.OpLet && c.Op != ir.OpWhere && c.Op != ir.OpCount:
			return nil
		}
	}
	return v
}

func isOrdered(x *ir.Expr) bool {
	for x.Op == ir.OpSelect {
		x = x.Args[0]
	}
	return isNodes(x) && (x.Op == ir.OpSlash || x.Op == ir.OpAxis || x.Op == ir.OpCombine || x.IsBuiltin("collection"))
}

// foldAggregate moves x into a clause, if x aggregates over one of its variables.
func foldAggregate(x, clause *ir.Expr, distinct *ir.Var) *ir.Expr {
	if !x.IsBuiltin("count", "sum", "avg", "min", "max") || len(x.Args) != 1 {
		return x
	}
	function, operand := x.Detail.(ir.Builtin).Name, x.Args[0]
	if function == "count" && operand.IsBuiltin("distinct-values") && len(operand.Args) == 1 {
		function, operand = ir.CountDistinct, operand.Args[0]
	}
	g, free := clause.Detail.(*ir.Grouping), operand.FreeVars()
	i := slices.IndexFunc(g.Folds, func(f ir.Fold) bool { return f.Function == "" && len(free) == 1 && f.Var == free[0] })
	if i < 0 || constructs(operand) {
		return x
	}
	each := clause.Args[len(g.Keys)+i]
	if ok, _ := distributes(operand, free[0], each.Refers(distinct)); !ok {
		return x
	}
	result := &ir.Var{Name: free[0].Name, Type: x.StaticType()}
	g.Folds = append(g.Folds, ir.Fold{Var: result, Function: function, Offset: x.Offset})
	clause.Args = append(clause.Args, substitute(operand, free[0], each))
	return ir.Node(ir.OpFolded, x.Offset, result)
}

// distributes reports whether x for all of a group is x for each of its tuples, joined.
// distinct says that v has other nodes in each tuple, and still that x has.
func distributes(x *ir.Expr, v *ir.Var, distinct bool) (ok, still bool) {
	if x.Refers(v) {
		return true, distinct
	}
	var input *ir.Expr
	rest := x.Args[min(1, len(x.Args)):]
	switch {
	case x.Op == ir.OpFLWOR && isPlain(x.Args[0], ir.OpFor) && !x.Args[0].Loop().AllowingEmpty && !slices.ContainsFunc(rest, seesAllTuples):
		input = x.Args[0].Args[0]
	case isPlain(x, ir.OpSlash), isPlain(x, ir.OpMap), isPlain(x, ir.OpSelect), x.IsBuiltin("data"):
		input = x.Args[0]
	default:
		return false, false
	}
	if ok, distinct = distributes(input, v, distinct); !ok || anyUses(rest, v) {
		return false, false
	}
	if t := x.StaticType().Item; x.Op == ir.OpSlash && (t == xdm.XSNode || t == xdm.XSItem) { // which drops duplicates
		ok = distinct && goesDown(x.Args[1], x.Loop().Item)
		return ok, ok
	}
	return true, distinct && x.Op == ir.OpSelect
}

func seesAllTuples(clause *ir.Expr) bool {
	return clause.Op == ir.OpGroupBy || clause.Op == ir.OpOrderBy || clause.Op == ir.OpCount
}
