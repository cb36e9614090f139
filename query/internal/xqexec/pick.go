package xqexec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// fromEnd reports whether a predicate picks the nth item from the end of its input.
func fromEnd(x *ir.Expr) (n int, ok bool) {
	if l := x.Loop(); l.Reverse {
		return x.Args[1].Integer()
	} else if l.Size != nil && x.Args[1].Refers(l.Size) {
		return 1, true
	}
	return 0, false
}

// nthFromEnd tests the predicates before that one from the end, and so only as far as it
// must. Otherwise preceding-sibling::a[f(.)][1] would be quadratic.
func (c *Compiler) nthFromEnd(x *ir.Expr, n int) xqref.Thunk {
	var passes func(xdm.Item) bool
	for x = x.Args[0]; x.Op == ir.OpSelect && !x.Loop().Positional(); x = x.Args[0] {
		cell, holds, later := c.Cell(x.Loop().Item), c.test(x.Args[1]), passes
		passes = func(it xdm.Item) bool {
			cell.Set(xdm.One(it))
			return holds() && (later == nil || later(it))
		}
	}
	input := c.Compile(x)
	return func() xdm.Sequence {
		items, left := input(), n
		for i := items.Len() - 1; i >= 0 && left > 0; i-- {
			if c.Spend(1); passes == nil || passes(items.At(i)) {
				if left--; left == 0 {
					return xdm.One(items.At(i))
				}
			}
		}
		return xdm.Sequence{}
	}
}

// nthSibling keeps each node that is the nth of those in its input with the same parent.
func (c *Compiler) nthSibling(x *ir.Expr, sink Sink) Stream {
	n, _ := x.Args[1].Integer()
	seen := map[xdm.NodeRef]int{}
	run := c.Stream(x.Args[0], func(it xdm.Item) bool {
		parent, _ := it.Node().Parent()
		seen[parent]++
		return seen[parent] != n || sink(it)
	})
	return func() bool {
		if len(seen) > 0 {
			seen = map[xdm.NodeRef]int{}
		}
		return run()
	}
}

// isIndexed reports whether a predicate has one value for all items, which may be a position.
func isIndexed(x *ir.Expr) bool {
	l := x.Loop()
	return l.Numeric && l.Position == nil && !x.Args[1].Uses(l.Item)
}

// indexed picks an item without a look at the others.
func (c *Compiler) indexed(x *ir.Expr) xqref.Thunk {
	if n, ok := fromEnd(x); ok && x.Args[0].Op == ir.OpSelect {
		return c.nthFromEnd(x, n)
	}
	input, predicate, size := c.Compile(x.Args[0]), c.Compile(x.Args[1]), c.Cell(x.Loop().Size)
	return func() xdm.Sequence {
		items := input()
		if items.IsEmpty() {
			return items
		}
		size.SetInteger(items.Len())
		value := predicate()
		if c.At = x.Offset; value.Len() != 1 || !value.First().Type().IsNumeric() {
			if value.EffectiveBoolean() {
				return items
			}
			return xdm.Sequence{}
		}
		position, exact := value.First().Int64()
		if f := value.First().Float64(); !exact && f >= 1 && f <= float64(items.Len()) {
			position = int64(f)
		}
		switch n := int(position); {
		case position < 1 || position > int64(items.Len()) || !xqref.Keeps(value, n):
			return xdm.Sequence{}
		case x.Loop().Reverse:
			return xdm.One(items.At(items.Len() - n))
		default:
			return xdm.One(items.At(n - 1))
		}
	}
}
