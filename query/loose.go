package query

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// relateLoosely is relate for a user that minds neither order nor repeats: the
// lists of all the relations together have the nodes of t. They can then stay
// windows of shared sequences, where one ordered list would be made anew for
// each context node.
func (e *fast) relateLoosely(t *term, ctx set) ([]relation, set) {
	switch {
	case len(ctx) == 0 || ctx.isSingle() || t.needs == needsGlobal || t.withinDocument(ctx.isDocuments()):
	case t.op == opUnion:
		var rels []relation
		sets := make([]set, len(t.args))
		for i, arg := range t.args {
			var more []relation
			more, sets[i] = e.relateLoosely(arg, ctx)
			rels = append(rels, more...)
		}
		return rels, union(sets...)
	case t.op == opPath:
		return e.relatePathLoosely(t, ctx)
	}
	rel, all := e.relate(t, ctx)
	return []relation{rel}, all
}

func (e *fast) relatePathLoosely(t *term, ctx set) ([]relation, set) {
	var rels []relation
	level := t.args[0].op == opContext // the nodes of each list lie at one depth
	mayRepeat := level
	if !level {
		rels, ctx = e.relateLoosely(t.args[0], ctx)
	}
	for i := range t.steps {
		s := &t.steps[i]
		next, all := e.relateStepLoosely(t.steps[i:], ctx)
		endToEnd := s.goesDownOne() || keepsOrder(s.axis, level || e.oneDepth(ctx))
		// Nested subtrees repeat a node once for each level, and a second such step would multiply that.
		if !endToEnd && rels != nil && mayRepeat && s.axis.Downward() && e.depthSpread(ctx) <= e.program.small {
			endToEnd, mayRepeat = true, false
		}
		switch {
		case rels == nil:
			rels = []relation{next}
		case endToEnd:
			for j, rel := range rels {
				rels[j] = e.concatenate(rel, next, ctx)
			}
		default:
			for j, rel := range rels {
				rels[j] = e.merge(rel, next, all)
			}
		}
		ctx, level = all, level && keepsLevel(s.axis)
	}
	return rels, ctx
}

// depthSpread returns how many levels lie between the highest and the lowest node of s.
func (e *fast) depthSpread(s set) int {
	least, most := int32(math.MaxInt32), int32(0)
	for _, r := range s {
		least, most = min(least, e.path(r.path).Depth), max(most, e.path(r.path).Depth)
	}
	return int(max(most-least, 0))
}

// relateStepLoosely puts the preceding axis in the order of end tags, in which
// ancestors leave no holes.
func (e *fast) relateStepLoosely(steps []step, ctx set) (relation, set) {
	s := &steps[0]
	if s.axis != syntax.Preceding || s.stages != nil || ctx.isSingle() {
		return e.relateStep(steps, ctx)
	}
	all := e.filter(s.filter, e.candidates(steps, ctx))
	if len(all) == 0 {
		return nothing, nil
	}
	l := e.newLayout(ctx, all)
	ended := &sequence{nodes: l.byEnd()}
	return func(n structure.Node) list {
		at := l.spots.of(n)
		return list{ended, int(l.documents[at.document]), int(at.enter - at.ancestors)}
	}, all
}

// byEnd returns the targets, each after its descendants.
func (l *layout) byEnd() []structure.Node {
	nodes, open := make([]structure.Node, 0, len(l.nodes)), int32(-1)
	closeUpTo := func(outer int32) {
		for ; open != outer; open = l.ups[open] {
			nodes = append(nodes, l.nodes[open])
		}
	}
	for i, up := range l.ups {
		closeUpTo(up)
		open = int32(i)
	}
	closeUpTo(-1)
	return nodes
}

// countUnion adds up the operands if no node is in two of them.
func (e *fast) countUnion(t *term, ctx set) scalar {
	rels, sets := e.relateOperands(t, ctx)
	// An operand that is the same all over a document has each of its nodes for
	// every context node there, so the others can do without those.
	if fixed := slices.IndexFunc(t.args, (*term).hoistable); fixed >= 0 && t.needs&needsGlobal == 0 {
		for i, s := range sets {
			if i != fixed {
				sets[i] = s.without(s.intersect(sets[fixed]))
				rels[i] = e.restrict(rels[i], sets[i])
			}
		}
	}
	all, total := union(sets...), 0
	for _, s := range sets {
		total += s.len()
	}
	if total > all.len() {
		rels = []relation{e.unite(rels, all)}
	}
	return func(f focus) Value {
		e.spend(len(rels))
		count := 0
		for _, rel := range rels {
			count += rel(f.node.Node).len()
		}
		return Number(float64(count))
	}
}
