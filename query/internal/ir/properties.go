package ir

import (
	"cmp"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// Only reports whether nothing else is needed.
func (n needs) Only(allowed needs) bool { return n&^allowed == 0 }

// Positional reports whether t depends on the context position or size.
func (t *Expr) Positional() bool { return t.Needs&(needsPosition|NeedsSize) != 0 }

// Hoistable reports whether t is the same for all nodes of a document.
func (t *Expr) Hoistable() bool { return t.Needs.Only(NeedsDocument | NeedsGlobal) }

// Calls reports whether t is a call of f.
func (t *Expr) Calls(f syntax.Function) bool { return t.Op == OpCall && t.Function == f }

// IsAny reports whether s is axis::node() with no predicate.
func (s *Step) IsAny(axis syntax.Axis) bool {
	return s.Axis == axis && s.Test.Kinds == AnyKind && s.Filter == nil && s.Stages == nil
}

// GoesDownOne reports whether s leads to children or attributes.
func (s *Step) GoesDownOne() bool { return s.Axis == syntax.Child || s.Axis == syntax.Attribute }

// GoesSideways reports whether s leads to siblings.
func (s *Step) GoesSideways() bool {
	return s.Axis == syntax.FollowingSibling || s.Axis == syntax.PrecedingSibling
}

// Depth returns how many levels below the context node all nodes of t lie, if that is fixed.
func (t *Expr) Depth() (levels int, ok bool) {
	if t.Op != OpPath || t.Args[0].Op != OpContext {
		return 0, t.Op == OpContext
	}
	for i := range t.Steps {
		if t.Steps[i].GoesDownOne() {
			levels++
		} else if t.Steps[i].Axis != syntax.Self {
			return 0, false
		}
	}
	return levels, true
}

// Plain reports whether t is "." or a path like a/b/@c.
func (t *Expr) Plain() bool {
	_, ok := t.Depth()
	return ok && !slices.ContainsFunc(t.Steps, func(s Step) bool { return s.Filter != nil || s.Stages != nil })
}

// SamePlain reports whether t and u are the same plain path.
func (t *Expr) SamePlain(u *Expr) bool {
	return t.Plain() && u.Plain() &&
		slices.EqualFunc(t.Steps, u.Steps, func(a, b Step) bool { return a.Axis == b.Axis && a.Test == b.Test })
}

// Conjuncts returns the expressions that all have to hold for t to hold.
func (t *Expr) Conjuncts() []*Expr {
	if t.Op == OpAnd {
		return t.Args
	}
	return []*Expr{t}
}

// Shallow reports whether t has a fixed Depth.
func (t *Expr) Shallow() bool {
	_, ok := t.Depth()
	return ok
}

// IsSubstringTest reports whether t looks for a fixed string in a plain path.
func (t *Expr) IsSubstringTest() bool {
	return (t.Calls(syntax.FnContains) || t.Calls(syntax.FnStartsWith) || t.Calls(syntax.FnEndsWith)) &&
		t.Args[0].Plain() && t.Args[1].Known()
}

// ReadsValues reports whether t wants the string values of its node-set arguments.
func (t *Expr) ReadsValues() bool {
	return t.Op == OpCompare || t.Op == OpAmong || t.Op == OpArithmetic ||
		t.Op == OpCall && !t.Row().Has(fn.IgnoresValues)
}

// Subject returns the plain path whose value is all that t sees of the context node, or nil.
func (t *Expr) Subject() (subject *Expr) {
	var visit func(t *Expr) bool
	visit = func(t *Expr) bool {
		switch {
		case t.Needs.Only(NeedsGlobal | NeedsName):
			return true
		case t.Type != xdm.NodeSetType:
			return !slices.ContainsFunc(t.Args, func(arg *Expr) bool {
				return arg.Type == xdm.NodeSetType && !t.ReadsValues() || !visit(arg)
			})
		}
		subject = cmp.Or(subject, t)
		return t.SamePlain(subject)
	}
	if !visit(t) {
		return nil
	}
	return subject
}

// Known reports whether t is a constant or a variable.
func (t *Expr) Known() bool { return t.Op == OpConstant || t.Op == OpVariable }

// Irregular reports whether t is a node-set that sets of stored nodes cannot
// stand for: it has namespace nodes, or depends on position, as id(last()) does.
func (t *Expr) Irregular() bool { return t.Namespaces || t.Type == xdm.NodeSetType && t.Positional() }

// WithinDocument reports whether t selects the same nodes from all context
// nodes of a document, and none outside it.
func (t *Expr) WithinDocument(fromDocuments bool) bool {
	return t.Needs == NeedsDocument || fromDocuments && t.Needs&NeedsGlobal == 0
}

// KeepsOrder reports whether the lists of a step from nodes in document order
// follow each other without overlap.
func KeepsOrder(axis syntax.Axis, level bool) bool {
	return axis == syntax.Self || axis == syntax.Attribute || level && axis.Downward()
}

// KeepsLevel reports whether the nodes on an axis of one node all lie at one depth.
func KeepsLevel(axis syntax.Axis) bool {
	return axis <= syntax.Attribute || axis == syntax.Parent || axis == syntax.FollowingSibling || axis == syntax.PrecedingSibling
}

// StaysBelow reports whether t selects nothing outside the subtree of a node of path p.
func (t *Expr) StaysBelow(p structure.PathID) bool {
	if p == structure.Root {
		return t.WithinDocument(true)
	}
	return t.Op == OpPath && t.Args[0].Op == OpContext &&
		!slices.ContainsFunc(t.Steps, func(s Step) bool { return !s.Axis.Downward() })
}

// Reach returns how many nodes from the start of a list decide the stage, or 0 if all may.
func (s *Stage) Reach() int {
	usesSize := func(b Bound) bool { return b.Limit.Needs&NeedsSize != 0 }
	if s.Each != nil && s.Each.Needs&NeedsSize != 0 || slices.ContainsFunc(s.Bounds, usesSize) {
		return 0
	}
	for _, b := range s.Bounds {
		if _, last := b.Span(b.Limit.Value.Number()); b.Limit.Needs == 0 && last < math.MaxInt32 {
			return int(max(last, 1))
		}
	}
	return 0
}

// IsLast reports whether the stage is [last()].
func (s *Stage) IsLast() bool {
	return s.Each == nil && len(s.Bounds) == 1 && s.Bounds[0].Op == syntax.Equal && s.Bounds[0].Limit.Calls(syntax.FnLast)
}
