package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// portionSize bounds the context nodes that tables are built for at one time.
func (e *fast) portionSize() int { return 8 * e.program.small * e.firstSlice() }

// inPortions unites what work makes of each part of ctx.
func (e *fast) inPortions(ctx set, work func(set) set) set {
	return inPortionsOf(e.portionSize(), ctx, work)
}

func inPortionsOf(size int, ctx set, work func(set) set) set {
	var (
		found   []run
		portion set
	)
	room := size
	for _, r := range ctx {
		for i := 0; i < r.len(); {
			n := min(room, r.len()-i)
			portion = append(portion, r.slice(i, i+n))
			if i, room = i+n, room-n; room == 0 {
				found, portion, room = append(found, work(portion)...), nil, size
			}
		}
	}
	if portion != nil {
		found = append(found, work(portion)...)
	}
	return setOf(found...)
}

// inFamilies is inPortions for a step to siblings, which keeps those together.
func (e *fast) inFamilies(steps []step, ctx set, work func(set) set) set {
	ctx = ctx.only(e.isChild)
	parents := e.parents(ctx, e.parentOfAny(func(p structure.PathID) bool { return e.admits(steps, p) }))
	if parents.len() <= e.portionSize() {
		return work(ctx)
	}
	return e.inPortions(parents, func(portion set) set { return work(e.children(portion, ctx.hasPath).intersect(ctx)) })
}

// byParentPath is a coarser inFamilies, which reads nothing.
func (e *fast) byParentPath(ctx set, work func(set) set) set {
	parent := func(r run) structure.PathID { return e.path(r.path).Parent }
	runs := slices.SortedFunc(slices.Values(ctx), func(a, b run) int { return cmp.Compare(parent(a), parent(b)) })
	var found []run
	for len(runs) > 0 {
		n, size := 1, runs[0].len()
		for ; n < len(runs) && (size < e.portionSize() || parent(runs[n]) == parent(runs[n-1])); n++ {
			size += runs[n].len()
		}
		found, runs = append(found, work(setOf(runs[:n:n]...))...), runs[n:]
	}
	return setOf(found...)
}

// localAmongSiblings is local for portions that keep siblings together.
func (t *term) localAmongSiblings() bool {
	if t.kind != NodeSetType {
		return !slices.ContainsFunc(t.args, func(arg *term) bool { return !arg.localAmongSiblings() })
	}
	return t.local(true) || t.op == opPath && t.args[0].op == opContext && localAfterSiblings(t.steps)
}

func localAfterSiblings(steps []step) bool {
	return steps[0].goesSideways() && steps[0].hasLocalPredicates() && localSteps(steps[1:])
}

// local reports whether context nodes share so little of the work on t that
// they may as well be taken in portions. t may be nil.
func (t *term) local(valuesRead bool) bool {
	switch {
	case t == nil || t.op == opContext || t.needs.only(needsName|needsPosition|needsSize):
		return true
	case t.hoistable() || t.op == opID:
		return false
	case t.op == opPath:
		return t.args[0].local(true) && (t.climbs(valuesRead) || localSteps(t.steps))
	case t.kind != NodeSetType:
		valuesRead = t.readsValues()
	}
	return localStages(t.stages) &&
		!slices.ContainsFunc(t.args, func(arg *term) bool { return !arg.local(valuesRead || t.op == opFilter) })
}

// climbs reports whether path t goes only upward, and sees no more there than names and attributes.
func (t *term) climbs(valuesRead bool) bool {
	return !slices.ContainsFunc(t.steps, func(s step) bool { return !s.climbs() }) &&
		(!valuesRead || t.steps[len(t.steps)-1].axis == syntax.Attribute)
}

func (s *step) climbs() bool {
	switch s.axis {
	case syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf, syntax.Attribute:
		return s.filter.seesOnlyTag() && localStages(s.stages) &&
			!slices.ContainsFunc(s.stages, func(s stage) bool { return !s.each.seesOnlyTag() || !s.filter.seesOnlyTag() })
	}
	return false
}

// seesOnlyTag reports whether t needs no more of a node than its name and attributes. t may be nil.
func (t *term) seesOnlyTag() bool {
	switch {
	case t == nil:
		return true
	case t.kind == NodeSetType:
		return t.plain() && len(t.steps) == 1 && t.steps[0].axis == syntax.Attribute
	}
	return !slices.ContainsFunc(t.args, func(arg *term) bool { return !arg.seesOnlyTag() })
}

func (s *step) local() bool { return s.axis.Downward() && s.hasLocalPredicates() }

func (s *step) hasLocalPredicates() bool { return s.filter.local(false) && localStages(s.stages) }

func localSteps(steps []step) bool {
	return !slices.ContainsFunc(steps, func(s step) bool { return !s.local() })
}

func localStages(stages []stage) bool {
	return !slices.ContainsFunc(stages, func(s stage) bool {
		return !s.each.local(false) || !s.filter.local(false) ||
			slices.ContainsFunc(s.bounds, func(b bound) bool { return !b.limit.local(false) })
	})
}

// mixedPortion is how many elements' text is searched at once.
func (e *fast) mixedPortion() int { return 8 * e.firstSlice() }
