// Package decimal is exact arithmetic on decimal numbers of bounded length.
// Numbers of up to 18 digits need no allocation.
//
// It stands in for cockroachdb/apd, which builds 565 KB of tables whenever a
// program that links it starts.
package decimal

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// MaxDigits is the most digits, and the most decimal places, that a number may
// have. At that length every operation takes about a millisecond or less.
const MaxDigits = 10_000

// maxBits is MaxDigits times log2(10), rounded up.
const maxBits = MaxDigits*33220/10000 + 1

// A Decimal is a coefficient divided by ten to the power of Scale. Each number
// has one form: Scale is as small as it can be without being negative, and Big
// is nil if the coefficient fits Small. Big is never modified.
type Decimal struct {
	Big   *big.Int
	Small int64
	Scale int32
}

var powers = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// smallDigits is how many digits always fit an int64.
const smallDigits = 18

func power(n int32) *big.Int {
	if n <= smallDigits {
		return big.NewInt(powers[n])
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}

// FromInt returns n as a Decimal.
func FromInt(n int64) Decimal { return Decimal{Small: n} }

// New returns coefficient / 10^scale, for a scale that is not negative.
func New(coefficient int64, scale int32) Decimal {
	for scale > 0 && coefficient%10 == 0 {
		coefficient /= 10
		scale--
	}
	return Decimal{Small: coefficient, Scale: scale}
}

// fromBig returns c / 10^scale, and takes over c.
func fromBig(c *big.Int, scale int32) Decimal {
	if scale < 0 {
		c, scale = c.Mul(c, power(-scale)), 0
	}
	for _, step := range [...]int32{smallDigits, 1} {
		for scale >= step && !c.IsInt64() {
			q, r := new(big.Int).QuoRem(c, power(step), new(big.Int))
			if r.Sign() != 0 {
				break
			}
			c, scale = q, scale-step
		}
	}
	if c.IsInt64() {
		return New(c.Int64(), scale)
	}
	return Decimal{Big: c, Scale: scale}
}

// TooLong reports whether d is beyond MaxDigits. Callers check each result, so
// that no operand is ever much longer.
func (d Decimal) TooLong() bool {
	return d.Scale > MaxDigits || d.Big != nil && d.Big.BitLen() > maxBits
}

// Parse reads digits with an optional sign and point. It fails with
// [strconv.ErrSyntax], or with [strconv.ErrRange] beyond MaxDigits.
func Parse(s string) (Decimal, error) {
	negative := strings.HasPrefix(s, "-")
	if negative || strings.HasPrefix(s, "+") {
		s = s[1:]
	}
	whole, fraction, _ := strings.Cut(s, ".")
	if len(whole)+len(fraction) == 0 || !allDigits(whole) || !allDigits(fraction) {
		return Decimal{}, strconv.ErrSyntax
	}
	whole, fraction = strings.TrimLeft(whole, "0"), strings.TrimRight(fraction, "0")
	var d Decimal
	switch length := len(whole) + len(fraction); {
	case length > MaxDigits:
		return d, strconv.ErrRange
	case length > smallDigits:
		c, _ := new(big.Int).SetString(whole+fraction, 10)
		d = fromBig(c, int32(len(fraction)))
	default:
		d = Decimal{Small: withDigits(withDigits(0, whole), fraction), Scale: int32(len(fraction))}
	}
	if negative {
		d = d.Neg()
	}
	return d, nil
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return false
		}
	}
	return true
}

func withDigits(n int64, digits string) int64 {
	for i := range len(digits) {
		n = n*10 + int64(digits[i]-'0')
	}
	return n
}

// Exact returns the value of a finite float, to the last digit.
func Exact(f float64) Decimal {
	if f == math.Trunc(f) && math.Abs(f) < 1<<63 {
		return FromInt(int64(f))
	}
	// A denominator of 2^n becomes 10^n when both parts are multiplied by 5^n.
	r := new(big.Rat).SetFloat64(f)
	n := r.Denom().BitLen() - 1
	c := new(big.Int).Exp(big.NewInt(5), big.NewInt(int64(n)), nil)
	return fromBig(c.Mul(c, r.Num()), int32(n))
}

// Shortest returns the number with the fewest digits that reads back as the
// finite float f of the given size in bits.
func Shortest(f float64, bitSize int) Decimal {
	d, _ := Parse(strconv.FormatFloat(f, 'f', -1, bitSize)) // a float has far fewer digits than MaxDigits
	return d
}

// String spells d without an exponent, and without a point if it is whole.
func (d Decimal) String() string {
	var digits string
	if d.Big != nil {
		digits = d.Big.String()
	} else {
		digits = strconv.FormatInt(d.Small, 10)
	}
	if d.Scale == 0 {
		return digits
	}
	sign := ""
	if digits[0] == '-' {
		sign, digits = "-", digits[1:]
	}
	point := len(digits) - int(d.Scale)
	if point <= 0 {
		return sign + "0." + strings.Repeat("0", -point) + digits
	}
	return sign + digits[:point] + "." + digits[point:]
}

// Float returns the nearest float of the given size in bits, which may be infinite.
func (d Decimal) Float(bitSize int) float64 {
	// One division of two exact floats rounds correctly.
	if bitSize == 64 && d.Big == nil && d.Scale <= smallDigits && (d.Scale == 0 || -1<<53 < d.Small && d.Small < 1<<53) {
		return float64(d.Small) / float64(powers[d.Scale])
	}
	f, _ := strconv.ParseFloat(d.String(), bitSize)
	return f
}

// Int64 returns d, and whether it is whole and fits.
func (d Decimal) Int64() (int64, bool) { return d.Small, d.Big == nil && d.Scale == 0 }

// Sign returns -1, 0 or 1.
func (d Decimal) Sign() int {
	if d.Big != nil {
		return d.Big.Sign()
	}
	return cmp.Compare(d.Small, 0)
}

// Cmp returns -1, 0 or 1 as d is below, at or above e.
func (d Decimal) Cmp(e Decimal) int {
	if x, y, _, ok := alignSmall(d, e); ok {
		return cmp.Compare(x, y)
	}
	x, y, _ := align(d, e)
	return x.Cmp(y)
}

// coefficient returns a copy of the coefficient.
func (d Decimal) coefficient() *big.Int {
	if d.Big != nil {
		return new(big.Int).Set(d.Big)
	}
	return big.NewInt(d.Small)
}
