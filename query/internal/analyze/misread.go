package analyze

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/pathmatch"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// numericOperands returns the expressions that XPath 1.0 converts to numbers, less
// the calls that only hand on a string. For number() it returns the call.
func (q *Query) numericOperands() (operands []syntax.Expr) {
	syntax.Walk(q.Tree, func(x syntax.Expr) {
		switch x := x.(type) {
		case *syntax.Comparison:
			if x.Op != syntax.Equal && x.Op != syntax.NotEqual || x.Left.Type() == xdm.NumberType || x.Right.Type() == xdm.NumberType {
				operands = append(operands, x.Left, x.Right)
			}
		case *syntax.Chain:
			if x.Type() == xdm.NumberType {
				operands = append(operands, x.Terms...)
			}
		case *syntax.Negation:
			operands = append(operands, x.Operand)
		case *syntax.Call:
			if x.Function >= syntax.FnNumber && x.Function <= syntax.FnRound || x.Function >= syntax.FnMin && x.Function <= syntax.FnAvg {
				if operands = append(operands, x.Args...); len(x.Args) == 0 {
					operands = append(operands, x)
				}
			}
		}
	})
	for i := range operands {
		for {
			call, ok := operands[i].(*syntax.Call)
			if !ok || len(call.Args) != 1 || call.Function != syntax.FnString && call.Function != syntax.FnNormalizeSpace {
				break
			}
			operands[i] = call.Args[0]
		}
	}
	return operands
}

// TextInOrder returns a constant that is no number and stands beside < <= > or >=,
// which then never holds.
func (q *Query) TextInOrder() (text string, found bool) {
	syntax.Walk(q.Tree, func(x syntax.Expr) {
		c, ok := x.(*syntax.Comparison)
		if !ok || c.Op == syntax.Equal || c.Op == syntax.NotEqual {
			return
		}
		for _, operand := range []syntax.Expr{c.Left, c.Right} {
			var value xdm.Value
			switch operand := operand.(type) {
			case *syntax.Literal:
				value = xdm.String(operand.Value)
			case *syntax.Variable:
				value = q.Scope.Variables[operand.Name]
			}
			if !found && value.Type() == xdm.StringType && math.IsNaN(value.Number()) {
				text, found = value.String(), true
			}
		}
	})
	return text, found
}

// ReadAsNumbers returns a function that gives the containers whose values the query
// converts to numbers, or nil if it converts none.
func (q *Query) ReadAsNumbers() func(*structure.Summary) []structure.PathID {
	operands := slices.DeleteFunc(q.numericOperands(), func(x syntax.Expr) bool {
		call, ok := x.(*syntax.Call)
		return x.Type() != xdm.NodeSetType && (!ok || len(call.Args) > 0 || !readsContext(call))
	})
	if len(operands) == 0 {
		return nil
	}
	return func(s *structure.Summary) []structure.PathID { return q.containersOf(operands, s) }
}

func (q *Query) containersOf(operands []syntax.Expr, s *structure.Summary) (containers []structure.PathID) {
	t := q.trace(s)
	for _, x := range operands {
		for _, p := range t.selected[x] {
			if kind := s.Paths[p].Kind; kind == structure.Text || kind == structure.Attribute {
				containers = append(containers, p)
			}
			for _, child := range s.Paths[p].Children {
				if s.Paths[child].Kind == structure.Text {
					containers = append(containers, child)
				}
			}
		}
	}
	return pathmatch.SortedPaths(containers)
}

// readsContext reports whether a call without arguments reads the context node's text.
func readsContext(call *syntax.Call) bool {
	return call.Function == syntax.FnNumber || call.Function == syntax.FnString || call.Function == syntax.FnNormalizeSpace
}
