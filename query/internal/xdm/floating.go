package xdm

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/xcask/xcask/query/internal/decimal"
)

// ParseDouble reads an xs:double, and reports whether s is one.
func ParseDouble(s string) (float64, bool) { return parseFloating(TrimXMLSpace(s), 64) }

// fewDigits reads the commonest kind of number: digits that any numeric type but xs:float holds exactly.
func fewDigits(s string) (n int64, ok bool) {
	if s == "" || len(s) > 15 {
		return 0, false
	}
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return 0, false
		}
		n = n*10 + int64(s[i]-'0')
	}
	return n, true
}

func parseFloating(s string, bitSize int) (float64, bool) {
	if n, ok := fewDigits(s); ok && bitSize == 64 {
		return float64(n), true
	}
	switch s {
	case "INF", "+INF":
		return math.Inf(1), true
	case "-INF":
		return math.Inf(-1), true
	case "NaN":
		return math.NaN(), true
	}
	// Package strconv also takes words, hexadecimal and underscores.
	for i := range len(s) {
		if c := s[i]; c-'0' > 9 && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return math.NaN(), false
		}
	}
	f, err := strconv.ParseFloat(s, bitSize)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return math.NaN(), false
	}
	return f, true
}

func formatFloating(f float64, bitSize int) string {
	least := 1e-6
	if bitSize == 32 {
		least = float64(float32(least))
	}
	switch size := math.Abs(f); {
	case math.IsInf(f, 1):
		return "INF"
	case math.IsInf(f, -1):
		return "-INF"
	case f == 0 || math.IsNaN(f) || least <= size && size < 1e6:
		return strconv.FormatFloat(f, 'f', -1, bitSize)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'E', -1, bitSize), "E")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	n, _ := strconv.Atoi(exponent)
	return mantissa + "E" + strconv.Itoa(n)
}

// float32 returns the value of a number, as an xs:float has it.
func (it Item) float32() float32 {
	if it.Type().isFloating() {
		return float32(it.Float64())
	}
	return float32(it.Decimal().Float(32))
}

// ShortestDecimal returns the value of a finite number as it is printed.
func (it Item) ShortestDecimal() decimal.Decimal {
	switch it.Type() {
	case XSDouble:
		return decimal.Shortest(it.Float64(), 64)
	case XSFloat:
		return decimal.Shortest(it.Float64(), 32)
	}
	return it.Decimal()
}

// Round returns a number with at most the given decimal places.
func Round(it Item, places int64, mode decimal.Rounding) Item {
	if it.Type().IsDecimal() {
		return newExact(numericType(it.Type(), it.Type()), it.Decimal().Round(places, mode))
	}
	f := it.Float64()
	rounded := math.Floor(f)
	switch {
	case it.IsNaN() || math.IsInf(f, 0):
		return it
	case places != 0 && it.Type() == XSFloat:
		rounded = decimal.Exact(f).Round(places, mode).Float(32)
	case places != 0:
		rounded = decimal.Exact(f).Round(places, mode).Float(64)
	case mode == decimal.TowardZero:
		rounded = math.Trunc(f)
	case mode == decimal.HalfEven:
		rounded = math.RoundToEven(f)
	case mode == decimal.Ceiling && f > rounded, mode == decimal.HalfCeiling && f-rounded >= 0.5:
		rounded++
	}
	it.bits = math.Float64bits(math.Copysign(rounded, f))
	return it
}
