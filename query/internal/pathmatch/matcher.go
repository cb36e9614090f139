package pathmatch

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/reference"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A Matcher holds steps against the summary, to rule out paths before any node is read.
type Matcher struct {
	*nav.Navigator
	reference *reference.Evaluator
	bindings  map[string]*Binding
}

// New returns a matcher, which gives tests of names to the reference evaluator.
func New(n *nav.Navigator, r *reference.Evaluator) *Matcher {
	return &Matcher{Navigator: n, reference: r}
}

// Admits reports whether, by the summary alone, the first of the steps may
// yield nodes of path p from which the others lead anywhere.
func (e *Matcher) Admits(steps []ir.Step, p structure.PathID) bool {
	s, path := &steps[0], &e.Path(p).Step
	return s.Test.Matches(path) && ir.MayLieOn(s.Axis, path.Kind) &&
		(s.Test.Automatic == "" || e.Binding(s.Test.Automatic).mayMean(path.URI)) &&
		(s.Filter != nil && s.Filter.Fallible || // its error is not to be missed
			(s.Filter == nil || e.MayHold(s.Filter, p)) &&
				(s.Stages != nil || e.leads(steps[1:], p))) // a dead end still takes up a position
}

// leads reports whether the steps may reach a node from one of path p.
func (e *Matcher) leads(steps []ir.Step, p structure.PathID) bool {
	switch {
	case len(steps) == 0:
		return true
	case steps[0].Axis == syntax.Self:
		e.Spend(0)
		return e.Admits(steps, p)
	case steps[0].Axis == syntax.Descendant:
		return len(e.Path(p).Children) > 0
	case !steps[0].GoesDownOne():
		return true
	}
	children := e.Path(p).Children
	e.Spend(len(children))
	for _, child := range children {
		if e.Admits(steps, child) {
			return true
		}
	}
	return false
}

// MayHold reports whether t may be true of a node of path p.
func (e *Matcher) MayHold(t *ir.Expr, p structure.PathID) bool {
	switch {
	case t.Needs.Only(ir.NeedsName):
		return e.HoldsByName(t, p)
	case t.Op == ir.OpAnd:
		return !slices.ContainsFunc(t.Args, func(arg *ir.Expr) bool { return !e.MayHold(arg, p) })
	case t.Op == ir.OpOr || t.Op == ir.OpUnion:
		return slices.ContainsFunc(t.Args, func(arg *ir.Expr) bool { return e.MayHold(arg, p) })
	case t.Op == ir.OpPath && t.Args[0].Op == ir.OpContext:
		return e.leads(t.Steps, p)
	case t.Op == ir.OpCompare && t.Args[0].Type == xdm.NodeSetType, t.Op == ir.OpAmong, t.Calls(syntax.FnBoolean),
		t.IsSubstringTest() && t.Args[1].Needs == 0 && t.Args[1].Value.String() != "":
		return e.MayHold(t.Args[0], p)
	}
	return true
}

// AtMostOne reports whether plain steps from path p lead along one chain of
// paths, none of which repeats.
func (e *Matcher) AtMostOne(steps []ir.Step, p structure.PathID) bool {
	for ; len(steps) > 0; steps = steps[1:] {
		if !steps[0].GoesDownOne() {
			continue
		}
		admitted := func(child structure.PathID) bool { return e.Admits(steps, child) }
		children := e.Path(p).Children
		i := slices.IndexFunc(children, admitted)
		if i < 0 {
			return true
		}
		if p = children[i]; e.Path(p).Repeats || slices.ContainsFunc(children[i+1:], admitted) {
			return false
		}
	}
	return true
}

// HoldsByName evaluates a condition that needs only the name of the context node.
func (e *Matcher) HoldsByName(t *ir.Expr, p structure.PathID) bool {
	return e.reference.Boolean(t, xdm.FocusOn(structure.Node{Path: p}))
}
