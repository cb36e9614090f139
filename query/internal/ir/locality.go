package ir

import (
	"slices"

	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// LocalAmongSiblings is Local for batches that keep siblings together.
func (t *Expr) LocalAmongSiblings() bool {
	if t.Type != xdm.NodeSetType {
		return !slices.ContainsFunc(t.Args, func(arg *Expr) bool { return !arg.LocalAmongSiblings() })
	}
	return t.Local(true) || t.Op == OpPath && t.Args[0].Op == OpContext && LocalAfterSiblings(t.Steps)
}

// LocalAfterSiblings reports whether the steps go to siblings, and are local from there.
func LocalAfterSiblings(steps []Step) bool {
	return steps[0].GoesSideways() && steps[0].HasLocalPredicates() && localSteps(steps[1:])
}

// Local reports whether context nodes share so little of the work on t that
// they may as well be taken in batches. t may be nil.
func (t *Expr) Local(valuesRead bool) bool {
	switch {
	case t == nil || t.Op == OpContext || t.Needs.Only(NeedsName|needsPosition|NeedsSize):
		return true
	case t.Hoistable() || t.Op == OpID:
		return false
	case t.Op == OpPath:
		return t.Args[0].Local(true) && (t.climbs(valuesRead) || localSteps(t.Steps))
	case t.Type != xdm.NodeSetType:
		valuesRead = t.ReadsValues()
	}
	return localStages(t.Stages) &&
		!slices.ContainsFunc(t.Args, func(arg *Expr) bool { return !arg.Local(valuesRead || t.Op == OpFilter) })
}

// climbs reports whether path t goes only upward, and sees no more there than names and attributes.
func (t *Expr) climbs(valuesRead bool) bool {
	return !slices.ContainsFunc(t.Steps, func(s Step) bool { return !s.Climbs() }) &&
		(!valuesRead || t.Steps[len(t.Steps)-1].Axis == syntax.Attribute)
}

// Climbs reports whether s goes upward or to attributes, and sees only names and attributes.
func (s *Step) Climbs() bool {
	switch s.Axis {
	case syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf, syntax.Attribute:
		return s.Filter.seesOnlyTag() && localStages(s.Stages) &&
			!slices.ContainsFunc(s.Stages, func(s Stage) bool { return !s.Each.seesOnlyTag() || !s.Filter.seesOnlyTag() })
	}
	return false
}

// seesOnlyTag reports whether t needs no more of a node than its name and attributes. t may be nil.
func (t *Expr) seesOnlyTag() bool {
	switch {
	case t == nil:
		return true
	case t.Type == xdm.NodeSetType:
		return t.Plain() && len(t.Steps) == 1 && t.Steps[0].Axis == syntax.Attribute
	}
	return !slices.ContainsFunc(t.Args, func(arg *Expr) bool { return !arg.seesOnlyTag() })
}

// Local reports whether s and its predicates stay below the context node.
func (s *Step) Local() bool { return s.Axis.Downward() && s.HasLocalPredicates() }

// HasLocalPredicates reports whether all predicates of s are local.
func (s *Step) HasLocalPredicates() bool { return s.Filter.Local(false) && localStages(s.Stages) }

func localSteps(steps []Step) bool {
	return !slices.ContainsFunc(steps, func(s Step) bool { return !s.Local() })
}

func localStages(stages []Stage) bool {
	return !slices.ContainsFunc(stages, func(s Stage) bool {
		return !s.Each.Local(false) || !s.Filter.Local(false) ||
			slices.ContainsFunc(s.Bounds, func(b Bound) bool { return !b.Limit.Local(false) })
	})
}
