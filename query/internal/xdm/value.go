package xdm

import (
	"math"
	"strconv"

	"github.com/xcask/xcask/codec/column"
)

// Type is the static type of an expression.
type Type uint8

// The types of XPath 1.0.
const (
	NodeSetType Type = iota
	StringType
	NumberType
	BooleanType
)

// String returns the type's name in the standard.
func (t Type) String() string {
	return [...]string{"node-set", "string", "number", "boolean"}[t]
}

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
