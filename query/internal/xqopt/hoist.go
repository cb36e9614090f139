package xqopt

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
)

// A nesting goes down a plan, and knows in how many loops each variable is bound.
type nesting struct {
	module *ir.Module
	levels map[*ir.Var]int
	top    int // the depth of the root
	// visit rewrites an expression that lies in so many loops.
	visit func(x *ir.Expr, depth int) *ir.Expr
}

// newNesting starts at a root. The documents are a loop around a query that uses the
// context item, and its calls are one around a function.
func newNesting(m *ir.Module, root *ir.Expr) *nesting {
	n := &nesting{module: m, levels: map[*ir.Var]int{m.Context: 1}}
	if i := slices.IndexFunc(m.Functions, func(f *ir.UserFunction) bool { return f.Body == root }); i >= 0 {
		for _, param := range m.Functions[i].Params {
			n.levels[param] = 2
		}
		n.top = 2
	} else if m.NeedsContext(root) {
		n.top = 1
	}
	return n
}

// level returns the depth of the innermost loop that x depends on, the ignored variables aside.
func (n *nesting) level(x *ir.Expr, ignored ...*ir.Var) (level int) {
	for _, d := range n.module.Dependencies(x, ignored...) {
		own := n.levels[d.Var]
		if d.RootOnly && own > n.top { // the document seldom changes from one turn to the next
			own--
		}
		level = max(level, own)
	}
	return level
}

// isInvariant reports whether x is the same in each turn of the loop at a depth.
func (n *nesting) isInvariant(x *ir.Expr, depth int, ignored ...*ir.Var) bool {
	return depth > 0 && n.level(x, ignored...) < depth && !constructs(x)
}

// descend visits the operands of x.
func (n *nesting) descend(x *ir.Expr, depth int) *ir.Expr {
	bind := func(x *ir.Expr, depth int) {
		for _, v := range x.Binds() {
			n.levels[v] = depth
		}
	}
	if x.Op != ir.OpFLWOR {
		bind(x, depth+1)
	}
	for i, arg := range x.Args {
		switch {
		case x.Op == ir.OpScan && i == 1:
		case x.Op == ir.OpFLWOR && i < len(x.Args)-1:
			if n.descend(arg, depth); arg.Op == ir.OpFor {
				depth++
			}
			bind(arg, depth)
		case x.Op == ir.OpJoin && i == 3: // the probe
			x.Args[i] = n.visit(arg, depth)
		case i > 0 && (x.Loop() != nil || x.Op == ir.OpTry):
			x.Args[i] = n.visit(arg, depth+1)
		default:
			x.Args[i] = n.visit(arg, depth)
		}
	}
	return x
}

// hoist has each largest expression that does not change within its loop evaluated once.
// That happens where it stands, when it is first needed, so no guard is passed.
func hoist(m *ir.Module, root *ir.Expr) *ir.Expr {
	n := newNesting(m, root)
	n.visit = func(x *ir.Expr, depth int) *ir.Expr {
		if len(x.Args) == 0 || !n.isInvariant(x, depth) {
			return n.descend(x, depth)
		}
		return ir.Node(ir.OpOnce, x.Offset, nil, n.descend(x, n.level(x)))
	}
	return n.visit(root, n.top)
}
