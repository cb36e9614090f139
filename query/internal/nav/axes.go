package nav

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// Children returns the children and attributes of ctx on wanted paths.
func (e *Navigator) Children(ctx nodeset.Set, wanted PathTest) nodeset.Set {
	runs := make([]nodeset.Run, 0, len(ctx))
	for _, r := range ctx {
		children := e.Path(r.Path).Children
		e.Spend(len(children))
		for _, child := range children {
			if wanted(child) {
				runs = append(runs, e.down(r, child))
			}
		}
	}
	return nodeset.Of(runs...)
}

// Parents returns the parents of ctx on wanted paths.
func (e *Navigator) Parents(ctx nodeset.Set, wanted PathTest) nodeset.Set {
	runs := make([]nodeset.Run, 0, len(ctx))
	for _, r := range ctx {
		if r.Path != structure.Root && wanted(e.Path(r.Path).Parent) {
			runs = append(runs, e.Up(r))
		}
	}
	return nodeset.Of(runs...)
}

// Below returns the nodes of wanted paths, attributes too, that have an
// ancestor in ctx. It reads structure only on the way to such a path.
func (e *Navigator) Below(ctx nodeset.Set, wanted PathTest) nodeset.Set {
	d := descent{Navigator: e, ctx: ctx, wanted: wanted, visited: make([]bool, len(ctx))}
	for i, r := range ctx {
		if !d.visited[i] {
			d.trail, d.known = append(d.trail[:0], r), 1
			d.visit(r.Path)
		}
	}
	return nodeset.Of(d.found...)
}

// A descent searches the summary below a set, depth first.
type descent struct {
	*Navigator
	ctx     nodeset.Set
	wanted  PathTest
	visited []bool        // by run of ctx
	trail   []nodeset.Run // for each path down to here, its nodes at or below ctx
	known   int           // how much of the trail has been worked out
	found   []nodeset.Run
}

func (d *descent) visit(p structure.PathID) {
	children, level := d.Path(p).Children, len(d.trail)
	d.Spend(len(children))
	for _, child := range children {
		if d.wanted(child) {
			d.found = append(d.found, d.down(d.here(), child))
		}
		if len(d.Path(child).Children) == 0 {
			continue
		}
		if i := d.ctx.Index(child); i >= 0 {
			d.visited[i] = true
		}
		d.trail = append(d.trail, nodeset.Run{Path: child})
		d.visit(child)
		d.trail, d.known = d.trail[:level], min(d.known, level)
	}
}

func (d *descent) here() nodeset.Run {
	for ; d.known < len(d.trail); d.known++ {
		r := d.down(d.trail[d.known-1], d.trail[d.known].Path)
		if own := d.ctx.On(r.Path); r.Len() == 0 {
			r = own
		} else if own.Len() > 0 {
			r = nodeset.Unite([]nodeset.Run{r, own})
		}
		d.trail[d.known] = r
	}
	return d.trail[len(d.trail)-1]
}

// Above returns the ancestors of ctx on wanted paths. It climbs a level at a
// time, and only as far as there is such a path.
func (e *Navigator) Above(ctx nodeset.Set, orSelf bool, wanted PathTest) nodeset.Set {
	var found []nodeset.Run
	if orSelf {
		found = ctx.Only(wanted)
	}
	depth := func(r nodeset.Run) int32 { return e.Path(r.Path).Depth }
	waiting := slices.SortedFunc(slices.Values(ctx), func(a, b nodeset.Run) int { return cmp.Compare(depth(b), depth(a)) })
	worthwhile := e.AtOrBelow(wanted)
	for level := nodeset.Set(nil); len(level) > 0 || len(waiting) > 0; {
		for len(waiting) > 0 && (len(level) == 0 || depth(waiting[0]) == depth(level[0])) {
			level, waiting = append(level, waiting[0]), waiting[1:]
		}
		e.Spend(len(level))
		level = e.Parents(nodeset.Of(level...), worthwhile)
		found = append(found, level.Only(wanted)...)
	}
	return nodeset.Of(found...)
}

// Related keeps the nodes of ctx that have a node of targets on the axis.
func (e *Navigator) Related(axis syntax.Axis, ctx, targets nodeset.Set) nodeset.Set {
	if len(ctx) == 0 || len(targets) == 0 {
		return nil
	}
	switch axis {
	case syntax.Self:
		return ctx.Intersect(targets)
	case syntax.Child, syntax.Attribute:
		return ctx.Intersect(e.Parents(targets, ctx.HasPath))
	case syntax.Descendant:
		return ctx.Intersect(e.Above(targets.Only(e.IsChild), false, ctx.HasPath))
	case syntax.Parent:
		return ctx.Intersect(e.Children(targets, ctx.HasPath))
	case syntax.Ancestor:
		return ctx.Intersect(e.Below(targets, ctx.HasPath))
	case syntax.DescendantOrSelf:
		return nodeset.Union(ctx.Intersect(targets), e.Related(syntax.Descendant, ctx, targets))
	case syntax.AncestorOrSelf:
		return nodeset.Union(ctx.Intersect(targets), e.Related(syntax.Ancestor, ctx, targets))
	case syntax.Preceding:
		return e.Pick(ctx, e.newIntervals(ctx, targets).hasPreceding)
	}
	return e.NonEmpty(e.AxisRelation(axis, ctx, targets), ctx)
}
