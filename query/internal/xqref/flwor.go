package xqref

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A tuple has the values of the variables that the clauses so far have bound.
type tuple []xdm.Sequence

// A clause maps all tuples to new ones. It calls enter before it evaluates anything for a tuple.
type clause func(tuples []tuple, enter func(tuple)) []tuple

func (s *Scope) flwor(x *ir.Expr) Thunk {
	last := len(x.Args) - 1
	clauses, bound, result := make([]clause, last), make([][]*Cell, last+1), s.Compile(x.Args[last])
	for i, c := range x.Args[:last] {
		if clauses[i], bound[i+1] = s.clause(c), s.Cells(c.Binds()); c.Op != ir.OpGroupBy {
			bound[i+1] = slices.Concat(bound[i], bound[i+1])
		}
	}
	enter := func(cells []*Cell) func(tuple) {
		return func(t tuple) {
			s.Spend(len(t))
			for i, cell := range cells {
				cell.Set(t[i])
			}
		}
	}
	return func() xdm.Sequence {
		tuples := []tuple{nil}
		for i, c := range clauses {
			tuples = c(tuples, enter(bound[i]))
		}
		var all xdm.Builder
		for _, t := range tuples {
			enter(bound[last])(t)
			all.AddAll(result())
		}
		return all.Sequence()
	}
}

func (t tuple) with(values ...xdm.Sequence) tuple { return slices.Concat(t, values) }

func integer(n int) xdm.Sequence { return xdm.One(xdm.NewInteger(int64(n))) }

func (s *Scope) clause(x *ir.Expr) clause {
	switch x.Op {
	case ir.OpGroupBy:
		return s.groupBy(x)
	case ir.OpOrderBy:
		return s.orderBy(x)
	}
	extend := s.extension(x)
	return func(tuples []tuple, enter func(tuple)) (out []tuple) {
		for i, t := range tuples {
			enter(t)
			out = extend(out, t, i)
		}
		return out
	}
}

// extension compiles a clause that appends what comes of each tuple by itself.
func (s *Scope) extension(x *ir.Expr) func(out []tuple, t tuple, index int) []tuple {
	switch x.Op {
	case ir.OpCount:
		return func(out []tuple, t tuple, index int) []tuple { return append(out, t.with(integer(index+1))) }
	case ir.OpWhere:
		holds := s.Condition(x.Args[0])
		return func(out []tuple, t tuple, _ int) []tuple {
			if holds() {
				return append(out, t)
			}
			return out
		}
	case ir.OpLet:
		value := s.Compile(x.Args[0])
		return func(out []tuple, t tuple, _ int) []tuple { return append(out, t.with(value())) }
	}
	input, width := s.Compile(x.Args[0]), len(x.Binds())
	return func(out []tuple, t tuple, _ int) []tuple {
		items := input()
		if items.IsEmpty() && x.Loop().AllowingEmpty {
			return append(out, t.with(items, integer(0))[:len(t)+width])
		}
		s.At = x.Offset
		xdm.CheckItemCount(len(out) + min(items.Len(), xdm.MaxItems+1))
		for i, it := range items.All() {
			s.Spend(1)
			out = append(out, t.with(xdm.One(it), integer(i+1))[:len(t)+width])
		}
		return out
	}
}

// Key compiles a key of "group by" or "order by": an atom or absent, and never untyped.
func (s *Scope) Key(x *ir.Expr) func() xdm.Item {
	m, value := s.Machine, s.Compile(x)
	return func() xdm.Item {
		v := value()
		m.At = x.Offset
		it := v.OptionalAtom("a key to group or order by")
		if it.Type() == xdm.XSUntypedAtomic {
			return xdm.NewString(it.String())
		}
		return it
	}
}

func (s *Scope) keys(xs []*ir.Expr) func() []xdm.Item {
	var keys []func() xdm.Item
	for _, x := range xs {
		keys = append(keys, s.Key(x))
	}
	return func() (values []xdm.Item) {
		for _, key := range keys {
			values = append(values, key())
		}
		return values
	}
}

// groupBy gives the groups in the order of their first tuples.
func (s *Scope) groupBy(x *ir.Expr) clause {
	n := len(x.Detail.(*ir.Grouping).Keys)
	keys, operands := s.keys(x.Args[:n]), s.CompileAll(x.Args[n:])
	type group struct {
		keys   []xdm.Item
		values []xdm.Builder
	}
	return func(tuples []tuple, enter func(tuple)) (out []tuple) {
		var groups []group
		for _, t := range tuples {
			enter(t)
			s.Spend(len(groups))
			k := keys()
			i := slices.IndexFunc(groups, func(g group) bool { return slices.EqualFunc(g.keys, k, xdm.SameValue) })
			if i < 0 {
				i, groups = len(groups), append(groups, group{k, make([]xdm.Builder, len(operands))})
			}
			for j, operand := range operands {
				groups[i].values[j].AddAll(operand())
			}
		}
		for _, g := range groups {
			var t tuple
			for _, k := range g.keys {
				t = append(t, xdm.One(k))
			}
			for _, all := range g.values {
				t = append(t, all.Sequence())
			}
			out = append(out, t)
		}
		return out
	}
}

// CompareKeys orders two values of a key. NaN stands next to the empty sequence.
func CompareKeys(k ir.SortKey, a, b xdm.Item) (order int) {
	rank := func(it xdm.Item) int {
		if it.IsAbsent() {
			return 0
		} else if it.IsNaN() {
			return 1
		}
		return 2
	}
	if r, t := rank(a), rank(b); r == 2 && t == 2 {
		order = xdm.Order(a, b)
	} else if order = cmp.Compare(r, t); k.EmptyGreatest {
		order = -order
	}
	if k.Descending {
		return -order
	}
	return order
}

// CheckKey raises an error unless a value of a key can be ordered against the first one.
func CheckKey(first *xdm.Item, it xdm.Item) {
	if first.IsAbsent() {
		*first = it
	} else if !it.IsAbsent() {
		xdm.Order(*first, it)
	}
}

// orderBy is always stable.
func (s *Scope) orderBy(x *ir.Expr) clause {
	keys, directions := s.keys(x.Args), x.Detail.(*ir.Ordering).Keys
	type row struct {
		keys []xdm.Item
		tuple
	}
	return func(tuples []tuple, enter func(tuple)) (out []tuple) {
		rows, firsts := make([]row, len(tuples)), make([]xdm.Item, len(directions))
		for i, t := range tuples {
			enter(t)
			rows[i] = row{keys(), t}
			for j, key := range rows[i].keys {
				s.At = x.Args[j].Offset
				CheckKey(&firsts[j], key)
			}
		}
		slices.SortStableFunc(rows, func(a, b row) (order int) {
			s.Spend(1)
			for i := 0; i < len(directions) && order == 0; i++ {
				order = CompareKeys(directions[i], a.keys[i], b.keys[i])
			}
			return order
		})
		for _, r := range rows {
			out = append(out, r.tuple)
		}
		return out
	}
}
