package exec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// relateUnordered is Relate for a user that minds neither order nor repeats: the
// lists of all the relations together have the nodes of t. They can then stay
// windows of shared sequences, where one ordered list would be made anew for
// each context node.
func (e *Engine) relateUnordered(t *ir.Expr, ctx nodeset.Set) ([]nodeset.Relation, nodeset.Set) {
	switch {
	case len(ctx) == 0 || ctx.IsSingle() || t.Needs == ir.NeedsGlobal || t.WithinDocument(ctx.IsDocuments()) || fallsBack(t):
	case t.Op == ir.OpUnion:
		var rels []nodeset.Relation
		sets := make([]nodeset.Set, len(t.Args))
		for i, arg := range t.Args {
			var more []nodeset.Relation
			more, sets[i] = e.relateUnordered(arg, ctx)
			rels = append(rels, more...)
		}
		return rels, nodeset.Union(sets...)
	case t.Op == ir.OpPath:
		return pathOp{e}.relatePathUnordered(t, ctx)
	}
	rel, all := e.Relate(t, ctx)
	return []nodeset.Relation{rel}, all
}

func (e pathOp) relatePathUnordered(t *ir.Expr, ctx nodeset.Set) ([]nodeset.Relation, nodeset.Set) {
	var rels []nodeset.Relation
	level := t.Args[0].Op == ir.OpContext // the nodes of each list lie at one depth
	mayRepeat := level
	if !level {
		rels, ctx = e.relateUnordered(t.Args[0], ctx)
	}
	for i := range t.Steps {
		s := &t.Steps[i]
		next, all := e.relateStepUnordered(t.Steps[i:], ctx)
		endToEnd := s.GoesDownOne() || ir.KeepsOrder(s.Axis, level || e.OneDepth(ctx))
		// Nested subtrees repeat a node once for each level, and a second such step would multiply that.
		if !endToEnd && rels != nil && mayRepeat && s.Axis.Downward() && e.DepthSpread(ctx) <= e.Small {
			endToEnd, mayRepeat = true, false
		}
		switch {
		case rels == nil:
			rels = []nodeset.Relation{next}
		case endToEnd:
			for j, rel := range rels {
				rels[j] = e.Concatenate(rel, next, ctx)
			}
		default:
			for j, rel := range rels {
				rels[j] = e.Merge(rel, next, all)
			}
		}
		ctx, level = all, level && ir.KeepsLevel(s.Axis)
	}
	return rels, ctx
}

func (e pathOp) relateStepUnordered(steps []ir.Step, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	s := &steps[0]
	if s.Axis != syntax.Preceding || s.Stages != nil || ctx.IsSingle() {
		return e.relateStep(steps, ctx)
	}
	all := e.Filter(s.Filter, e.candidates(steps, ctx))
	if len(all) == 0 {
		return nodeset.Nothing, nil
	}
	return e.UnorderedPreceding(ctx, all), all
}
