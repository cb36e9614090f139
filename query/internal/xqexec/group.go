package xqexec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// distinct streams distinct-values().
func (c *Compiler) distinct(x *ir.Expr, sink Sink) Stream {
	var seen numbering
	m := c.Machine
	run := c.Stream(x.Args[0], func(it xdm.Item) bool {
		m.At, it = x.Offset, it.Atomize()
		_, added := seen.add(it)
		return !added || sink(it)
	})
	return func() bool {
		seen = numbering{}
		return run()
	}
}

// A grouper is "group by". It holds the keys of each group, and what its folds make of it.
type grouper struct {
	*xqref.Machine
	offset int
	keys   []func() xdm.Item
	folds  []*fold
	cells  []*xqref.Cell // of the keys, then of the folds

	current []xdm.Item
	// Each key numbers its values, and each but the first the pairs of that number and
	// the one that the keys before it have given. The last number is the group's.
	values []numbering
	pairs  []map[[2]int32]int32
	groups []xdm.Item // the keys of each, if there are several
}

func (c *Compiler) newGrouper(x *ir.Expr) *grouper {
	d := x.Detail.(*ir.Grouping)
	g := &grouper{Machine: c.Machine, offset: x.Offset, cells: c.Cells(x.Binds()), current: make([]xdm.Item, len(d.Keys))}
	for _, key := range x.Args[:len(d.Keys)] {
		g.keys = append(g.keys, c.Key(key))
	}
	for i, f := range d.Folds {
		g.folds = append(g.folds, c.newFold(f.Function, max(f.Offset, x.Offset), x.Args[len(d.Keys)+i]))
	}
	return g
}

func (g *grouper) reset() {
	g.values, g.pairs, g.groups = make([]numbering, len(g.keys)), make([]map[[2]int32]int32, len(g.keys)), nil
	for i := 1; i < len(g.keys); i++ {
		g.pairs[i] = map[[2]int32]int32{}
	}
	for _, f := range g.folds {
		f.reset()
	}
}

func (g *grouper) add() bool {
	group, added := 0, false
	for i, key := range g.keys {
		g.current[i] = key()
		value, first := g.values[i].add(g.current[i])
		if i == 0 {
			group, added = value, first
			continue
		}
		pair := [2]int32{int32(group), int32(value)}
		n, known := g.pairs[i][pair]
		if !known {
			n = int32(len(g.pairs[i]))
			g.pairs[i][pair] = n
		}
		group, added = int(n), !known
	}
	if added {
		g.At = g.offset
		xdm.CheckItemCount((group + 1) * len(g.cells))
		if len(g.keys) > 1 {
			for i, key := range g.current {
				g.groups = append(g.groups, g.values[i].detach(key))
			}
		}
	}
	for _, f := range g.folds {
		f.add(group, added)
	}
	return true
}

func (g *grouper) emit(next Stream) bool {
	n := len(g.keys)
	if n == 1 {
		g.groups = g.values[0].atoms
	}
	for group := range len(g.groups) / n {
		for i, key := range g.groups[group*n:][:n] {
			g.cells[i].Set(xdm.One(key))
		}
		for i, f := range g.folds {
			g.cells[n+i].Set(f.result(group))
		}
		if g.Spend(len(g.cells)); !next() {
			return false
		}
	}
	return true
}
