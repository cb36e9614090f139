package query

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// applyStages applies predicates that depend on position. all has every node of rel's lists.
func (e *fast) applyStages(rel relation, all set, stages []stage, reverse bool, ctx set) (relation, set) {
	for i := range stages {
		s := &stages[i]
		rel = e.byPosition(rel, all, s, reverse)
		if all = e.collect(rel, ctx); s.filter != nil {
			all = e.filter(s.filter, all)
			rel = e.restrict(rel, all)
		}
	}
	return rel, all
}

func (e *fast) byPosition(rel relation, all set, s *stage, reverse bool) relation {
	if len(all) == 0 {
		return nothing
	}
	span, out := e.positions(s.bounds), newScratch()
	var holds func(focus) bool
	if s.each != nil {
		holds = e.truth(s.each, all)
	}
	return func(n structure.Node) list {
		e.spend(0)
		l := rel(n)
		if l.len() == 0 {
			return l
		}
		size := l.len()
		skip, end := span(size)
		if reverse {
			skip, end = size-end, size-skip
		}
		if holds == nil {
			return list{l.seq, l.lo + skip, l.lo + end}
		}
		e.spend(end - skip)
		nodes := out.nodes[:0]
		for i := skip; i < end; i++ {
			f := focus{Node{Node: l.at(i)}, i + 1, size}
			if reverse {
				f.position = size - i
			}
			if holds(f) {
				nodes = append(nodes, f.node.Node)
			}
		}
		return out.hold(nodes)
	}
}

// positions returns a function that says which positions in a list of some
// size lie within the bounds: those after skip, up to and with end.
func (e *fast) positions(bounds []bound) func(size int) (skip, end int) {
	limits := make([]scalar, len(bounds))
	for i, b := range bounds {
		limits[i] = e.scalar(b.limit, anywhere())
	}
	var lastSize, skip, end int
	return func(size int) (int, int) {
		if size == lastSize {
			return skip, end
		}
		first, last := 1.0, float64(size)
		for i, b := range bounds {
			lo, hi := b.span(limits[i](focus{size: size}).Number())
			first, last = max(first, lo), min(last, hi)
		}
		if lastSize, skip, end = size, 0, 0; first <= last {
			skip, end = int(first)-1, int(last)
		}
		return skip, end
	}
}

// span returns the first and last whole number that the bound allows, or NaN.
func (b bound) span(limit float64) (first, last float64) {
	switch b.op {
	case syntax.Less:
		return 1, math.Ceil(limit) - 1
	case syntax.LessEqual:
		return 1, math.Floor(limit)
	case syntax.Greater:
		return math.Floor(limit) + 1, math.Inf(1)
	case syntax.GreaterEqual:
		return math.Ceil(limit), math.Inf(1)
	}
	return math.Ceil(limit), math.Floor(limit)
}

// reach returns how many nodes from the start of a list decide the stage, or 0 if all may.
func (s *stage) reach() int {
	usesSize := func(b bound) bool { return b.limit.needs&needsSize != 0 }
	if s.each != nil && s.each.needs&needsSize != 0 || slices.ContainsFunc(s.bounds, usesSize) {
		return 0
	}
	for _, b := range s.bounds {
		if _, last := b.span(b.limit.value.Number()); b.limit.needs == 0 && last < math.MaxInt32 {
			return int(max(last, 1))
		}
	}
	return 0
}

// isLast reports whether the stage is [last()].
func (s *stage) isLast() bool {
	return s.each == nil && len(s.bounds) == 1 && s.bounds[0].op == syntax.Equal && s.bounds[0].limit.calls(syntax.FnLast)
}

// relateSingle applies predicates to the one list of one context node, which
// is s. It tests and orders no more nodes than the first stage can reach.
func (e *fast) relateSingle(s set, filter *term, stages []stage, reverse bool) (relation, set) {
	k, fromEnd := 0, reverse
	if stages != nil {
		if k = stages[0].reach(); stages[0].isLast() {
			k, fromEnd = 1, !reverse
		}
	}
	if k == 0 {
		s = e.filter(filter, s)
	} else {
		s = e.firstPassing(s, k, fromEnd, func(slice set) set { return e.filter(filter, slice) })
	}
	if k == 0 || fromEnd {
		k = s.len()
	}
	l := e.firstInOrder(s, k)
	return e.applyStages(func(structure.Node) list { return l }, s, stages, reverse, anywhere())
}

func (e *fast) relateFilter(t *term, ctx set) (relation, set) {
	nodes := t.args[0]
	if !ctx.isSingle() || !e.inSourceOrder(nodes) {
		rel, all := e.relate(nodes, ctx)
		return e.applyStages(rel, all, t.stages, false, ctx)
	}
	if k := t.stages[0].reach(); k > 0 {
		return e.relateSingle(e.leading(nodes, ctx, k), nil, t.stages, false)
	}
	return e.relateSingle(e.nodes(nodes, ctx), nil, t.stages, false)
}

// inSourceOrder reports whether what t selects from one node is ordered as in the source.
func (e *fast) inSourceOrder(t *term) bool {
	return t.needs&needsGlobal == 0 || slices.IsSorted(e.docs)
}
