package fn

import (
	"math"

	"github.com/xcask/xcask/query/internal/decimal"
	"github.com/xcask/xcask/query/internal/xdm"
)

func fnNumber(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if it := xdm.TryCast(args[0].First(), xdm.XSDouble); !it.IsAbsent() {
		return xdm.One(it)
	}
	return doubleResult(math.NaN())
}

func fnAbs(_ *Context, args []xdm.Sequence) xdm.Sequence {
	it := args[0].First()
	if it.IsAbsent() {
		return args[0]
	}
	if t := it.Type(); t.IsDecimal() && it.Decimal().Sign() >= 0 || !t.IsDecimal() && !math.Signbit(it.Float64()) {
		it = xdm.Negate(it) // twice, which also drops a derived type
	}
	return xdm.One(xdm.Negate(it))
}

func rounded(args []xdm.Sequence, mode decimal.Rounding) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return xdm.One(xdm.Round(args[0].First(), integerArg(args, 1), mode))
}

func fnFloor(_ *Context, args []xdm.Sequence) xdm.Sequence   { return rounded(args, decimal.Floor) }
func fnCeiling(_ *Context, args []xdm.Sequence) xdm.Sequence { return rounded(args, decimal.Ceiling) }
func fnRound(_ *Context, args []xdm.Sequence) xdm.Sequence   { return rounded(args, decimal.HalfCeiling) }

func fnRoundHalfToEven(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return rounded(args, decimal.HalfEven)
}

func applyMath(args []xdm.Sequence, f func(float64) float64) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return doubleResult(f(args[0].First().Float64()))
}

func mathPi(*Context, []xdm.Sequence) xdm.Sequence          { return doubleResult(math.Pi) }
func mathExp(_ *Context, args []xdm.Sequence) xdm.Sequence  { return applyMath(args, math.Exp) }
func mathLog(_ *Context, args []xdm.Sequence) xdm.Sequence  { return applyMath(args, math.Log) }
func mathSqrt(_ *Context, args []xdm.Sequence) xdm.Sequence { return applyMath(args, math.Sqrt) }
func mathSin(_ *Context, args []xdm.Sequence) xdm.Sequence  { return applyMath(args, math.Sin) }
func mathCos(_ *Context, args []xdm.Sequence) xdm.Sequence  { return applyMath(args, math.Cos) }
func mathTan(_ *Context, args []xdm.Sequence) xdm.Sequence  { return applyMath(args, math.Tan) }
func mathAsin(_ *Context, args []xdm.Sequence) xdm.Sequence { return applyMath(args, math.Asin) }
func mathAcos(_ *Context, args []xdm.Sequence) xdm.Sequence { return applyMath(args, math.Acos) }
func mathAtan(_ *Context, args []xdm.Sequence) xdm.Sequence { return applyMath(args, math.Atan) }

func mathExp10(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return applyMath(args, func(x float64) float64 { return math.Pow(10, x) })
}

func mathLog10(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return applyMath(args, func(x float64) float64 {
		// Log10(1000) is just below 3, and people take its floor to count digits.
		log := math.Log10(x)
		if whole := math.Round(log); math.Abs(whole) < 400 && math.Pow10(int(whole)) == x {
			return whole
		}
		return log
	})
}

func mathPow(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return applyMath(args, func(x float64) float64 { return math.Pow(x, args[1].First().Float64()) })
}

func mathAtan2(_ *Context, args []xdm.Sequence) xdm.Sequence {
	return doubleResult(math.Atan2(args[0].First().Float64(), args[1].First().Float64()))
}
