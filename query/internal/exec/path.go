package exec

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// pathOp takes location steps.
type pathOp struct{ *Engine }

func (e pathOp) gather(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	return e.follow(t.Steps, e.Nodes(t.Args[0], ctx))
}

func (e pathOp) lists(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	var rel nodeset.Relation
	level := t.Args[0].Op == ir.OpContext // the nodes of each list lie at one depth
	if !level {
		rel, ctx = e.Relate(t.Args[0], ctx)
	}
	for i := range t.Steps {
		axis := t.Steps[i].Axis
		next, all := e.relateStep(t.Steps[i:], ctx)
		switch {
		case rel == nil:
			rel = next
		case ir.KeepsOrder(axis, level || e.OneDepth(ctx)):
			rel = e.Concatenate(rel, next, ctx)
		default:
			rel = e.Merge(rel, next, all)
		}
		ctx, level = all, level && ir.KeepsLevel(axis)
	}
	return rel, ctx
}

func (e pathOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, n footprint.Want) footprint.Reach {
	ctx = a.Nodes(t.Args[0], ctx, n)
	level := t.Args[0].Op == ir.OpContext
	for i := range t.Steps {
		s := &t.Steps[i]
		found := footprint.Reach{Paths: a.PathsOn(s.Axis, ctx.Paths, func(p structure.PathID) bool { return a.Admits(t.Steps[i:], p) }), Partial: ctx.Partial, Sparse: ctx.Sparse}
		if nearest(s) > 0 {
			a.Ancestors(ctx.With(found))
		}
		if s.Stages != nil {
			found = a.Move(s.Axis, ctx, found, footprint.WantLists)
		} else {
			found = a.Move(s.Axis, ctx, found, n)
		}
		if n == footprint.WantLists && !ir.KeepsOrder(s.Axis, level) && (i > 0 || !level) {
			a.Order(found)
		}
		ctx, level = a.stages(s.Stages, a.Filter(s.Filter, found)), level && ir.KeepsLevel(s.Axis)
	}
	return ctx
}

// follow takes all the steps from ctx.
func (e pathOp) follow(steps []ir.Step, ctx nodeset.Set) nodeset.Set {
	for ; len(steps) > 0 && len(ctx) > 0; steps = steps[1:] {
		ctx = e.step(steps, ctx)
	}
	return ctx
}

// step takes the first of the steps, and may drop nodes where the rest lead nowhere.
func (e pathOp) step(steps []ir.Step, ctx nodeset.Set) nodeset.Set {
	s := &steps[0]
	take := func(ctx nodeset.Set) nodeset.Set {
		if s.Stages == nil {
			return e.Filter(s.Filter, e.onAxis(steps, ctx))
		}
		_, all := e.relateStep(steps, ctx)
		return all
	}
	switch {
	case ctx.Len() <= e.batchLimit():
	case s.GoesSideways() && s.HasLocalPredicates():
		return e.inSiblingBatches(steps, ctx, take)
	case s.Stages != nil && (s.Local() || s.Climbs()):
		return e.inBatches(ctx, take)
	}
	return take(ctx)
}

// prefix is [Engine.Leading] for a path.
func (e pathOp) prefix(t *ir.Expr, ctx nodeset.Set, k int) nodeset.Set {
	lastTurn := len(t.Steps) - 1
	for lastTurn > 0 && t.Steps[lastTurn].Axis.Downward() {
		lastTurn--
	}
	ctx = e.Nodes(t.Args[0], ctx)
	for i := 0; i < len(t.Steps) && len(ctx) > 0; i++ {
		s, rest := &t.Steps[i], t.Steps[i+1:]
		switch {
		case i >= lastTurn && s.Stages != nil && ctx.Len() > e.FirstSlice() && s.Local():
			return e.follow(t.Steps[i:], e.firstPassing(ctx, k, false, func(slice nodeset.Set) nodeset.Set {
				return e.havingSteps(t.Steps[i:], slice, nil)
			}))
		case i < lastTurn || s.Stages != nil || s.Filter == nil || s.Filter.Needs.Only(ir.NeedsName):
			ctx = e.step(t.Steps[i:], ctx)
		default:
			if ctx = e.onAxis(t.Steps[i:], ctx); ctx.Len() > e.FirstSlice() {
				return e.follow(rest, e.firstPassing(ctx, k, false, func(slice nodeset.Set) nodeset.Set {
					return e.havingSteps(rest, e.Filter(s.Filter, slice), nil)
				}))
			}
			ctx = e.Filter(s.Filter, ctx)
		}
	}
	return ctx
}

// onAxis takes the first of the steps, leaving out its predicates.
func (e pathOp) onAxis(steps []ir.Step, ctx nodeset.Set) nodeset.Set {
	found := e.candidates(steps, ctx)
	switch axis := steps[0].Axis; {
	case steps[0].GoesSideways():
		return e.Collect(e.SiblingRelation(axis, found), ctx)
	case axis != syntax.Following && axis != syntax.Preceding:
		return found
	case ctx.IsSingle():
		return e.Beyond(axis, ctx[0].Node(0), found)
	case axis == syntax.Following:
		return e.Related(syntax.Preceding, found, ctx)
	}
	return e.Related(syntax.Following, found, ctx)
}

