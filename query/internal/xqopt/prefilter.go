package xqopt

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// prefilter lets a scan drop the nodes that a predicate, which it could not take, is sure
// to drop without an error. The predicate stays, to decide on the rest or to refuse it.
func prefilter(m *ir.Module, root *ir.Expr) *ir.Expr {
	n := newNesting(m, root)
	n.visit = func(x *ir.Expr, depth int) *ir.Expr {
		if !isPlain(x, ir.OpSelect) || !startsWithScan(x, false) {
			return n.descend(x, depth)
		}
		input := x
		for input.Op != ir.OpScan {
			input = input.Args[0]
		}
		// For the few nodes below one that a loop has come to, a second test only costs.
		if d := input.Detail.(*ir.Scan); d.Plan.Op == ir.OpPath && n.level(input) <= n.top {
			if test := mayHold(x.Loop(), x.Args[1]); test != nil {
				d.Plan = withPredicate(d.Plan, test)
			}
		}
		return n.descend(x, depth)
	}
	return n.visit(root, n.top)
}

// mayHold returns a condition that is false only where x is, or nil.
func mayHold(loop *ir.Loop, x *ir.Expr) *ir.Expr {
	t := translator{loop, new([]*ir.Expr)}
	test := t.condition(x)
	if test == nil {
		*t.doubts = nil
		test = mayCompare(t, x)
	}
	if test == nil || len(*t.doubts) == 0 {
		return test
	}
	return ir.Or(append(*t.doubts, test)...)
}

// mayCompare is mayHold for nodes against a number. Column tests read a value by XPath 1.0's
// number(), to which 1e3 and INF are NaN like any word. So it drops only values that
// compare the other way.
func mayCompare(t translator, x *ir.Expr) *ir.Expr {
	if x.Op != ir.OpGeneralCompare && x.Op != ir.OpValueCompare {
		return nil
	}
	op, left, right := x.Detail.(xdm.Comparison), x.Args[0], x.Args[1]
	if isNodes(right) {
		op, left, right = op.Swap(), right, left
	}
	number, _ := right.Detail.(ir.Literal)
	nodes := t.nodes(left)
	if x.Op == ir.OpValueCompare && isNodes(left) {
		nodes = t.text(left)
	}
	if nodes == nil || !number.Type().IsNumeric() || op == xdm.OpNe {
		return nil
	}
	is := func(op xdm.Op) *ir.Expr {
		return ir.Compare(op, ir.Context(), ir.Constant(xdm.Number(number.Float64())))
	}
	fails := ir.Or(is(xdm.Less), is(xdm.Greater))
	if op != xdm.OpEq {
		fails = is([...]xdm.Op{xdm.OpLt: xdm.GreaterEqual, xdm.OpLe: xdm.Greater, xdm.OpGt: xdm.LessEqual, xdm.OpGe: xdm.Less}[op])
	}
	switch nodes.Op {
	case ir.OpContext:
		return ir.Not(fails)
	case ir.OpPath:
		return withPredicate(nodes, ir.Not(fails))
	}
	return nil
}
