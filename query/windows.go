package query

import (
	"math"

	"github.com/xcask/xcask/query/syntax"
)

// A windowTotals gives sum(), avg(), min() or max() of any window of a sequence.
type windowTotals struct {
	nans   []int32   // how many come before each place
	sums   []float64 // likewise; nil if the order of adding could change a sum
	ranges *rangeTree
}

func (e *fast) newWindowTotals(function syntax.Function, seq *sequence) *windowTotals {
	w := &windowTotals{nans: make([]int32, seq.len()+1), sums: make([]float64, seq.len()+1)}
	var exact exactness
	for i := range seq.len() {
		x := e.numberOf(seq.at(i))
		if w.nans[i+1] = w.nans[i]; math.IsNaN(x) {
			w.nans[i+1]++
			x = 0
		}
		exact.add(x)
		w.sums[i+1] = w.sums[i] + x
	}
	if function == syntax.FnMin || function == syntax.FnMax {
		w.sums, w.ranges = nil, e.newRangeTree(seq)
	} else if !exact.holds() {
		w.sums = nil
	}
	return w
}

// over fails where the numbers have to be added one by one.
func (w *windowTotals) over(function syntax.Function, l list) (total tally, ok bool) {
	total = tally{function: function, count: l.len()}
	switch {
	case w.nans[l.hi] > w.nans[l.lo]:
		total.value = math.NaN()
	case function == syntax.FnMin:
		total.value = w.ranges.over(l.lo, l.hi).least
	case function == syntax.FnMax:
		total.value = w.ranges.over(l.lo, l.hi).most
	case w.sums != nil:
		total.value = w.sums[l.hi] - w.sums[l.lo]
	default:
		return total, false
	}
	return total, true
}

// An exactness finds out whether some numbers have the same sum in any order.
type exactness struct{ magnitude float64 }

func (e *exactness) add(x float64) {
	if e.magnitude += math.Abs(x); x != math.Trunc(x) {
		e.magnitude = math.Inf(1)
	}
}

func (e *exactness) holds() bool { return e.magnitude < 1<<53 }
