package exec

import (
	"math"
	"slices"

	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A prober compares lists with values. It indexes the sequences that it meets
// again and again, which makes a hash join of a comparison of two node-sets.
type prober struct {
	*Engine
	strings nodeset.Digests[valueIndex[string]]
	numbers nodeset.Digests[valueIndex[float64]]
	ranges  nodeset.Digests[rangeTree]
}

func (e *Engine) newProber() *prober {
	return &prober{e, make(nodeset.Digests[valueIndex[string]]), make(nodeset.Digests[valueIndex[float64]]), make(nodeset.Digests[rangeTree])}
}

func (p *prober) somePair(a nodeset.List, op syntax.Op, b nodeset.List) bool {
	if a.Len() < b.Len() {
		a, op, b = b, op.Mirror(), a
	}
	if b.Len() > p.Small && a.Seq.Scratch {
		a = nodeset.List{Seq: &nodeset.Sequence{Nodes: a.AppendTo(nil)}, Lo: 0, Hi: a.Len()}
		defer p.forget(a.Seq)
	}
	for i := range b.Len() {
		if p.some(a, op, xdm.String(p.StringOf(b.At(i)))) {
			return true
		}
	}
	return false
}

func (p *prober) forget(seq *nodeset.Sequence) {
	delete(p.strings, seq)
	delete(p.numbers, seq)
	delete(p.ranges, seq)
}

// some reports whether "node op v" holds for a node of l. v is not a boolean.
func (p *prober) some(l nodeset.List, op syntax.Op, v xdm.Value) bool {
	if op <= syntax.NotEqual && v.Type() == xdm.StringType {
		if index := p.strings.Of(l, p.indexStrings); index != nil {
			return index.some(l, op, v.String())
		}
		for i := range l.Len() {
			if (p.StartOf(l.At(i), len(v.String())) == v.String()) == (op == syntax.Equal) {
				return true
			}
		}
		return false
	}
	x := v.Number()
	if op <= syntax.NotEqual {
		if index := p.numbers.Of(l, p.indexNumbers); index != nil {
			return index.some(l, op, x)
		}
	} else if tree := p.ranges.Of(l, p.newRangeTree); tree != nil {
		span := tree.over(l.Lo, l.Hi)
		return span.least <= span.most && (xdm.CompareNumbers(op, span.least, x) || xdm.CompareNumbers(op, span.most, x))
	}
	for i := range l.Len() {
		if xdm.CompareNumbers(op, p.NumberOf(l.At(i)), x) {
			return true
		}
	}
	return false
}

// A valueIndex lists where in a sequence each value occurs.
type valueIndex[T comparable] map[T][]int32

func (p *prober) indexStrings(seq *nodeset.Sequence) *valueIndex[string] {
	index := make(valueIndex[string])
	for i := range seq.Len() {
		s := p.StringOf(seq.At(i))
		index[s] = append(index[s], int32(i))
	}
	return &index
}

func (p *prober) indexNumbers(seq *nodeset.Sequence) *valueIndex[float64] {
	index := make(valueIndex[float64])
	for i := range seq.Len() {
		if x := p.NumberOf(seq.At(i)); !math.IsNaN(x) {
			index[x] = append(index[x], int32(i))
		}
	}
	return &index
}

func (index valueIndex[T]) some(l nodeset.List, op syntax.Op, value T) bool {
	places := index[value]
	lo, _ := slices.BinarySearch(places, int32(l.Lo))
	equal := nodeset.Seek(places, int32(l.Hi), lo) - lo
	if op == syntax.Equal {
		return equal > 0
	}
	return equal < l.Len()
}

// An interval is the least and the greatest of some numbers, NaN aside.
type interval struct{ least, most float64 }

func noNumbers() interval { return interval{math.Inf(1), math.Inf(-1)} }

func (a interval) with(b interval) interval {
	return interval{min(a.least, b.least), max(a.most, b.most)}
}

// A rangeTree has the interval of any window of a sequence. Entry i covers
// entries 2i and 2i+1, and the second half is the sequence.
type rangeTree []interval

func (e *Engine) newRangeTree(seq *nodeset.Sequence) *rangeTree {
	n := seq.Len()
	tree := make(rangeTree, 2*n)
	for i := range n {
		tree[n+i] = noNumbers()
		if x := e.NumberOf(seq.At(i)); !math.IsNaN(x) {
			tree[n+i] = interval{x, x}
		}
	}
	for i := n - 1; i > 0; i-- {
		tree[i] = tree[2*i].with(tree[2*i+1])
	}
	return &tree
}

func (t rangeTree) over(lo, hi int) interval {
	span := noNumbers()
	for lo, hi = lo+len(t)/2, hi+len(t)/2; lo < hi; lo, hi = (lo+1)/2, hi/2 {
		if lo%2 == 1 {
			span = span.with(t[lo])
		}
		if hi%2 == 1 {
			span = span.with(t[hi-1])
		}
	}
	return span
}
