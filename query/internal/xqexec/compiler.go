// Package xqexec runs the optimized plan of an XQuery. Items and tuples stream from one
// operator to the next, and paths go to the operators of package exec. What has no
// operator here gets its definition from package xqref, with fast operands.
package xqexec

import (
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// A Sink takes an item, and reports whether it wants more.
type Sink func(xdm.Item) bool

// A Stream gives its sink the items of an expression, and returns false as soon as that
// does. It is tied to the sink when it is compiled, so that running it allocates nothing.
type Stream func() bool

// A Compiler prepares expressions of one scope.
type Compiler struct {
	*xqref.Scope
	engine *exec.Engine // nil for the reference evaluator alone
	stored *xdm.Tree
	// given has operands that an operator has compiled in its own way.
	given map[*ir.Expr]xqref.Thunk
}

// New returns a compiler for the body of a module. stored is the tree of the engine's nodes.
func New(m *xqref.Machine, engine *exec.Engine, stored *xdm.Tree) *Compiler {
	var newest *Compiler
	m.Override = func(s *xqref.Scope) func(*ir.Expr) xqref.Thunk {
		newest = &Compiler{Scope: s, engine: engine, stored: stored}
		return newest.value
	}
	m.NewScope()
	return newest
}

// Reference returns a compiler that uses no fast operator.
func Reference(m *xqref.Machine) *Compiler { return &Compiler{Scope: m.NewScope()} }

// value compiles x for a user that wants all of it.
func (c *Compiler) value(x *ir.Expr) xqref.Thunk {
	if given := c.given[x]; given != nil {
		return given
	}
	if n, ok := x.Demand(); ok && (isStreamed(x.Args[0]) || x.Op == ir.OpSelect && !isIndexed(x)) {
		return c.withFirst(x, n)
	}
	switch {
	case x.Op == ir.OpScan:
		return c.newScan(x).value
	case x.Op == ir.OpJoin:
		return c.newJoin(x).value
	case x.Op == ir.OpOnce:
		return c.once(x)
	case x.Op == ir.OpFolded:
		return c.folded(x)
	case x.Op == ir.OpTreeRoot:
		return c.treeRoot(x)
	case x.Op == ir.OpCombine:
		return c.combine(x)
	case x.Op == ir.OpSlash && !isStreamed(x):
		return c.path(x)
	case x.Op == ir.OpSelect && isIndexed(x):
		return c.indexed(x)
	case isCondition(x):
		holds := c.test(x)
		return func() xdm.Sequence { return xqref.Boolean(holds()) }
	case x.IsBuiltin("count"):
		count := c.Count(x.Args[0])
		return func() xdm.Sequence { return integer(count()) }
	case x.IsBuiltin("sum", "avg", "min", "max") && len(x.Args) == 1 && isStreamed(x.Args[0]):
		return c.aggregate(x)
	case isStreamed(x) && x.Op != ir.OpSequence && x.Op != ir.OpIf:
		return c.collect(x, func(sink Sink) Stream { return c.Stream(x, sink) })
	}
	return c.Define(x)
}

func integer(n int) xdm.Sequence { return xdm.One(xdm.NewInteger(int64(n))) }

// isStreamed reports whether x has an operator that gives its items one by one.
func isStreamed(x *ir.Expr) bool {
	switch x.Op {
	case ir.OpFLWOR, ir.OpMap, ir.OpScan, ir.OpSequence, ir.OpIf, ir.OpNthSibling:
		return true
	case ir.OpSelect:
		_, limited := x.Demand()
		return !limited && !isIndexed(x)
	case ir.OpSlash: // only atoms need no sorting
		return x.Args[1].StaticType().Item.IsAtomic()
	}
	return x.IsBuiltin("distinct-values", "data") && len(x.Args) == 1 && x.Args[0].Op != ir.OpRange
}

// Stream compiles x for a user that takes one item at a time.
func (c *Compiler) Stream(x *ir.Expr, sink Sink) Stream {
	if c.engine == nil || !isStreamed(x) {
		value := c.Compile(x)
		return func() bool { return c.each(value(), sink) }
	}
	switch x.Op {
	case ir.OpFLWOR:
		return c.flwor(x, c.Stream(x.Args[len(x.Args)-1], sink))
	case ir.OpMap, ir.OpSlash:
		return c.loop(x, c.Stream(x.Args[1], sink))
	case ir.OpSelect:
		return c.selection(x, sink)
	case ir.OpNthSibling:
		return c.nthSibling(x, sink)
	case ir.OpScan:
		return c.newScan(x).stream(sink)
	case ir.OpSequence:
		return c.sequence(x, sink)
	case ir.OpIf:
		return c.conditional(x, sink)
	}
	if x.IsBuiltin("data") {
		return c.Stream(x.Args[0], func(it xdm.Item) bool { return sink(it.Atomize()) })
	}
	return c.distinct(x, sink)
}

// Count compiles the number of items of x.
func (c *Compiler) Count(x *ir.Expr) func() int {
	var n int
	var run Stream
	switch {
	case c.engine == nil || !isStreamed(x) || x.Op == ir.OpSequence || x.Op == ir.OpIf:
		value := c.Compile(x)
		return func() int { return value().Len() }
	case x.Op == ir.OpScan:
		return c.newScan(x).count
	case x.Op == ir.OpFLWOR:
		each := c.Count(x.Args[len(x.Args)-1])
		run = c.flwor(x, func() bool {
			if n += each(); n < 0 {
				xdm.Raise(xdm.CodeLimit, "a sequence would have more items than can be counted")
			}
			return true
		})
	default:
		run = c.Stream(x, func(xdm.Item) bool {
			n++
			return true
		})
	}
	return func() int {
		n = 0
		run()
		return n
	}
}
