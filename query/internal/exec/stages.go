package exec

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// stagesOp applies predicates that depend on position.
type stagesOp struct{ *Engine }

func (e stagesOp) lists(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	nodes := t.Args[0]
	if !ctx.IsSingle() || !e.inSourceOrder(nodes) {
		rel, all := e.Relate(nodes, ctx)
		return e.applyStages(rel, all, t.Stages, false, ctx)
	}
	if k := t.Stages[0].Reach(); k > 0 {
		return e.relateSingle(e.Leading(nodes, ctx, k), nil, t.Stages, false)
	}
	return e.relateSingle(e.Nodes(nodes, ctx), nil, t.Stages, false)
}

func (e stagesOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.stages(t.Stages, a.List(t.Args[0], ctx))
}

func (a *Analysis) stages(stages []ir.Stage, r footprint.Reach) footprint.Reach {
	for _, s := range stages {
		for _, b := range s.Bounds {
			a.Scalar(b.Limit, r)
		}
		if s.Each != nil {
			a.truth(s.Each, r)
		}
		r = a.Filter(s.Filter, r.Selected())
	}
	return r
}

// applyStages applies predicates that depend on position. all has every node of rel's lists.
func (e stagesOp) applyStages(rel nodeset.Relation, all nodeset.Set, stages []ir.Stage, reverse bool, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	for i := range stages {
		s := &stages[i]
		rel = e.byPosition(rel, all, s, reverse)
		if all = e.Collect(rel, ctx); s.Filter != nil {
			all = e.Filter(s.Filter, all)
			rel = e.Restrict(rel, all)
		}
	}
	return rel, all
}

func (e stagesOp) byPosition(rel nodeset.Relation, all nodeset.Set, s *ir.Stage, reverse bool) nodeset.Relation {
	if len(all) == 0 {
		return nodeset.Nothing
	}
	span, out := e.positions(s.Bounds), nodeset.NewScratch()
	var holds func(xdm.Focus) bool
	if s.Each != nil {
		holds = e.truth(s.Each, all)
	}
	return func(n structure.Node) nodeset.List {
		e.Spend(0)
		l := rel(n)
		if l.Len() == 0 {
			return l
		}
		size := l.Len()
		skip, end := span(size)
		if reverse {
			skip, end = size-end, size-skip
		}
		if holds == nil {
			return nodeset.List{Seq: l.Seq, Lo: l.Lo + skip, Hi: l.Lo + end}
		}
		e.Spend(end - skip)
		nodes := out.Nodes[:0]
		for i := skip; i < end; i++ {
			f := xdm.Focus{Node: xdm.Node{Node: l.At(i)}, Position: i + 1, Size: size}
			if reverse {
				f.Position = size - i
			}
			if holds(f) {
				nodes = append(nodes, f.Node.Node)
			}
		}
		return out.Hold(nodes)
	}
}

// positions returns a function that says which positions in a list of some
// size lie within the bounds: those after skip, up to and with end.
func (e stagesOp) positions(bounds []ir.Bound) func(size int) (skip, end int) {
	limits := make([]Scalar, len(bounds))
	for i, b := range bounds {
		limits[i] = e.Scalar(b.Limit, nodeset.Anywhere())
	}
	var lastSize, skip, end int
	return func(size int) (int, int) {
		if size == lastSize {
			return skip, end
		}
		first, last := 1.0, float64(size)
		for i, b := range bounds {
			lo, hi := b.Span(limits[i](xdm.Focus{Size: size}).Number())
			first, last = max(first, lo), min(last, hi)
		}
		if lastSize, skip, end = size, 0, 0; first <= last {
			skip, end = int(first)-1, int(last)
		}
		return skip, end
	}
}

// relateSingle applies predicates to the one list of one context node, which
// is s. It tests and orders no more nodes than the first stage can reach.
func (e stagesOp) relateSingle(s nodeset.Set, filter *ir.Expr, stages []ir.Stage, reverse bool) (nodeset.Relation, nodeset.Set) {
	k, fromEnd := 0, reverse
	if stages != nil {
		if k = stages[0].Reach(); stages[0].IsLast() {
			k, fromEnd = 1, !reverse
		}
	}
	if k == 0 {
		s = e.Filter(filter, s)
	} else {
		s = e.firstPassing(s, k, fromEnd, func(slice nodeset.Set) nodeset.Set { return e.Filter(filter, slice) })
	}
	if k == 0 || fromEnd {
		k = s.Len()
	}
	l := e.FirstInOrder(s, k)
	return e.applyStages(func(structure.Node) nodeset.List { return l }, s, stages, reverse, nodeset.Anywhere())
}
