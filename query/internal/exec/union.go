package exec

import (
	"slices"

	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// unionOp evaluates "|".
type unionOp struct{ *Engine }

func (e unionOp) gather(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	var runs []nodeset.Run
	for _, arg := range t.Args {
		if runs = append(runs, e.Nodes(arg, ctx)...); len(runs) > 2*len(e.Summary.Paths) {
			runs = nodeset.Of(runs...)
		}
	}
	return nodeset.Of(runs...)
}

func (e unionOp) lists(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	if axis, ok := commonAxis(t); ok && !ctx.IsSingle() {
		var all nodeset.Set
		for _, arg := range t.Args {
			all = nodeset.Union(all, e.Filter(arg.Steps[0].Filter, pathOp(e).candidates(arg.Steps, ctx)))
		}
		return e.AxisRelation(axis, ctx, all), all
	}
	rels, sets := e.operands(t, ctx)
	all := nodeset.Union(sets...)
	return e.Unite(rels, all), all
}

func (e unionOp) operands(t *ir.Expr, ctx nodeset.Set) ([]nodeset.Relation, []nodeset.Set) {
	rels, sets := make([]nodeset.Relation, len(t.Args)), make([]nodeset.Set, len(t.Args))
	for i, arg := range t.Args {
		rels[i], sets[i] = e.Relate(arg, ctx)
	}
	return rels, sets
}

func (e unionOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, n footprint.Want) footprint.Reach {
	all := footprint.Reach{Sparse: true}
	for _, arg := range t.Args {
		all = all.With(a.Nodes(arg, ctx, n))
	}
	if n == footprint.WantLists {
		a.Order(all)
	}
	return all
}

// soleAxis returns the axis of t, if it is "." or one step from there.
func soleAxis(t *ir.Expr) (axis syntax.Axis, ok bool) {
	if t.Op == ir.OpPath && t.Args[0].Op == ir.OpContext && len(t.Steps) == 1 {
		return t.Steps[0].Axis, true
	}
	return syntax.Self, t.Op == ir.OpContext
}

// commonAxis reports whether all operands of a union are single steps to siblings on
// one side, or to all that follows, without positions. They then make one step.
func commonAxis(t *ir.Expr) (syntax.Axis, bool) {
	axis, _ := soleAxis(t.Args[0])
	return axis, (axis == syntax.FollowingSibling || axis == syntax.PrecedingSibling || axis == syntax.Following) &&
		!slices.ContainsFunc(t.Args, func(arg *ir.Expr) bool {
			other, ok := soleAxis(arg)
			return !ok || other != axis || arg.Steps[0].Stages != nil
		})
}

// disjointAxes reports whether the operands of a union lie in different directions from the context node.
func disjointAxes(t *ir.Expr) bool {
	const self, below, attributes, after, above, before = 1, 2, 4, 8, 16, 32
	regions := [...]uint8{
		syntax.Self: self, syntax.Child: below, syntax.Descendant: below, syntax.DescendantOrSelf: self | below,
		syntax.Attribute: attributes, syntax.Following: after, syntax.FollowingSibling: after,
		syntax.Parent: above, syntax.Ancestor: above, syntax.AncestorOrSelf: self | above,
		syntax.Preceding: before, syntax.PrecedingSibling: before,
	}
	var taken uint8
	for _, arg := range t.Args {
		axis, ok := soleAxis(arg)
		if !ok || taken&regions[axis] != 0 {
			return false
		}
		taken |= regions[axis]
	}
	return true
}
