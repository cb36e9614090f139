package query

import (
	"math"
	"strconv"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/query/syntax"
)

// Type is the type of an expression or a [Value].
type Type = syntax.Type

// The types of XPath 1.0.
const (
	NodeSetType = syntax.NodeSetType
	StringType  = syntax.StringType
	NumberType  = syntax.NumberType
	BooleanType = syntax.BooleanType
)

// A Value is a string, a number or a boolean. The zero Value has NodeSetType,
// and stands where the result is nodes.
type Value struct {
	text   string
	number float64 // 0 or 1 for a boolean
	kind   Type
}

// String returns s as a Value.
func String(s string) Value { return Value{kind: StringType, text: s} }

// Number returns f as a Value.
func Number(f float64) Value { return Value{kind: NumberType, number: f} }

// Boolean returns b as a Value.
func Boolean(b bool) Value {
	if b {
		return Value{kind: BooleanType, number: 1}
	}
	return Value{kind: BooleanType}
}

// Type returns the type of v.
func (v Value) Type() Type { return v.kind }

// String converts v as XPath's string() does.
func (v Value) String() string {
	if v.kind <= StringType {
		return v.text
	}
	return v.format()
}

func (v Value) format() string {
	switch {
	case v.kind == BooleanType:
		return strconv.FormatBool(v.number != 0)
	case v.number == 0:
		return "0"
	case math.IsInf(v.number, 1):
		return "Infinity"
	case math.IsInf(v.number, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(v.number, 'f', -1, 64)
}

// Number converts v as XPath's number() does.
func (v Value) Number() float64 {
	if v.kind <= StringType {
		return column.ParseNumber(v.text)
	}
	return v.number
}

// Boolean converts v as XPath's boolean() does.
func (v Value) Boolean() bool { return v.text != "" || v.number > 0 || v.number < 0 }

// compare applies a comparison operator to two scalars.
func compare(op syntax.Op, a, b Value) bool {
	if op == syntax.Equal || op == syntax.NotEqual {
		switch {
		case a.kind == BooleanType || b.kind == BooleanType:
			return (a.Boolean() == b.Boolean()) == (op == syntax.Equal)
		case a.kind == StringType && b.kind == StringType:
			return (a.text == b.text) == (op == syntax.Equal)
		}
	}
	return compareNumbers(op, a.Number(), b.Number())
}

func compareNumbers(op syntax.Op, a, b float64) bool {
	switch op {
	case syntax.Equal:
		return a == b
	case syntax.NotEqual:
		return a != b
	case syntax.Less:
		return a < b
	case syntax.LessEqual:
		return a <= b
	case syntax.Greater:
		return a > b
	default:
		return a >= b
	}
}

func calculate(op syntax.Op, a, b float64) float64 {
	switch op {
	case syntax.Add:
		return a + b
	case syntax.Subtract:
		return a - b
	case syntax.Multiply:
		return a * b
	case syntax.Divide:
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

// A tally works out sum(), avg(), min() or max() of numbers given in document order.
type tally struct {
	function syntax.Function
	value    float64
	count    int
}

func (t *tally) add(x float64) {
	switch {
	case t.function == syntax.FnSum || t.function == syntax.FnAvg:
		t.value += x
	case t.count == 0:
		t.value = x
	case t.function == syntax.FnMin:
		t.value = min(t.value, x)
	default:
		t.value = max(t.value, x)
	}
	t.count++
}

func (t *tally) result() Value {
	switch {
	case t.count == 0 && t.function != syntax.FnSum:
		return Number(math.NaN())
	case t.function == syntax.FnAvg:
		return Number(t.value / float64(t.count))
	}
	return Number(t.value)
}
