package xqopt

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// makeJoins finds the sequences that a loop searches again and again, by comparing a key
// of each item with something that changes. Such a search can use an index.
func makeJoins(m *ir.Module, root *ir.Expr) *ir.Expr {
	n := newNesting(m, root)
	n.visit = func(x *ir.Expr, depth int) *ir.Expr {
		if isPlain(x, ir.OpSelect) {
			x = n.join(x, depth)
		}
		if isPlain(x, ir.OpSelect) {
			x = n.joinOnParameter(x, depth)
		}
		return n.descend(x, depth)
	}
	return n.visit(root, n.top)
}

// joinOnParameter is for a function that searches what it is given. Its callers often
// give it the same each time, which the operator finds out.
func (n *nesting) joinOnParameter(x *ir.Expr, depth int) *ir.Expr {
	start := x
	for start.Op == ir.OpSelect || start.Op == ir.OpScan {
		start = start.Args[0]
	}
	v, ok := start.Detail.(*ir.Var)
	if !ok || !slices.ContainsFunc(n.module.Functions, func(f *ir.UserFunction) bool { return slices.Contains(f.Params, v) }) {
		return x
	}
	n.levels[v]--
	defer func() { n.levels[v]++ }()
	return n.join(x, depth)
}

func (n *nesting) join(x *ir.Expr, depth int) *ir.Expr {
	var changing []*ir.Expr // the selections above the invariant input, innermost first
	input := x
	for ; !n.isInvariant(input, depth); input = input.Args[0] {
		if !isPlain(input, ir.OpSelect) {
			return x
		}
		changing = slices.Insert(changing, 0, input)
	}
	var (
		join       *ir.Join
		key, probe *ir.Expr
	)
	for _, s := range changing {
		op, k, p := n.joinCondition(s.Args[1], s.Loop().Item, depth)
		if k != nil && (join == nil || join.Op != xdm.OpEq && op == xdm.OpEq) {
			whole := len(changing) == 1 && s.Args[1].Op == ir.OpGeneralCompare
			join, key, probe = &ir.Join{Loop: *s.Loop(), Op: op, Whole: whole}, clone(k), clone(p)
		}
	}
	if join == nil {
		return x
	}
	predicate := ir.Node(ir.OpAll, x.Offset, nil)
	for _, s := range changing {
		predicate.Args = append(predicate.Args, substitute(s.Args[1], s.Loop().Item, join.Item.Ref(s.Offset)))
	}
	return ir.Node(ir.OpJoin, x.Offset, join, input, predicate, key, probe)
}

// joinCondition takes x apart as "key op probe", or returns no key. A join has its
// condition twice, so conditions that could hold many more joins are left alone.
func (n *nesting) joinCondition(x *ir.Expr, item *ir.Var, depth int) (op xdm.Comparison, key, probe *ir.Expr) {
	if x.Op != ir.OpGeneralCompare && x.Op != ir.OpValueCompare || size(x) > maxInlined {
		return 0, nil, nil
	}
	if op, key, probe = x.Detail.(xdm.Comparison), x.Args[0], x.Args[1]; probe.Uses(item) {
		op, key, probe = op.Swap(), probe, key
	}
	if op == xdm.OpNe || !key.Uses(item) || probe.Uses(item) || !n.isInvariant(key, depth, item) || nests(x) {
		return 0, nil, nil
	}
	return op, key, probe
}

// nests reports whether x has a selection within the predicate of another.
func nests(x *ir.Expr) bool {
	isSelect := func(y *ir.Expr) bool { return y.Op == ir.OpSelect }
	return x.Contains(func(y *ir.Expr) bool { return isSelect(y) && y.Args[1].Contains(isSelect) })
}
