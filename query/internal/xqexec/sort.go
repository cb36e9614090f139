package xqexec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// A sorter is "order by". With a limit it holds about twice as many tuples: whenever they
// fill up it keeps the better half, whose worst then turns most others away by one key.
type sorter struct {
	*xqref.Machine
	*ir.Ordering
	x     *ir.Expr
	keys  []func() xdm.Item
	cells []*xqref.Cell // of the variables that are still used

	firsts []xdm.Item
	rows   []xdm.Item     // the keys of each tuple
	values []xdm.Sequence // its variables
	pruned bool           // the first Limit rows are in order
	held   budget
}

func (c *Compiler) newSorter(flwor *ir.Expr, at int) *sorter {
	x := flwor.Args[at]
	s := &sorter{Machine: c.Machine, Ordering: x.Detail.(*ir.Ordering), x: x, firsts: make([]xdm.Item, len(x.Args))}
	for _, key := range x.Args {
		s.keys = append(s.keys, c.Key(key))
	}
	used := flwor.With(flwor.Args[at+1:]...).FreeVars()
	for _, clause := range flwor.Args[:at] {
		for _, v := range clause.Binds() {
			if slices.Contains(used, v) {
				s.cells = append(s.cells, c.Cell(v))
			}
		}
	}
	return s
}

func (s *sorter) reset() {
	clear(s.firsts)
	s.rows, s.values, s.pruned, s.held = s.rows[:0], s.values[:0], false, budget{}
}

// minPruning keeps a small limit from sorting for every other tuple.
const minPruning = 32

func (s *sorter) add() bool {
	width, start := len(s.keys), len(s.rows)
	tied := s.pruned // with the worst tuple that is kept
	for i, key := range s.keys {
		it := key()
		s.At = s.x.Args[i].Offset
		xqref.CheckKey(&s.firsts[i], it)
		if tied {
			order := compareKeys(s.Keys[i], it, s.rows[(s.Limit-1)*width+i])
			if tied = order == 0; order > 0 || tied && i+1 == width {
				s.rows = s.rows[:start]
				return true
			}
		}
		s.rows = append(s.rows, it)
	}
	s.At = s.x.Offset
	for _, cell := range s.cells {
		if s.values = append(s.values, cell.Value); s.Limit == 0 && cell.Value.Len() == 1 {
			s.held.add(cell.Value.First())
		}
	}
	xdm.CheckItemCount(len(s.rows) + len(s.values))
	if s.Limit > 0 && len(s.rows)/width >= s.Limit+max(s.Limit, minPruning) {
		s.prune()
	}
	return true
}

func compareKeys(k ir.SortKey, a, b xdm.Item) int {
	if a.Type() != xdm.XSString || b.Type() != xdm.XSString {
		return xqref.CompareKeys(k, a, b)
	} else if k.Descending {
		a, b = b, a
	}
	return strings.Compare(a.String(), b.String())
}

// order returns the indexes of the tuples that matter, in order. Ties keep theirs.
func (s *sorter) order() []int32 {
	width := len(s.keys)
	order := make([]int32, len(s.rows)/width)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int {
		s.Spend(0)
		for i, k := range s.Keys {
			if c := compareKeys(k, s.rows[int(a)*width+i], s.rows[int(b)*width+i]); c != 0 {
				return c
			}
		}
		return cmp.Compare(a, b)
	})
	if s.Limit > 0 {
		return order[:min(s.Limit, len(order))]
	}
	return order
}

func (s *sorter) prune() {
	rows, values := make([]xdm.Item, 0, len(s.rows)), make([]xdm.Sequence, 0, len(s.values))
	for _, i := range s.order() {
		rows = append(rows, s.rows[int(i)*len(s.keys):][:len(s.keys)]...)
		values = append(values, s.values[int(i)*len(s.cells):][:len(s.cells)]...)
	}
	s.rows, s.values, s.pruned = rows, values, true
}

func (s *sorter) emit(next Stream) bool {
	for _, row := range s.order() {
		for i, cell := range s.cells {
			cell.Set(s.values[int(row)*len(s.cells)+i])
		}
		if s.Spend(0); !next() {
			return false
		}
	}
	return true
}
