package decimal

import (
	"math"
	"math/big"
	"math/bits"
)

// multiply returns x*y, and whether that fits.
func multiply(x, y int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(max(x, -x)), uint64(max(y, -y)))
	return x * y, hi == 0 && lo <= math.MaxInt64
}

// alignSmall returns both coefficients at a common scale, if they fit.
func alignSmall(d, e Decimal) (x, y int64, scale int32, ok bool) {
	switch gap := d.Scale - e.Scale; {
	case d.Big != nil || e.Big != nil || gap > smallDigits || gap < -smallDigits:
		return 0, 0, 0, false
	case gap == 0:
		return d.Small, e.Small, d.Scale, true
	case gap > 0:
		y, ok = multiply(e.Small, powers[gap])
		return d.Small, y, d.Scale, ok
	default:
		x, ok = multiply(d.Small, powers[-gap])
		return x, e.Small, e.Scale, ok
	}
}

// align returns copies of both coefficients at a common scale.
func align(d, e Decimal) (x, y *big.Int, scale int32) {
	x, y, scale = d.coefficient(), e.coefficient(), max(d.Scale, e.Scale)
	return x.Mul(x, power(scale-d.Scale)), y.Mul(y, power(scale-e.Scale)), scale
}

// Neg returns -d.
func (d Decimal) Neg() Decimal {
	if d.Big == nil && d.Small != math.MinInt64 {
		return Decimal{Small: -d.Small, Scale: d.Scale}
	}
	c := d.coefficient()
	return fromBig(c.Neg(c), d.Scale)
}

// Abs returns d without its sign.
func (d Decimal) Abs() Decimal {
	if d.Sign() < 0 {
		return d.Neg()
	}
	return d
}

// Add returns d + e.
func (d Decimal) Add(e Decimal) Decimal {
	if x, y, scale, ok := alignSmall(d, e); ok && (x+y > x) == (y > 0) {
		return New(x+y, scale)
	}
	x, y, scale := align(d, e)
	return fromBig(x.Add(x, y), scale)
}

// Sub returns d - e.
func (d Decimal) Sub(e Decimal) Decimal { return d.Add(e.Neg()) }

// Mul returns d × e.
func (d Decimal) Mul(e Decimal) Decimal {
	if c, ok := multiply(d.Small, e.Small); ok && d.Big == nil && e.Big == nil {
		return New(c, d.Scale+e.Scale)
	}
	c := d.coefficient()
	return fromBig(c.Mul(c, e.coefficient()), d.Scale+e.Scale)
}

// Shift returns d × 10^n.
func (d Decimal) Shift(n int32) Decimal { return fromBig(d.coefficient(), d.Scale-n) }

// QuoRem returns the whole part of d / e, and what is left. e must not be zero.
func (d Decimal) QuoRem(e Decimal) (quotient, remainder Decimal) {
	if x, y, scale, ok := alignSmall(d, e); ok && x != math.MinInt64 {
		return FromInt(x / y), New(x%y, scale)
	}
	x, y, scale := align(d, e)
	x, r := x.QuoRem(x, y, new(big.Int))
	return fromBig(x, 0), fromBig(r, scale)
}

// quotientPlaces is how far a division goes that does not end. XML Schema asks for 18 digits.
const quotientPlaces = 18

// Div returns d / e, to 18 places or as many as an operand has. A quotient
// below about a millionth gets more, to keep its precision. e must not be zero.
func (d Decimal) Div(e Decimal) Decimal {
	if x, y, _, ok := alignSmall(d, e); ok && x != math.MinInt64 && x%y == 0 {
		return FromInt(x / y)
	}
	x, y, places := align(d, e)
	places = max(places, quotientPlaces)
	if d.Sign() != 0 {
		if zeros := e.Exponent() - d.Exponent(); zeros > 6 {
			places = max(places, min(zeros+quotientPlaces-1, MaxDigits))
		}
	}
	return fromBig(divide(x.Mul(x, power(places)), y, HalfEven), places)
}

// Exponent returns the n for which 10^n ≤ |d| < 10^(n+1). d must not be zero.
func (d Decimal) Exponent() int32 {
	return int32(len(Decimal{Big: d.Big, Small: d.Small}.Abs().String())) - 1 - d.Scale
}

// A Rounding says which neighbour takes the place of a number.
type Rounding uint8

// The ways to round.
const (
	TowardZero Rounding = iota
	Floor
	Ceiling
	HalfCeiling // to the nearest, and halves upward
	HalfEven
)

// away reports whether an inexact quotient moves away from zero. half compares
// the remainder with half the divisor.
func (r Rounding) away(negative, odd bool, half int) bool {
	switch r {
	case Floor:
		return negative
	case Ceiling:
		return !negative
	case HalfCeiling:
		return half > 0 || half == 0 && !negative
	case HalfEven:
		return half > 0 || half == 0 && odd
	}
	return false
}

// divide returns x / y as a whole number, and takes over x.
func divide(x, y *big.Int, mode Rounding) *big.Int {
	sign := x.Sign() * y.Sign()
	q, r := x.QuoRem(x, y, new(big.Int))
	if r.Sign() != 0 && mode.away(sign < 0, q.Bit(0) == 1, r.Lsh(r, 1).CmpAbs(y)) {
		q.Add(q, big.NewInt(int64(sign)))
	}
	return q
}

// Round returns d with at most the given places; -2 rounds to hundreds.
func (d Decimal) Round(places int64, mode Rounding) Decimal {
	if places >= int64(d.Scale) {
		return d
	}
	keep := int32(max(places, -MaxDigits-2))
	return fromBig(divide(d.coefficient(), power(d.Scale-keep), mode), keep)
}
