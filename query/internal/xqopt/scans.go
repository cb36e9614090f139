package xqopt

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/optimize"
	"github.com/xcask/xcask/query/internal/xdm"
)

// makeScan gathers steps and predicates into the longest paths that the operators of
// XPath 1.0 can take, with their column tests, skipping and indexes.
func makeScan(x *ir.Expr) *ir.Expr {
	switch {
	case x.Op != ir.OpAxis && x.Op != ir.OpSlash && x.Op != ir.OpSelect && x.Op != ir.OpCombine:
		return x
	case isPlain(x, ir.OpSlash):
		return scanSlash(x)
	}
	start := x
	for len(start.Args) > 0 {
		start = start.Args[0]
	}
	if v, ok := start.Detail.(*ir.Var); ok && start.Op == ir.OpVar && v.Type.Occurs == xdm.ExactlyOne && isNodes(x) &&
		(translator{Loop: &ir.Loop{Item: v}}).nodes(x) != nil {
		return scanFrom(x, v)
	}
	if isPlain(x, ir.OpSelect) && (translator{Loop: x.Loop()}).condition(x.Args[1]) != nil {
		return pushIntoScan(x)
	}
	return x
}

// scanFrom makes a scan of an expression that starts from the one node in v. If it needs only
// that node's root, the scan starts there, and so can be hoisted out of the loop over v.
func scanFrom(x *ir.Expr, v *ir.Var) *ir.Expr {
	root := &ir.Var{Name: ".", Type: xdm.SequenceType{Item: xdm.XSNode}}
	body := ir.Rewrite(clone(x), func(y *ir.Expr) *ir.Expr {
		if y.Op == ir.OpTreeRoot && y.Args[0].Refers(v) {
			return root.Ref(y.Offset)
		}
		return y
	})
	if !body.Uses(v) {
		return scan(ir.Node(ir.OpTreeRoot, x.Offset, nil, v.Ref(x.Offset)), root, body)
	}
	body, item := renamed(x, v)
	return scan(v.Ref(x.Offset), item, body)
}

// scan returns input/body, or nil if the body cannot be translated.
func scan(input *ir.Expr, item *ir.Var, body *ir.Expr) *ir.Expr {
	d := &ir.Scan{Loop: ir.Loop{Item: item}}
	if d.Plan = (translator{Loop: &d.Loop}).nodes(body); d.Plan == nil {
		return nil
	}
	return ir.Node(ir.OpScan, body.Offset, d, input, withoutScans(body))
}

// withoutScans leaves what the reference evaluator knows, for constructed nodes.
func withoutScans(x *ir.Expr) *ir.Expr {
	if x.Op == ir.OpScan {
		return ir.Node(ir.OpSlash, x.Offset, &ir.Loop{Item: x.Loop().Item}, withoutScans(x.Args[0]), x.Args[1])
	}
	for i, arg := range x.Args {
		x.Args[i] = withoutScans(arg)
	}
	return x
}

func scanSlash(x *ir.Expr) *ir.Expr {
	input, body, item := x.Args[0], x.Args[1], x.Loop().Item
	switch {
	case input.Op == ir.OpVar && input.StaticType().Occurs == xdm.ExactlyOne && isNodes(input) && startsWithScan(body, true):
		return substitute(body, item, input)
	case body.Op == ir.OpScan && body.Args[0].Refers(item):
		if input.Op == ir.OpScan {
			longer := ir.Node(ir.OpSlash, x.Offset, &ir.Loop{Item: body.Loop().Item}, input.Args[1], body.Args[1])
			if joined := scan(input.Args[0], input.Loop().Item, longer); joined != nil {
				return joined
			}
		}
		return scan(input, body.Loop().Item, body.Args[1])
	case body.Op == ir.OpSelect && startsWithScan(body, false) && !body.Args[1].Uses(item):
		// A predicate that stays behind then sees the nodes of the whole path.
		return body.With(scanSlash(x.With(input, body.Args[0])), body.Args[1])
	case picksChild(body, item):
		return ir.Node(ir.OpNthSibling, body.Offset, nil, scanSlash(x.With(input, body.Args[0])), body.Args[1])
	}
	return x
}

// picksChild reports whether x is like a[f(.)][1], where f does not look at the parent in v.
func picksChild(x *ir.Expr, v *ir.Var) bool {
	if x.Op != ir.OpSelect || !startsWithScan(x.Args[0], false) {
		return false
	}
	if _, ok := x.Args[1].Integer(); !ok {
		return false
	}
	for x = x.Args[0]; x.Op == ir.OpSelect; x = x.Args[0] {
		if x.Args[1].Uses(v) {
			return false
		}
	}
	plan := x.Detail.(*ir.Scan).Plan
	return x.Args[0].Refers(v) && plan.Op == ir.OpPath && isOneStep(plan) && plan.Steps[0].GoesDownOne()
}

// startsWithScan reports whether x is a scan, with any number of predicates on it.
func startsWithScan(x *ir.Expr, positional bool) bool {
	for x.Op == ir.OpSelect && (positional || !x.Loop().Positional()) {
		x = x.Args[0]
	}
	return x.Op == ir.OpScan
}

// pushIntoScan moves a predicate that cannot fail ahead of those that are left behind a scan.
func pushIntoScan(x *ir.Expr) *ir.Expr {
	switch input := x.Args[0]; {
	case !startsWithScan(input, false):
	case input.Op == ir.OpSelect:
		return input.With(pushIntoScan(x.With(input.Args[0], x.Args[1])), input.Args[1])
	default:
		if longer := scan(input.Args[0], input.Loop().Item, x.With(input.Args[1], x.Args[1])); longer != nil {
			return longer
		}
	}
	return x
}

// planScan optimizes the plan of a scan as that of any XPath.
func planScan(x *ir.Expr) *ir.Expr {
	if d, ok := x.Detail.(*ir.Scan); ok {
		d.Plan = optimize.Plan(d.Plan)
	}
	return x
}
