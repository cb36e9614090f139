package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// candidates returns the nodes that pass the node test of the first step and
// lie on its axis. The sibling, following and preceding axes go both ways here.
func (e *fast) candidates(steps []step, ctx set) set {
	wanted := func(p structure.PathID) bool { return e.admits(steps, p) }
	var found set
	switch axis := steps[0].axis; axis {
	case syntax.Self:
		found = ctx.only(wanted)
	case syntax.Child, syntax.Attribute:
		found = e.children(ctx, wanted)
	case syntax.Descendant:
		found = e.below(ctx, wanted)
	case syntax.DescendantOrSelf:
		found = union(ctx.only(wanted), e.below(ctx, func(p structure.PathID) bool { return e.isChild(p) && wanted(p) }))
	case syntax.Parent:
		found = e.parents(ctx, remembered(wanted))
	case syntax.Ancestor, syntax.AncestorOrSelf:
		found = e.above(ctx, axis == syntax.AncestorOrSelf, wanted)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		found = e.children(e.parents(ctx.only(e.isChild), e.parentOfAny(wanted)), wanted)
	default:
		found = e.below(e.documentsOf(ctx), wanted)
	}
	if prefix := steps[0].test.automatic; prefix != "" {
		return e.bound(found, prefix)
	}
	return found
}

func (e *fast) isChild(p structure.PathID) bool { return isChild(e.path(p).Kind) }

func anyPath(structure.PathID) bool { return true }

// remembered is for a test that is dear, and asked about one path many times.
func remembered(test pathTest) pathTest {
	known := make(map[structure.PathID]bool)
	return func(p structure.PathID) bool {
		is, ok := known[p]
		if !ok {
			is = test(p)
			known[p] = is
		}
		return is
	}
}

// parentOfAny picks the paths that have a wanted child.
func (e *fast) parentOfAny(wanted pathTest) pathTest {
	return remembered(func(p structure.PathID) bool { return slices.ContainsFunc(e.path(p).Children, wanted) })
}

func (e *fast) children(ctx set, wanted pathTest) set {
	var runs []run
	for _, r := range ctx {
		children := e.path(r.path).Children
		e.spend(len(children))
		for _, child := range children {
			if wanted(child) {
				runs = append(runs, e.down(r, child))
			}
		}
	}
	return setOf(runs...)
}

func (e *fast) parents(ctx set, wanted pathTest) set {
	var runs []run
	for _, r := range ctx {
		if r.path != structure.Root && wanted(e.path(r.path).Parent) {
			runs = append(runs, e.up(r))
		}
	}
	return setOf(runs...)
}

// below returns the nodes of wanted paths, attributes too, that have an
// ancestor in ctx. It reads structure only on the way to such a path.
func (e *fast) below(ctx set, wanted pathTest) set {
	d := descent{fast: e, ctx: ctx, wanted: wanted, visited: make([]bool, len(ctx))}
	for i, r := range ctx {
		if !d.visited[i] {
			d.trail, d.known = append(d.trail[:0], r), 1
			d.visit(r.path)
		}
	}
	return setOf(d.found...)
}

// A descent searches the summary below a set, depth first.
type descent struct {
	*fast
	ctx     set
	wanted  pathTest
	visited []bool // by run of ctx
	trail   []run  // for each path down to here, its nodes at or below ctx
	known   int    // how much of the trail has been worked out
	found   []run
}

func (d *descent) visit(p structure.PathID) {
	children, level := d.path(p).Children, len(d.trail)
	d.spend(len(children))
	for _, child := range children {
		if d.wanted(child) {
			d.found = append(d.found, d.down(d.here(), child))
		}
		if len(d.path(child).Children) == 0 {
			continue
		}
		if i := d.ctx.index(child); i >= 0 {
			d.visited[i] = true
		}
		d.trail = append(d.trail, run{path: child})
		d.visit(child)
		d.trail, d.known = d.trail[:level], min(d.known, level)
	}
}

func (d *descent) here() run {
	for ; d.known < len(d.trail); d.known++ {
		r := d.down(d.trail[d.known-1], d.trail[d.known].path)
		if own := d.ctx.on(r.path); r.len() == 0 {
			r = own
		} else if own.len() > 0 {
			r = unite([]run{r, own})
		}
		d.trail[d.known] = r
	}
	return d.trail[len(d.trail)-1]
}

// above returns the ancestors of ctx on wanted paths. It climbs a level at a
// time, and only as far as there is such a path.
func (e *fast) above(ctx set, orSelf bool, wanted pathTest) set {
	var found []run
	if orSelf {
		found = ctx.only(wanted)
	}
	depth := func(r run) int32 { return e.path(r.path).Depth }
	waiting := slices.SortedFunc(slices.Values(ctx), func(a, b run) int { return cmp.Compare(depth(b), depth(a)) })
	worthwhile := e.atOrBelow(wanted)
	for level := set(nil); len(level) > 0 || len(waiting) > 0; {
		for len(waiting) > 0 && (len(level) == 0 || depth(waiting[0]) == depth(level[0])) {
			level, waiting = append(level, waiting[0]), waiting[1:]
		}
		e.spend(len(level))
		level = e.parents(setOf(level...), worthwhile)
		found = append(found, level.only(wanted)...)
	}
	return setOf(found...)
}

// atOrBelow picks the wanted paths and all below them.
func (e *fast) atOrBelow(wanted pathTest) pathTest {
	var test pathTest
	test = remembered(func(p structure.PathID) bool { return wanted(p) || p != structure.Root && test(e.path(p).Parent) })
	return test
}

// related keeps the nodes of ctx that have a node of targets on the axis.
func (e *fast) related(axis syntax.Axis, ctx, targets set) set {
	if len(ctx) == 0 || len(targets) == 0 {
		return nil
	}
	switch axis {
	case syntax.Self:
		return ctx.intersect(targets)
	case syntax.Child, syntax.Attribute:
		return ctx.intersect(e.parents(targets, ctx.hasPath))
	case syntax.Descendant:
		return ctx.intersect(e.above(targets.only(e.isChild), false, ctx.hasPath))
	case syntax.Parent:
		return ctx.intersect(e.children(targets, ctx.hasPath))
	case syntax.Ancestor:
		return ctx.intersect(e.below(targets, ctx.hasPath))
	case syntax.DescendantOrSelf:
		return union(ctx.intersect(targets), e.related(syntax.Descendant, ctx, targets))
	case syntax.AncestorOrSelf:
		return union(ctx.intersect(targets), e.related(syntax.Ancestor, ctx, targets))
	case syntax.Preceding:
		return e.pick(ctx, e.newLayout(ctx, targets).hasPreceding)
	}
	return e.nonEmpty(e.axisRelation(axis, ctx, targets), ctx)
}
