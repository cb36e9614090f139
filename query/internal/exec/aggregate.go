package exec

import (
	"math"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// aggregateOp evaluates sum(), avg(), min() and max().
type aggregateOp struct{ *Engine }

func (e aggregateOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	return e.aggregate(t.Row().Aggregate, t.Args[0], ctx)
}

func (e aggregateOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.arguments(t, ctx)
}

func (e aggregateOp) aggregate(function fn.Aggregate, t *ir.Expr, ctx nodeset.Set) Scalar {
	if ctx.IsSingle() {
		return always(e.aggregateSet(function, e.Nodes(t, ctx)))
	}
	rel, _ := e.Relate(t, ctx)
	var (
		last  nodeset.List
		total fn.Tally
	)
	windows := make(nodeset.Digests[windowTotals])
	build := func(seq *nodeset.Sequence) *windowTotals { return e.newWindowTotals(function, seq) }
	return func(f xdm.Focus) xdm.Value {
		l := rel(f.Node.Node)
		rest := l
		// A list that only extends the last, as in a running total, goes on from there.
		if l.Len() > 0 && l.Seq == last.Seq && !l.Seq.Scratch && l.Lo == last.Lo && l.Hi >= last.Hi {
			rest.Lo = last.Hi
		} else {
			if w := windows.Of(l, build); w != nil {
				if known, ok := w.over(function, l); ok {
					return known.Result()
				}
			}
			total = fn.Tally{Aggregate: function}
		}
		e.addList(&total, rest)
		last = l
		return total.Result()
	}
}

// aggregateSet goes path by path, and in document order only if the order of
// adding may change the sum.
func (e aggregateOp) aggregateSet(function fn.Aggregate, s nodeset.Set) xdm.Value {
	total := fn.Tally{Aggregate: function}
	if e.NeedsNoOrdering(s) {
		e.addList(&total, e.InOrder(s))
		return total.Result()
	}
	var exact exactness
	for _, r := range s {
		e.EachNumber(r, func(x float64) {
			total.Add(x)
			exact.add(x)
		})
	}
	if function == fn.Min || function == fn.Max || exact.holds() {
		return total.Result()
	}
	total = fn.Tally{Aggregate: function}
	stream := e.NewStream(s)
	for part, _, ok := stream.Next(); ok; part, _, ok = stream.Next() {
		for i := range part.Len() {
			total.Add(e.NumberOf(part.Node(i)))
		}
	}
	return total.Result()
}

func (e aggregateOp) addList(total *fn.Tally, l nodeset.List) {
	if l.Len() > e.Small && l.Seq.Nodes == nil {
		e.EachNumber(l.Seq.Run.Slice(l.Lo, l.Hi), total.Add)
		return
	}
	for i := range l.Len() {
		total.Add(e.NumberOf(l.At(i)))
	}
}

// A windowTotals gives sum(), avg(), min() or max() of any window of a sequence.
type windowTotals struct {
	nans   []int32   // how many come before each place
	sums   []float64 // likewise; nil if the order of adding could change a sum
	ranges *rangeTree
}

func (e aggregateOp) newWindowTotals(function fn.Aggregate, seq *nodeset.Sequence) *windowTotals {
	w := &windowTotals{nans: make([]int32, seq.Len()+1), sums: make([]float64, seq.Len()+1)}
	var exact exactness
	for i := range seq.Len() {
		x := e.NumberOf(seq.At(i))
		if w.nans[i+1] = w.nans[i]; math.IsNaN(x) {
			w.nans[i+1]++
			x = 0
		}
		exact.add(x)
		w.sums[i+1] = w.sums[i] + x
	}
	if function == fn.Min || function == fn.Max {
		w.sums, w.ranges = nil, e.newRangeTree(seq)
	} else if !exact.holds() {
		w.sums = nil
	}
	return w
}

// over fails where the numbers have to be added one by one.
func (w *windowTotals) over(function fn.Aggregate, l nodeset.List) (total fn.Tally, ok bool) {
	total = fn.Tally{Aggregate: function, Count: l.Len()}
	switch {
	case w.nans[l.Hi] > w.nans[l.Lo]:
		total.Value = math.NaN()
	case function == fn.Min:
		total.Value = w.ranges.over(l.Lo, l.Hi).least
	case function == fn.Max:
		total.Value = w.ranges.over(l.Lo, l.Hi).most
	case w.sums != nil:
		total.Value = w.sums[l.Hi] - w.sums[l.Lo]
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
