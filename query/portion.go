package query

import (
	"slices"

	"github.com/xcask/xcask/query/syntax"
)

// portionSize bounds the context nodes that tables are built for at one time.
func (e *fast) portionSize() int { return 8 * e.program.small * e.firstSlice() }

// inPortions unites what work makes of each part of ctx.
func (e *fast) inPortions(ctx set, work func(set) set) set {
	size := e.portionSize()
	if ctx.len() <= size {
		return work(ctx)
	}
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
	for _, s := range t.steps {
		up := s.axis == syntax.Parent || s.axis == syntax.Ancestor || s.axis == syntax.AncestorOrSelf
		if !up && s.axis != syntax.Attribute || s.filter != nil && !s.filter.needs.only(needsName) || s.stages != nil {
			return false
		}
	}
	return !valuesRead || t.steps[len(t.steps)-1].axis == syntax.Attribute
}

func localSteps(steps []step) bool {
	return !slices.ContainsFunc(steps, func(s step) bool {
		return !s.axis.Downward() || !s.filter.local(false) || !localStages(s.stages)
	})
}

func localStages(stages []stage) bool {
	return !slices.ContainsFunc(stages, func(s stage) bool {
		return !s.each.local(false) || !s.filter.local(false) ||
			slices.ContainsFunc(s.bounds, func(b bound) bool { return !b.limit.local(false) })
	})
}