// candidates returns the nodes that pass the node test of the first step and
// lie on its axis. The sibling, following and preceding axes go both ways here.
func (e pathOp) candidates(steps []ir.Step, ctx nodeset.Set) nodeset.Set {
	wanted := func(p structure.PathID) bool { return e.Paths.Admits(steps, p) }
	var found nodeset.Set
	switch axis := steps[0].Axis; axis {
	case syntax.Self:
		found = ctx.Only(wanted)
	case syntax.Child, syntax.Attribute:
		found = e.Children(ctx, wanted)
	case syntax.Descendant:
		found = e.descendants(&steps[0].Test, ctx, wanted)
	case syntax.DescendantOrSelf:
		found = nodeset.Union(ctx.Only(wanted), e.Below(ctx, func(p structure.PathID) bool { return e.IsChild(p) && wanted(p) }))
	case syntax.Parent:
		found = e.Parents(ctx, nav.Remembered(wanted))
	case syntax.Ancestor, syntax.AncestorOrSelf:
		found = e.Above(ctx, axis == syntax.AncestorOrSelf, wanted)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		found = e.Children(e.Parents(ctx.Only(e.IsChild), e.ParentOfAny(wanted)), wanted)
	default:
		found = e.descendants(&steps[0].Test, e.DocumentsOf(ctx), wanted)
	}
	if prefix := steps[0].Test.Automatic; prefix != "" {
		return e.Paths.Bound(found, prefix)
	}
	return found
}

// descendants is Below for wanted paths that all pass a test. Below all documents
// lie all instances, so there the summary need not be searched as a tree.
func (e pathOp) descendants(test *ir.NodeTest, ctx nodeset.Set, wanted nav.PathTest) nodeset.Set {
	if !ctx.IsDocuments() || ctx.Len() < int(e.Path(structure.Root).Count) {
		return e.Below(ctx, wanted)
	}
	e.Spend(len(e.Summary.Paths))
	paths := test.Matching(e.Summary.Paths)
	found := make(nodeset.Set, 0, len(paths))
	for _, p := range paths {
		if p != structure.Root && e.Path(p).Count > 0 && wanted(p) {
			found = append(found, e.Whole(p))
		}
	}
	return found
}

// relateStep prepares the first of the steps.
func (e pathOp) relateStep(steps []ir.Step, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	s := &steps[0]
	if ctx.IsSingle() {
		return stagesOp(e).relateSingle(e.onAxis(steps, ctx), s.Filter, s.Stages, s.Axis.Reverse())
	}
	all := e.Filter(s.Filter, e.candidates(steps, ctx))
	if len(all) == 0 {
		return nodeset.Nothing, nil
	}
	var rel nodeset.Relation
	if k := nearest(s); k > 0 {
		rel = e.NearestRelation(s.Axis, ctx, all, k)
	} else {
		rel = e.AxisRelation(s.Axis, ctx, all)
	}
	if s.Stages == nil {
		return rel, all
	}
	if s.GoesDownOne() && all.Len() < ctx.Len() {
		ctx = e.Parents(all, nav.AnyPath)
	}
	return stagesOp(e).applyStages(rel, all, s.Stages, s.Axis.Reverse(), ctx)
}

// nearest returns how many nodes decide a step along following or preceding, or 0.
func nearest(s *ir.Step) int {
	if s.Stages == nil || s.Axis != syntax.Following && s.Axis != syntax.Preceding {
		return 0
	}
	return s.Stages[0].Reach()
}

// havingSteps goes forward with the whole set, and back with what is left of it.
func (e pathOp) havingSteps(steps []ir.Step, ctx nodeset.Set, keep predicate) nodeset.Set {
	if len(steps) == 0 || len(ctx) == 0 {
		return keep.apply(ctx)
	}
	if ctx.Len() > e.batchLimit() && ir.LocalAfterSiblings(steps) {
		return e.inSiblingBatches(steps, ctx, func(batch nodeset.Set) nodeset.Set { return e.havingFirst(steps, batch, keep) })
	}
	return e.havingFirst(steps, ctx, keep)
}

// havingFirst is havingSteps for at least one step and one node.
func (e pathOp) havingFirst(steps []ir.Step, ctx nodeset.Set, keep predicate) nodeset.Set {
	s := &steps[0]
	if s.Stages != nil && s.GoesDownOne() {
		return e.Parents(e.havingSteps(steps[1:], e.step(steps, ctx), keep), nav.AnyPath)
	}
	if s.Stages != nil {
		rel, all := e.relateStep(steps, ctx)
		return e.NonEmpty(e.Restrict(rel, e.havingSteps(steps[1:], all, keep)), ctx)
	}
	targets := e.havingSteps(steps[1:], e.Filter(s.Filter, e.candidates(steps, ctx)), keep)
	if s.GoesDownOne() {
		return e.Parents(targets, nav.AnyPath)
	}
	return e.Related(s.Axis, ctx, targets)
}
