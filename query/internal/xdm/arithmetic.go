package xdm

import (
	"math"

	"github.com/xcask/xcask/query/internal/decimal"
)

// An Operator is an arithmetic operator of XQuery.
type Operator uint8

// The operators.
const (
	OpAdd Operator = iota
	OpSubtract
	OpMultiply
	OpDivide
	OpIntegerDivide
	OpModulo
)

// String returns the operator as a query spells it.
func (op Operator) String() string { return [...]string{"+", "-", "*", "div", "idiv", "mod"}[op] }

// operand returns an untyped atom as an xs:double, and any other as it is.
func (it Item) operand() Item {
	if it.Type() != XSUntypedAtomic {
		return it
	}
	if f, ok := ParseDouble(it.text()); ok {
		return NewDouble(f)
	}
	return Cast(it, XSDouble, nil) // for its error
}

// numericType returns the type that two numbers are promoted to.
func numericType(a, b TypeCode) TypeCode { return min(a, b, XSInteger) }

// Arithmetic applies an operator to two atoms. The result is absent if either is.
func Arithmetic(op Operator, a, b Item) Item {
	if a.IsAbsent() || b.IsAbsent() {
		return Item{}
	}
	a, b = a.operand(), b.operand()
	if !a.Type().IsNumeric() || !b.Type().IsNumeric() {
		return temporalArithmetic(op, a, b)
	}
	switch t := numericType(a.Type(), b.Type()); t {
	case XSDouble:
		return floatingArithmetic(op, t, a.Float64(), b.Float64())
	case XSFloat:
		return floatingArithmetic(op, t, float64(a.float32()), float64(b.float32()))
	default:
		return exactArithmetic(op, t, a.Decimal(), b.Decimal())
	}
}

func raiseDivisionByZero() { Raise("FOAR0001", "division by zero") }

func exactArithmetic(op Operator, t TypeCode, x, y decimal.Decimal) Item {
	switch op {
	case OpAdd:
		return newExact(t, x.Add(y))
	case OpSubtract:
		return newExact(t, x.Sub(y))
	case OpMultiply:
		return newExact(t, x.Mul(y))
	}
	if y.Sign() == 0 {
		raiseDivisionByZero()
	}
	if op == OpDivide {
		return NewDecimal(x.Div(y))
	}
	quotient, remainder := x.QuoRem(y)
	if op == OpModulo {
		return newExact(t, remainder)
	}
	return newExact(XSInteger, quotient)
}

func floatingArithmetic(op Operator, t TypeCode, x, y float64) Item {
	var f float64
	switch op {
	case OpAdd:
		f = x + y
	case OpSubtract:
		f = x - y
	case OpMultiply:
		f = x * y
	case OpDivide, OpIntegerDivide:
		f = x / y
	case OpModulo:
		f = math.Mod(x, y)
	}
	if t == XSFloat {
		f = float64(float32(f))
	}
	switch {
	case op != OpIntegerDivide:
		return Item{bits: math.Float64bits(f), tag: tag(t)}
	case y == 0:
		raiseDivisionByZero()
	case math.IsNaN(f) || math.IsInf(f, 0):
		Raise("FOAR0002", "%s idiv %s is not an integer", NewDouble(x), NewDouble(y))
	}
	return newExact(XSInteger, decimal.Exact(math.Trunc(f)))
}

// isSpan reports whether t is one of the two kinds of duration that have an order.
func (t TypeCode) isSpan() bool { return t == XSYearMonthDuration || t == XSDayTimeDuration }

// isPoint reports whether t is one of the kinds of moment that have an order.
func (t TypeCode) isPoint() bool { return XSDateTime <= t && t <= XSTime }

func temporalArithmetic(op Operator, a, b Item) Item {
	x, y := a, b
	if op == OpAdd && y.Type().isPoint() || op == OpMultiply && x.Type().IsNumeric() {
		x, y = y, x
	}
	additive := op == OpAdd || op == OpSubtract
	switch s, t := x.Type(), y.Type(); {
	case s.isSpan() && s == t && additive:
		return durationOf(s, exactArithmetic(op, XSDecimal, x.span(), y.span()).Decimal())
	case s.isSpan() && s == t && op == OpDivide:
		return exactArithmetic(op, XSDecimal, x.span(), y.span())
	case s.isSpan() && t.IsNumeric() && (op == OpMultiply || op == OpDivide):
		return scaleDuration(op, x, y)
	case s.isPoint() && s.Primitive() == t.Primitive() && op == OpSubtract:
		m, n := x.Moment(), y.Moment()
		return durationOf(XSDayTimeDuration, Seconds(m.instant()-n.instant(), m.Nanos-n.Nanos))
	case s.isPoint() && additive && (t == XSDayTimeDuration || t == XSYearMonthDuration && s != XSTime):
		d := y.Duration()
		if s == XSTime {
			d.Seconds %= secondsPerDay
		}
		if op == OpSubtract {
			d = d.negate()
		}
		return NewMoment(s.Primitive(), x.Moment().add(d))
	}
	panic(Errorf(codeType, "%s %s %s is not defined", a.describe(), op, b.describe()))
}

func scaleDuration(op Operator, d, factor Item) Item {
	infinite := factor.Type().isFloating() && math.IsInf(factor.Float64(), 0)
	switch {
	case factor.IsNaN():
		Raise("FOCA0005", "cannot multiply or divide a duration by NaN")
	case infinite && op == OpDivide:
		return NewDuration(d.Type(), Duration{})
	case infinite || op == OpDivide && factor.ShortestDecimal().Sign() == 0:
		Raise(string(faultDuration), "a duration cannot be infinite")
	}
	return durationOf(d.Type(), exactArithmetic(op, XSDecimal, d.span(), factor.ShortestDecimal()).Decimal())
}

// UnaryPlus returns an atom as a number. The absent item stays so.
func UnaryPlus(it Item) Item {
	if it = it.operand(); !it.Type().IsNumeric() && !it.IsAbsent() {
		Raise(codeType, "a sign needs a number, not %s", it.describe())
	}
	return it
}

// Negate returns a number with the other sign. The absent item stays so.
func Negate(it Item) Item {
	switch it = UnaryPlus(it); {
	case it.Type().IsDecimal():
		return newExact(numericType(it.Type(), it.Type()), it.Decimal().Neg())
	case it.Type().isFloating():
		it.bits = math.Float64bits(-it.Float64())
	}
	return it
}
