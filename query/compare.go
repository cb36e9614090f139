package query

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/query/syntax"
)

func (e *fast) comparison(t *term, ctx set) scalar {
	op, left, right := t.ops[0], t.args[0], t.args[1]
	if left.kind != NodeSetType && right.kind != NodeSetType {
		return e.compareScalars(op, left, right, ctx)
	}
	if left.kind != NodeSetType {
		op, left, right = op.Mirror(), right, left
	}
	p := e.newProber()
	lefts, _ := e.relateLoosely(left, ctx)
	if right.kind != NodeSetType {
		value := e.scalar(right, ctx)
		return func(f focus) Value {
			v := value(f)
			return Boolean(e.someList(lefts, f, func(l list) bool { return p.some(l, op, v) }))
		}
	}
	rights, _ := e.relateLoosely(right, ctx)
	return func(f focus) Value {
		return Boolean(e.someList(lefts, f, func(a list) bool {
			return e.someList(rights, f, func(b list) bool { return p.somePair(a, op, b) })
		}))
	}
}

// someList reports whether a relation gives the context node a list that is not empty and passes.
func (e *fast) someList(rels []relation, f focus, passes func(list) bool) bool {
	e.spend(len(rels))
	for _, rel := range rels {
		if l := rel(f.node.Node); l.len() > 0 && passes(l) {
			return true
		}
	}
	return false
}

func (e *fast) compareScalars(op syntax.Op, left, right *term, ctx set) scalar {
	var a scalar
	switch {
	case op <= syntax.NotEqual && right.kind == StringType && left.pours(ctx):
		return e.testText(column.Equal+column.Op(op-syntax.Equal), left, right, ctx)
	case left.calls(syntax.FnStringLength) && left.args[0].pours(ctx) && right.needs == 0:
		a = e.length(left.args[0], ctx, right.value.Number())
	default:
		a = e.scalar(left, ctx)
	}
	b := e.scalar(right, ctx)
	return func(f focus) Value {
		x, y := a(f), b(f)
		e.spend(min(len(x.text), len(y.text)) / bytesPerUnit)
		return Boolean(compare(op, x, y))
	}
}

// A prober compares lists with values. It indexes the sequences that it meets
// again and again, which makes a hash join of a comparison of two node-sets.
type prober struct {
	*fast
	strings digests[valueIndex[string]]
	numbers digests[valueIndex[float64]]
	ranges  digests[rangeTree]
}

func (e *fast) newProber() *prober {
	return &prober{e, make(digests[valueIndex[string]]), make(digests[valueIndex[float64]]), make(digests[rangeTree])}
}

func (p *prober) somePair(a list, op syntax.Op, b list) bool {
	if a.len() < b.len() {
		a, op, b = b, op.Mirror(), a
	}
	if b.len() > p.program.small && a.seq.scratch {
		a = list{&sequence{nodes: a.appendTo(nil)}, 0, a.len()}
		defer p.forget(a.seq)
	}
	for i := range b.len() {
		if p.some(a, op, String(p.stringOf(b.at(i)))) {
			return true
		}
	}
	return false
}

func (p *prober) forget(seq *sequence) {
	delete(p.strings, seq)
	delete(p.numbers, seq)
	delete(p.ranges, seq)
}

// some reports whether "node op v" holds for a node of l. v is not a boolean.
func (p *prober) some(l list, op syntax.Op, v Value) bool {
	if op <= syntax.NotEqual && v.kind == StringType {
		if index := p.strings.of(l, p.indexStrings); index != nil {
			return index.some(l, op, v.text)
		}
		for i := range l.len() {
			if (p.startOf(l.at(i), len(v.text)) == v.text) == (op == syntax.Equal) {
				return true
			}
		}
		return false
	}
	x := v.Number()
	if op <= syntax.NotEqual {
		if index := p.numbers.of(l, p.indexNumbers); index != nil {
			return index.some(l, op, x)
		}
	} else if tree := p.ranges.of(l, p.newRangeTree); tree != nil {
		span := tree.over(l.lo, l.hi)
		return span.least <= span.most && (compareNumbers(op, span.least, x) || compareNumbers(op, span.most, x))
	}
	for i := range l.len() {
		if compareNumbers(op, p.numberOf(l.at(i)), x) {
			return true
		}
	}
	return false
}

// A valueIndex lists where in a sequence each value occurs.
type valueIndex[T comparable] map[T][]int32

func (p *prober) indexStrings(seq *sequence) *valueIndex[string] {
	index := make(valueIndex[string])
	for i := range seq.len() {
		s := p.stringOf(seq.at(i))
		index[s] = append(index[s], int32(i))
	}
	return &index
}

func (p *prober) indexNumbers(seq *sequence) *valueIndex[float64] {
	index := make(valueIndex[float64])
	for i := range seq.len() {
		if x := p.numberOf(seq.at(i)); !math.IsNaN(x) {
			index[x] = append(index[x], int32(i))
		}
	}
	return &index
}

func (index valueIndex[T]) some(l list, op syntax.Op, value T) bool {
	places := index[value]
	lo, _ := slices.BinarySearch(places, int32(l.lo))
	equal := seek(places, int32(l.hi), lo) - lo
	if op == syntax.Equal {
		return equal > 0
	}
	return equal < l.len()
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

func (e *fast) newRangeTree(seq *sequence) *rangeTree {
	n := seq.len()
	tree := make(rangeTree, 2*n)
	for i := range n {
		tree[n+i] = noNumbers()
		if x := e.numberOf(seq.at(i)); !math.IsNaN(x) {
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
