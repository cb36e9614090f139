package ir

import (
	"fmt"
	"slices"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// New returns a node that has only arguments.
func New(op Op, kind xdm.Type, args ...*Expr) *Expr {
	return (&Expr{Op: op, Type: kind, Args: args}).Derive()
}

// Constant returns v as an expression.
func Constant(v xdm.Value) *Expr { return &Expr{Op: OpConstant, Type: v.Type(), Value: v} }

// Variable returns a scalar whose value is given when the plan runs.
func Variable(name string, kind xdm.Type) *Expr {
	return (&Expr{Op: OpVariable, Type: kind, Name: name}).Derive()
}

// Context returns ".".
func Context() *Expr { return New(OpContext, xdm.NodeSetType) }

// Root returns "/".
func Root() *Expr { return New(OpRoot, xdm.NodeSetType) }

// Collection returns collection().
func Collection() *Expr { return New(OpCollection, xdm.NodeSetType) }

// Union returns the nodes of any of the node-sets.
func Union(args ...*Expr) *Expr { return New(OpUnion, xdm.NodeSetType, args...) }

// Not returns not(t).
func Not(t *Expr) *Expr { return New(OpNot, xdm.BooleanType, t) }

// Or returns the disjunction of two or more expressions.
func Or(args ...*Expr) *Expr { return New(OpOr, xdm.BooleanType, args...) }

// And returns the conjunction of the conjuncts of those args that are not nil.
// One alone is returned as it is, and none gives nil.
func And(args ...*Expr) *Expr {
	var all []*Expr
	for _, t := range args {
		if t != nil {
			all = append(all, t.Conjuncts()...)
		}
	}
	switch len(all) {
	case 0:
		return nil
	case 1:
		return all[0]
	}
	return New(OpAnd, xdm.BooleanType, all...)
}

// Compare returns "left op right".
func Compare(op xdm.Op, left, right *Expr) *Expr {
	t := New(OpCompare, xdm.BooleanType, left, right)
	t.Ops = []xdm.Op{op}
	return t
}

// Arithmetic joins args from the left, with ops[i] between args[i] and args[i+1].
func Arithmetic(ops []xdm.Op, args ...*Expr) *Expr {
	t := New(OpArithmetic, xdm.NumberType, args...)
	t.Ops = ops
	return t
}

// Call returns a call of a function of XPath 1.0, whose arguments are not checked.
func Call(f syntax.Function, args ...*Expr) *Expr {
	if int(f) >= len(fn.Table) || fn.Table[f].XPath1 == nil {
		xdm.Abort(fmt.Errorf("function number %d is not in the table for XPath 1.0", uint8(f)))
	}
	switch f {
	case syntax.FnNot:
		return Not(args[0])
	case syntax.FnCollection:
		return Collection()
	case syntax.FnID:
		return New(OpID, xdm.NodeSetType, args...)
	case syntax.FnLang:
		args = []*Expr{args[0], nearestLanguage()}
	}
	return (&Expr{Op: OpCall, Type: fn.Table[f].XPath1.Result, Function: f, Args: args}).Derive()
}

// nearestLanguage returns ancestor-or-self::*[@xml:lang][1]/@xml:lang.
func nearestLanguage() *Expr {
	attribute := NewStep(syntax.Attribute, NewNodeTest(syntax.Attribute, syntax.Test{Prefix: "xml", Local: "lang"}, nil))
	element := NewNodeTest(syntax.Self, syntax.Test{Prefix: syntax.Wildcard, Local: syntax.Wildcard}, nil)
	return Path(Context(), NewStep(syntax.AncestorOrSelf, element, Path(Context(), attribute), Constant(xdm.Number(1))), attribute)
}

// Path takes steps from a node-set. It leaves out those that are ".".
func Path(start *Expr, steps ...Step) *Expr {
	return pathOf(start, slices.Clone(steps))
}

// pathOf is Path for steps that it may keep.
func pathOf(start *Expr, steps []Step) *Expr {
	steps = slices.DeleteFunc(steps, func(s Step) bool { return s.IsAny(syntax.Self) })
	if len(steps) == 0 {
		return start
	}
	return (&Expr{Op: OpPath, Args: []*Expr{start}, Steps: steps}).Derive()
}

// NewStep returns a step with predicates as written.
func NewStep(axis syntax.Axis, test NodeTest, predicates ...*Expr) Step {
	return Step{Axis: axis, Test: test, Stages: stagesOf(predicates)}
}

// Filter applies predicates to a node-set in document order.
func Filter(nodes *Expr, predicates ...*Expr) *Expr { return Staged(nodes, stagesOf(predicates)...) }

// Staged applies stages, if there are any, to a node-set in document order.
func Staged(nodes *Expr, stages ...Stage) *Expr {
	if len(stages) == 0 {
		return nodes
	}
	return (&Expr{Op: OpFilter, Args: []*Expr{nodes}, Stages: stages}).Derive()
}

func stagesOf(predicates []*Expr) (stages []Stage) {
	for _, t := range predicates {
		if t.Type == xdm.NumberType {
			t = Compare(xdm.Equal, Call(syntax.FnPosition), t)
		}
		stages = append(stages, Stage{Each: t})
	}
	return stages
}
