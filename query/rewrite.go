package query

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// liftToParent turns the conditions in a step's predicates that see the context
// only through "..", such as [contains(.., 'x')], into [parent::node()[contains(., 'x')]].
// These are worked out once for all siblings.
func liftToParent(s *step, predicates []syntax.Expr) []syntax.Expr {
	if mayLieOn(s.axis, structure.Document) && s.test.kinds == anyKind {
		return predicates // a document has no parent
	}
	lifted := make([]syntax.Expr, len(predicates))
	for i, x := range predicates {
		if lifted[i] = x; x.Type() != NumberType {
			lifted[i] = liftCondition(x)
		}
	}
	return lifted
}

func liftCondition(x syntax.Expr) syntax.Expr {
	if chain, ok := x.(*syntax.Chain); ok && x.Type() == BooleanType {
		lifted := &syntax.Chain{Ops: chain.Ops}
		for _, operand := range chain.Terms {
			lifted.Terms = append(lifted.Terms, liftCondition(operand))
		}
		return lifted
	}
	var l lifter
	condition := l.fromParent(x)
	if l.stuck || !l.moved || x.Type() == NodeSetType || x.Type() == NumberType {
		return x
	}
	return &syntax.Path{Steps: []*syntax.Step{
		{Axis: syntax.Parent, Test: syntax.Test{Kind: syntax.NodeTest}, Predicates: []syntax.Expr{condition}},
	}}
}

// A lifter takes the leading ".." off the paths of an expression.
type lifter struct {
	moved bool // there was one
	stuck bool // something else needs the context
}

func (l *lifter) fromParent(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case *syntax.Negation:
		return &syntax.Negation{Operand: l.fromParent(x.Operand)}
	case *syntax.Comparison:
		return &syntax.Comparison{Op: x.Op, Left: l.fromParent(x.Left), Right: l.fromParent(x.Right)}
	case *syntax.Chain:
		return &syntax.Chain{Terms: l.allFromParent(x.Terms), Ops: x.Ops}
	case *syntax.Filter:
		return &syntax.Filter{Nodes: l.fromParent(x.Nodes), Predicates: x.Predicates}
	case *syntax.Call:
		l.stuck = l.stuck || x.Function == syntax.FnPosition || x.Function == syntax.FnLast || x.Function == syntax.FnLang
		return &syntax.Call{Function: x.Function, Args: l.allFromParent(x.Args), Offset: x.Offset}
	case *syntax.Path:
		if x.Start != nil {
			return &syntax.Path{Start: l.fromParent(x.Start), Steps: x.Steps}
		}
		if len(x.Steps) > 0 && isDotDot(x.Steps[0]) {
			l.moved = true
			return &syntax.Path{Steps: x.Steps[1:]}
		}
		l.stuck = true
	}
	return x
}

func (l *lifter) allFromParent(list []syntax.Expr) []syntax.Expr {
	lifted := make([]syntax.Expr, len(list))
	for i, x := range list {
		lifted[i] = l.fromParent(x)
	}
	return lifted
}

func isDotDot(s *syntax.Step) bool {
	return s.Axis == syntax.Parent && s.Test.Kind == syntax.NodeTest && s.Predicates == nil
}

// trimOperands cuts each operand of a union to the nodes that a stage can pick
// from it, so that (a | b)[1] becomes ((a)[position() <= 1] | (b)[position() <= 1])[1].
func trimOperands(union *term, s *stage) *term {
	cut := stage{bounds: s.bounds}
	if k := s.reach(); k > 0 {
		cut.bounds = []bound{{syntax.LessEqual, constant(Number(float64(k)))}}
	} else if !s.isLast() {
		return union
	}
	operands := make([]*term, len(union.args))
	for i, arg := range union.args {
		operands[i] = newTerm(opFilter, NodeSetType, arg)
		operands[i].stages = []stage{cut}
	}
	return newTerm(opUnion, NodeSetType, operands...)
}
