package xqexec

import (
	"cmp"
	"strings"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// A reducer works out one aggregate for each of many groups, which are numbered from zero.
type reducer interface {
	reset()
	grow()
	// take evaluates the operand, for a group.
	take(group int)
	result(group int) xdm.Sequence
}

// states is a reducer with a state of type T for each group.
type states[T any] struct {
	all     []T
	current *T
	initial T
	run     Stream
	finish  func(*T) xdm.Sequence
}

func (s *states[T]) reset()                        { s.all = s.all[:0] }
func (s *states[T]) grow()                         { s.all = append(s.all, s.initial) }
func (s *states[T]) result(group int) xdm.Sequence { return s.finish(&s.all[group]) }

func (s *states[T]) take(group int) {
	s.current = &s.all[group]
	s.run()
}

// reduce returns a reducer that gives add each item of an operand.
func reduce[T any](c *Compiler, offset int, operand *ir.Expr, add func(*T, xdm.Item), finish func(*T) xdm.Sequence) *states[T] {
	m, s := c.Machine, &states[T]{finish: finish}
	s.run = c.Stream(operand, func(it xdm.Item) bool {
		m.At = offset
		add(s.current, it)
		return true
	})
	return s
}

func (c *Compiler) newReducer(function string, offset int, operand *ir.Expr) reducer {
	switch function {
	case "count":
		count, s := c.Count(operand), &states[int]{finish: func(n *int) xdm.Sequence { return integer(*n) }}
		s.run = func() bool {
			*s.current += count()
			return true
		}
		return s
	case "sum", "avg":
		return reduce(c, offset, operand, func(sum *xdm.Sum, it xdm.Item) { sum.Add(it.Atomize()) }, func(sum *xdm.Sum) xdm.Sequence {
			if function == "avg" {
				return xdm.One(sum.Average())
			} else if sum.Count() == 0 {
				return integer(0)
			}
			return xdm.One(sum.Total())
		})
	case "min", "max":
		s := reduce(c, offset, operand, func(e *xdm.Extreme, it xdm.Item) {
			if it = it.Atomize(); it.Type() == xdm.XSString {
				it = xdm.NewString(strings.Clone(it.String())) // so that no block stays in memory for it
			}
			e.Add(it)
		}, func(e *xdm.Extreme) xdm.Sequence { return xdm.One(e.Result()) })
		s.initial.Max = function == "max"
		return s
	case ir.CountDistinct:
		return reduce(c, offset, operand, func(seen **numbering, it xdm.Item) {
			if *seen == nil {
				*seen = new(numbering)
			}
			(*seen).add(it.Atomize())
		}, func(seen **numbering) xdm.Sequence { return integer(len(cmp.Or(*seen, new(numbering)).atoms)) })
	}
	return c.newGatherer(offset, operand)
}

// newGatherer returns the reducer that keeps all items. The limits hold for all groups together.
func (c *Compiler) newGatherer(offset int, operand *ir.Expr) reducer {
	g := new(gatherer)
	g.states = reduce(c, offset, operand, func(items *xdm.Builder, it xdm.Item) {
		g.held.add(it)
		items.Add(it)
	}, (*xdm.Builder).Sequence)
	return g
}

type gatherer struct {
	*states[xdm.Builder]
	held budget
}

func (g *gatherer) reset() {
	g.states.reset()
	g.held = budget{}
}

// aggregate compiles a call of sum, avg, min or max.
func (c *Compiler) aggregate(x *ir.Expr) xqref.Thunk {
	r := c.newReducer(x.Detail.(ir.Builtin).Name, x.Offset, x.Args[0])
	return func() xdm.Sequence {
		r.reset()
		r.grow()
		r.take(0)
		c.At = x.Offset
		return r.result(0)
	}
}

// A fold is a reducer of "group by". The query may never come to ask for the aggregate
// of some group, so an error waits until it does.
type fold struct {
	*xqref.Machine
	reducer  reducer
	fallible bool
	offset   int
	failures map[int]*xdm.Error
}

func (c *Compiler) newFold(function string, offset int, operand *ir.Expr) *fold {
	fallible := function != "" && (function != "count" || operand.Op != ir.OpVar)
	return &fold{Machine: c.Machine, reducer: c.newReducer(function, offset, operand), fallible: fallible, offset: offset}
}

func (f *fold) reset() {
	f.reducer.reset()
	f.failures = nil
}

func (f *fold) add(group int, added bool) {
	if added {
		f.reducer.grow()
	}
	if !f.fallible {
		f.reducer.take(group)
	} else if len(f.failures) > 0 && f.failures[group] != nil {
		return
	} else if err := f.Try(func() { f.reducer.take(group) }); err != nil {
		if f.failures == nil {
			f.failures = map[int]*xdm.Error{}
		}
		f.failures[group] = err
	}
}

func (f *fold) result(group int) (value xdm.Sequence) {
	if !f.fallible {
		return f.reducer.result(group)
	}
	err := f.failures[group]
	if f.At = f.offset; err == nil {
		err = f.Try(func() { value = f.reducer.result(group) })
	}
	if err != nil {
		return xdm.FromList(failure{err})
	}
	return value
}

// A failure is the value of a fold that raises an error. No aggregate is as long.
type failure struct{ err *xdm.Error }

func (failure) Len() int          { return 2 }
func (f failure) At(int) xdm.Item { panic(f.err) }

func (c *Compiler) folded(x *ir.Expr) xqref.Thunk {
	cell := c.Cell(x.Detail.(*ir.Var))
	return func() xdm.Sequence { return xdm.One(cell.Value.First()) }
}
