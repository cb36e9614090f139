package xdm

import "math"

// Op is a binary operator.
type Op uint8

// The operators, from the loosest binding to the tightest.
const (
	Or Op = iota
	And
	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	Add
	Subtract
	Multiply
	Divide
	Modulo
	Union
)

// OpNames spells each operator.
var OpNames = [...]string{"or", "and", "=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "div", "mod", "|"}

// String spells the operator.
func (o Op) String() string { return OpNames[o] }

// Mirror returns the comparison that means the same with its operands swapped.
func (o Op) Mirror() Op {
	switch o {
	case Less, LessEqual:
		return o - Less + Greater
	case Greater, GreaterEqual:
		return o - Greater + Less
	default:
		return o
	}
}

// CompareValues applies a comparison operator to two scalars.
func CompareValues(op Op, a, b Value) bool {
	if op == Equal || op == NotEqual {
		switch {
		case a.kind == BooleanType || b.kind == BooleanType:
			return (a.Boolean() == b.Boolean()) == (op == Equal)
		case a.kind == StringType && b.kind == StringType:
			return (a.text == b.text) == (op == Equal)
		}
	}
	return CompareNumbers(op, a.Number(), b.Number())
}

// CompareNumbers applies a comparison operator to two numbers.
func CompareNumbers(op Op, a, b float64) bool {
	switch op {
	case Equal:
		return a == b
	case NotEqual:
		return a != b
	case Less:
		return a < b
	case LessEqual:
		return a <= b
	case Greater:
		return a > b
	default:
		return a >= b
	}
}

// Calculate applies an arithmetic operator.
func Calculate(op Op, a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Subtract:
		return a - b
	case Multiply:
		return a * b
	case Divide:
		return a / b
	default:
		return remainder(a, b)
	}
}

// remainder is math.Mod, which is slow, with a short cut for counting numbers.
func remainder(a, b float64) float64 {
	if a >= 1 && b >= 1 && a < 1<<53 && b < 1<<53 && a == math.Trunc(a) && b == math.Trunc(b) {
		return float64(int64(a) % int64(b))
	}
	return math.Mod(a, b)
}
