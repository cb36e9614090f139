package xqexec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// flwor runs result for each tuple.
func (c *Compiler) flwor(x *ir.Expr, result Stream) Stream {
	return c.pipeline(x, len(x.Args)-1, result)
}

// pipeline compiles the clauses of a FLWOR before end. Each runs next for each tuple that it
// lets through, but for those that must see all tuples first.
func (c *Compiler) pipeline(x *ir.Expr, end int, next Stream) Stream {
	var counters []*int
	started := func(next Stream) Stream {
		if len(counters) == 0 {
			return next
		}
		return func() bool {
			for _, n := range counters {
				*n = 0
			}
			return next()
		}
	}
	for i := end - 1; i >= 0; i-- {
		switch clause, body := x.Args[i], next; clause.Op {
		case ir.OpFor:
			next = c.loop(clause, body)
		case ir.OpLet:
			cell, value := c.Cell(clause.Detail.(*ir.Var)), c.Compile(clause.Args[0])
			next = func() bool {
				cell.Set(value())
				return body()
			}
		case ir.OpWhere:
			holds := c.test(clause.Args[0])
			next = func() bool { return !holds() || body() }
		case ir.OpCount:
			cell, n := c.Cell(clause.Detail.(*ir.Var)), new(int)
			counters = append(counters, n)
			next = func() bool {
				*n++
				cell.SetInteger(*n)
				return body()
			}
		case ir.OpGroupBy:
			return started(c.barrier(x, i, c.newGrouper(clause), body))
		default:
			return started(c.barrier(x, i, c.newSorter(x, i), body))
		}
	}
	return started(next)
}

// A barrier is a clause that takes all tuples before it gives any.
type barrier interface {
	reset()
	add() bool
	emit(next Stream) bool
}

func (c *Compiler) barrier(x *ir.Expr, at int, b barrier, next Stream) Stream {
	fill := c.pipeline(x, at, b.add)
	o, sorts := x.Args[at].Detail.(*ir.Ordering)
	tooMany := sorts && o.Limit == 0 && leastTuples(x.Args[:at]) > xdm.MaxItems
	return func() bool {
		if tooMany {
			c.refuseToHold(x.Args[at])
		}
		b.reset()
		fill()
		return b.emit(next)
	}
}
