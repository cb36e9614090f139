package column

import (
	"math"
	"strconv"
	"strings"
)

// An Op is the comparison that a [Test] makes.
type Op uint8

// The first five compare a value with Test.Text, and the others compare the
// value as a number with Test.Number.
const (
	Equal Op = iota
	NotEqual
	HasPrefix
	HasSuffix
	Contains
	NumberEqual
	NumberNotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
)

// A Test compares a value, on the left, with a constant.
type Test struct {
	Op     Op
	Text   string
	Number float64
}

// Holds reports whether value passes. It defines what every fast path must answer.
func (t Test) Holds(value string) bool {
	switch t.Op {
	case Equal:
		return value == t.Text
	case NotEqual:
		return value != t.Text
	case HasPrefix:
		return strings.HasPrefix(value, t.Text)
	case HasSuffix:
		return strings.HasSuffix(value, t.Text)
	case Contains:
		return strings.Contains(value, t.Text)
	default:
		return t.holdsNumber(ParseNumber(value))
	}
}

func (t Test) numeric() bool { return t.Op >= NumberEqual }

func (t Test) holdsNumber(x float64) bool {
	switch t.Op {
	case NumberEqual:
		return x == t.Number
	case NumberNotEqual:
		return x != t.Number
	case Less:
		return x < t.Number
	case LessEqual:
		return x <= t.Number
	case Greater:
		return x > t.Number
	default:
		return x >= t.Number
	}
}

// exactDigits is how many decimal digits a float64 always holds exactly, so
// that dividing them by a power of ten rounds as parsing would.
const exactDigits = 15

// ParseNumber is XPath 1.0's number(): NaN unless s is a decimal with an
// optional minus sign, no exponent, and perhaps white space around it.
func ParseNumber(s string) float64 {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	for s != "" && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	body, negative := strings.CutPrefix(s, "-")
	var mantissa uint64
	digits, point := 0, -1
	for i := range len(body) {
		switch c := body[i]; {
		case isDigit(c):
			mantissa = mantissa*10 + uint64(c-'0')
			digits++
		case c == '.' && point < 0:
			point = i
		default:
			return math.NaN()
		}
	}
	if digits == 0 {
		return math.NaN()
	}
	if digits > exactDigits {
		x, _ := strconv.ParseFloat(s, 64) // out of range gives the infinity that XPath wants
		return x
	}
	x := float64(mantissa)
	if point >= 0 {
		x /= float64(powersOfTen[digits-point])
	}
	if negative {
		return -x
	}
	return x
}

var powersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }
func isDigit(c byte) bool { return c-'0' < 10 }
