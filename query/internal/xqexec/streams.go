package xqexec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// each gives a sink the items of a sequence.
func (c *Compiler) each(s xdm.Sequence, sink Sink) bool {
	if s.Len() <= 1 {
		c.Spend(0)
		return s.IsEmpty() || sink(s.First())
	}
	if set := asSet(s); set != nil && !set.walked {
		return set.walk(sink)
	}
	for i := range s.Len() {
		if c.Spend(0); !sink(s.At(i)) {
			return false
		}
	}
	return true
}

// collect makes a value of a stream.
func (c *Compiler) collect(x *ir.Expr, compile func(Sink) Stream) xqref.Thunk {
	var all holder
	m, tooMany := c.Machine, leastItems(x) > xdm.MaxItems
	run := compile(func(it xdm.Item) bool {
		m.At = x.Offset
		all.add(it)
		return true
	})
	return func() xdm.Sequence {
		if tooMany {
			c.refuseToHold(x)
		}
		all = holder{}
		run()
		return all.Sequence()
	}
}

// withFirst compiles x by its definition, with no more than n items of its first operand.
func (c *Compiler) withFirst(x *ir.Expr, n int) xqref.Thunk {
	var first holder
	run := c.Stream(x.Args[0], func(it xdm.Item) bool {
		first.add(it)
		return first.Len() < n
	})
	if c.given == nil {
		c.given = map[*ir.Expr]xqref.Thunk{}
	}
	defer delete(c.given, x.Args[0])
	c.given[x.Args[0]] = func() xdm.Sequence {
		first = holder{}
		run()
		return first.Sequence()
	}
	if x.Op == ir.OpSelect && isIndexed(x) {
		return c.indexed(x)
	}
	return c.Define(x)
}

// loop binds each item of the input of x in turn, and runs body.
func (c *Compiler) loop(x *ir.Expr, body Stream) Stream {
	m, focus, index, size := c.Machine, c.Focus(x.Loop()), 0, 0
	sink := func(it xdm.Item) bool {
		if x.Op == ir.OpSlash && !it.IsNode() {
			m.At = x.Offset
			xqref.CheckPathInput(it)
		}
		focus.Set(it, index, size)
		index++
		return body()
	}
	if l := x.Loop(); l.Size != nil || l.Reverse {
		input := c.Compile(x.Args[0])
		return func() bool {
			items := input()
			index, size = 0, items.Len()
			return c.each(items, sink)
		}
	}
	run := c.Stream(x.Args[0], sink)
	if !x.Loop().AllowingEmpty {
		return func() bool {
			index = 0
			return run()
		}
	}
	return func() bool {
		index = 0
		if more := run(); index > 0 {
			return more
		}
		focus.Item.Set(xdm.Sequence{})
		focus.Position.SetInteger(0)
		return body()
	}
}

func (c *Compiler) selection(x *ir.Expr, sink Sink) Stream {
	l := *x.Loop()
	item := c.Cell(l.Item)
	var keeps func() bool
	if l.Numeric {
		if l.Position == nil {
			l.Position = new(ir.Var)
		}
		predicate, position := c.Compile(x.Args[1]), c.Cell(l.Position)
		keeps = func() bool {
			value := predicate()
			n, _ := position.Value.First().Int64()
			c.At = x.Offset
			return xqref.Keeps(value, int(n))
		}
	} else {
		keeps = c.test(x.Args[1])
	}
	return c.loop(ir.Node(x.Op, x.Offset, &l, x.Args...), func() bool {
		it := item.Value.First()
		return !keeps() || sink(it)
	})
}

func (c *Compiler) sequence(x *ir.Expr, sink Sink) Stream {
	parts := make([]Stream, len(x.Args))
	for i, arg := range x.Args {
		parts[i] = c.Stream(arg, sink)
	}
	return func() bool {
		for _, part := range parts {
			if !part() {
				return false
			}
		}
		return true
	}
}

func (c *Compiler) conditional(x *ir.Expr, sink Sink) Stream {
	branch, values := c.Branch(x), make([]Stream, len(x.Args))
	for i, arg := range x.Args {
		if i%2 == 1 || i == len(x.Args)-1 {
			values[i] = c.Stream(arg, sink)
		}
	}
	return func() bool { return values[branch()]() }
}
