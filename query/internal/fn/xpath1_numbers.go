package fn

import (
	"math"

	"github.com/xcask/xcask/query/internal/xdm"
)

func number1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Number(args[0].Number())
}

func floor1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Number(math.Floor(args[0].Number()))
}

func ceiling1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Number(math.Ceil(args[0].Number()))
}

func round1(_ *Env, args []xdm.Value) xdm.Value {
	return xdm.Number(round(args[0].Number()))
}

// round takes halves upward, and keeps the sign of a zero.
func round(x float64) float64 {
	whole := math.Floor(x)
	if x-whole >= 0.5 {
		whole++
	}
	return math.Copysign(whole, x)
}

// An Aggregate is a way to make one number of many.
type Aggregate uint8

// The aggregates.
const (
	Sum Aggregate = iota + 1
	Avg
	Min
	Max
)

// A Tally works out sum(), avg(), min() or max() of numbers given in document order.
type Tally struct {
	Aggregate Aggregate
	Value     float64
	Count     int
}

// Add takes the next number.
func (t *Tally) Add(x float64) {
	switch {
	case t.Aggregate == Sum || t.Aggregate == Avg:
		t.Value += x
	case t.Count == 0:
		t.Value = x
	case t.Aggregate == Min:
		t.Value = min(t.Value, x)
	default:
		t.Value = max(t.Value, x)
	}
	t.Count++
}

// Result returns the aggregate of the numbers so far.
func (t *Tally) Result() xdm.Value {
	switch {
	case t.Count == 0 && t.Aggregate != Sum:
		return xdm.Number(math.NaN())
	case t.Aggregate == Avg:
		return xdm.Number(t.Value / float64(t.Count))
	}
	return xdm.Number(t.Value)
}
