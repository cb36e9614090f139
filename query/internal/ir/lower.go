package ir

import (
	"fmt"

	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A Scope says what the names in an expression mean.
type Scope struct {
	Namespaces map[string]string
	// Variables become constants. Any other is left to be bound when the plan runs.
	Variables map[string]xdm.Value
}

// Lower turns a syntax tree into a plan that says the same, word for word.
func Lower(tree syntax.Expr, s Scope) (_ *Expr, err error) {
	defer xdm.Catch(&err)
	return s.lower(tree), nil
}

func (s *Scope) lower(x syntax.Expr) *Expr {
	switch x := x.(type) {
	case *syntax.Literal:
		return Constant(xdm.String(x.Value))
	case *syntax.Number:
		return Constant(xdm.Number(x.Value))
	case *syntax.Variable:
		if v, ok := s.Variables[x.Name]; ok {
			return Constant(v)
		}
		return Variable(x.Name, x.Kind)
	case *syntax.Negation:
		return Arithmetic([]xdm.Op{xdm.Multiply}, s.lower(x.Operand), Constant(xdm.Number(-1)))
	case *syntax.Comparison:
		return Compare(x.Op, s.lower(x.Left), s.lower(x.Right))
	case *syntax.Chain:
		return chain(x.Ops, s.lowerAll(x.Terms))
	case *syntax.Call:
		t := Call(x.Function, s.lowerAll(x.Args)...)
		t.Offset = x.Offset
		return t
	case *syntax.Root:
		return Root()
	case *syntax.Filter:
		return Filter(s.lower(x.Nodes), s.lowerAll(x.Predicates)...)
	case *syntax.Path:
		return s.lowerPath(x)
	}
	xdm.Abort(fmt.Errorf("there is no plan node for a %T", x))
	return nil
}

func (s *Scope) lowerAll(list []syntax.Expr) []*Expr {
	lowered := make([]*Expr, len(list))
	for i, x := range list {
		lowered[i] = s.lower(x)
	}
	return lowered
}

func (s *Scope) lowerPath(x *syntax.Path) *Expr {
	steps := make([]Step, len(x.Steps))
	for i, written := range x.Steps {
		steps[i] = NewStep(written.Axis, NewNodeTest(written.Axis, written.Test, s.Namespaces), s.lowerAll(written.Predicates)...)
	}
	if x.Start == nil {
		return pathOf(Context(), steps)
	}
	return pathOf(s.lower(x.Start), steps)
}

func chain(ops []xdm.Op, args []*Expr) *Expr {
	switch ops[0] {
	case xdm.And:
		return And(args...)
	case xdm.Or:
		return Or(args...)
	case xdm.Union:
		return Union(args...)
	}
	return Arithmetic(ops, args...)
}
