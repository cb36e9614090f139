package query

import (
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// count orders nothing where each node of t belongs to one context node.
func (e *fast) count(t *term, ctx set) scalar {
	if len(ctx) == 0 || ctx.isSingle() {
		return always(Number(float64(e.nodes(t, ctx).len())))
	}
	if t.op == opUnion && !t.withinDocument(ctx.isDocuments()) {
		return e.countUnion(t, ctx)
	}
	levels, fixed := t.depth()
	if !fixed && (len(ctx) > 1 || !t.staysBelow(ctx[0].path)) {
		rel, _ := e.relate(t, ctx)
		return func(f focus) Value { return Number(float64(rel(f.node.Node).len())) }
	}
	counts := newTable[int](ctx)
	for _, r := range e.nodes(t, ctx) {
		owner := ctx[0].path
		if fixed {
			owner = r.path
			for range levels {
				owner = e.path(owner).Parent
			}
		}
		i := ctx.index(owner)
		e.countUnder(ctx[i], r, counts.rows[i])
	}
	return func(f focus) Value { return Number(float64(*counts.of(f.node.Node))) }
}

// staysBelow reports whether t selects nothing outside the subtree of a node of path p.
func (t *term) staysBelow(p structure.PathID) bool {
	if p == structure.Root {
		return t.withinDocument(true)
	}
	return t.op == opPath && t.args[0].op == opContext &&
		!slices.ContainsFunc(t.steps, func(s step) bool { return !s.axis.Downward() })
}

// countUnder adds to the count of each owner how many nodes of r lie below it.
// It starts from whichever run is shorter.
func (e *fast) countUnder(owners, r run, counts []int) {
	rank := 0
	if r.len() < owners.len() {
		for batch := range e.batches(r) {
			for p := r.path; p != owners.path; p = e.path(p).Parent {
				e.spend(len(batch))
				batch = e.src.Parents(batch[:0], p, batch)
			}
			for _, ordinal := range batch {
				rank = owners.rank(ordinal, rank)
				counts[rank]++
			}
		}
		return
	}
	for batch := range e.batches(owners) {
		firsts, ends := e.childRanges(r.path, owners.path, batch)
		for i, first := range firsts {
			before := r.rank(first, rank)
			rank = r.rank(ends[i], before)
			counts[i] += rank - before
		}
		counts = counts[len(batch):]
	}
}

func (e *fast) aggregate(function syntax.Function, t *term, ctx set) scalar {
	if ctx.isSingle() {
		return always(e.aggregateSet(function, e.nodes(t, ctx)))
	}
	rel, _ := e.relate(t, ctx)
	var (
		last  list
		total tally
	)
	windows := make(digests[windowTotals])
	build := func(seq *sequence) *windowTotals { return e.newWindowTotals(function, seq) }
	return func(f focus) Value {
		l := rel(f.node.Node)
		rest := l
		// A list that only extends the last, as in a running total, goes on from there.
		if l.len() > 0 && l.seq == last.seq && !l.seq.scratch && l.lo == last.lo && l.hi >= last.hi {
			rest.lo = last.hi
		} else {
			if w := windows.of(l, build); w != nil {
				if known, ok := w.over(function, l); ok {
					return known.result()
				}
			}
			total = tally{function: function}
		}
		e.addList(&total, rest)
		last = l
		return total.result()
	}
}

// aggregateSet goes path by path, and in document order only if the order of
// adding may change the sum.
func (e *fast) aggregateSet(function syntax.Function, s set) Value {
	total := tally{function: function}
	if e.needsNoOrdering(s) {
		e.addList(&total, e.inOrder(s))
		return total.result()
	}
	var exact exactness
	for _, r := range s {
		e.eachNumber(r, func(x float64) {
			total.add(x)
			exact.add(x)
		})
	}
	if function == syntax.FnMin || function == syntax.FnMax || exact.holds() {
		return total.result()
	}
	total = tally{function: function}
	stream := e.newStream(s)
	for part, _, ok := stream.next(); ok; part, _, ok = stream.next() {
		for i := range part.len() {
			total.add(e.numberOf(part.node(i)))
		}
	}
	return total.result()
}

func (e *fast) addList(total *tally, l list) {
	if l.len() > e.program.small && l.seq.nodes == nil {
		e.eachNumber(l.seq.run.slice(l.lo, l.hi), total.add)
		return
	}
	for i := range l.len() {
		total.add(e.numberOf(l.at(i)))
	}
}

// eachNumber visits the numeric values of r in order.
func (e *fast) eachNumber(r run, visit func(float64)) {
	values, ok := e.valuesOf(r)
	if !ok || values.len() < r.len() {
		for i := range r.len() {
			visit(e.numberOf(r.node(i)))
		}
		return
	}
	for part := range e.chunksOf(values) {
		for i := range part.len() {
			visit(part.values.Number(int(part.at(i) - part.first)))
		}
	}
}

// join is string-join().
func (e *fast) join(t *term, ctx set) scalar {
	rel, _ := e.relate(t.args[0], ctx)
	separator := always(String(""))
	if len(t.args) > 1 {
		separator = e.scalar(t.args[1], ctx)
	}
	return func(f focus) Value {
		var joined strings.Builder
		l, between := rel(f.node.Node), separator(f).String()
		for i := range l.len() {
			if i > 0 {
				e.spend(len(between) / bytesPerUnit)
				joined.WriteString(between)
			}
			joined.WriteString(e.stringOf(l.at(i)))
		}
		return String(joined.String())
	}
}
