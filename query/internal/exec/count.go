package exec

import (
	"slices"

	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// countOp evaluates count().
type countOp struct{ *Engine }

func (e countOp) value(t *ir.Expr, ctx nodeset.Set) Scalar { return e.count(t.Args[0], ctx) }

func (e countOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	if nodes := t.Args[0]; nodes.Shallow() || t.Needs == ir.NeedsGlobal || ctx.IsDocuments() && nodes.WithinDocument(true) {
		return a.Owned(nodes, ctx)
	}
	return a.List(t.Args[0], ctx)
}

// count orders nothing where each node of t belongs to one context node.
func (e countOp) count(t *ir.Expr, ctx nodeset.Set) Scalar {
	if len(ctx) == 0 || ctx.IsSingle() {
		return always(xdm.Number(float64(e.Nodes(t, ctx).Len())))
	}
	if t.Op == ir.OpUnion && !t.WithinDocument(ctx.IsDocuments()) && !isOneStep(t) {
		return e.countUnion(t, ctx)
	}
	if !t.Shallow() && (len(ctx) > 1 || !t.StaysBelow(ctx[0].Path)) {
		rel := e.relateForCount(t, ctx)
		return func(f xdm.Focus) xdm.Value { return xdm.Number(float64(rel(f.Node.Node).Len())) }
	}
	counts := e.countBelow(t, ctx)
	return func(f xdm.Focus) xdm.Value { return xdm.Number(float64(*counts.Of(f.Node.Node))) }
}

// keepByCount keeps the nodes for which "count(t) op n" holds. t is shallow.
func (e countOp) keepByCount(t *ir.Expr, ctx nodeset.Set, op syntax.Op, n float64) nodeset.Set {
	counts := e.countBelow(t, ctx)
	return ctx.Narrow(func(r nodeset.Run) nodeset.Run {
		var list []int32
		for i, count := range counts.Rows[ctx.Index(r.Path)] {
			if xdm.CompareNumbers(op, float64(count), n) {
				list = append(list, r.At(i))
			}
		}
		return nodeset.RunOf(r.Path, list)
	})
}

// countBelow counts for each node of ctx, which has one path unless t is shallow.
func (e countOp) countBelow(t *ir.Expr, ctx nodeset.Set) *nodeset.Table[int] {
	levels, fixed := t.Depth()
	counts := nodeset.NewTable[int](ctx)
	for _, r := range e.Nodes(t, ctx) {
		owner := ctx[0].Path
		if fixed {
			owner = r.Path
			for range levels {
				owner = e.Path(owner).Parent
			}
		}
		i := ctx.Index(owner)
		e.countUnder(ctx[i], r, counts.Rows[i])
	}
	return counts
}

// countUnder adds to the count of each owner how many nodes of r lie below it.
// It starts from whichever run is shorter.
func (e countOp) countUnder(owners, r nodeset.Run, counts []int) {
	rank := 0
	if r.Len() < owners.Len() {
		for batch := range e.Batches(r) {
			for p := r.Path; p != owners.Path; p = e.Path(p).Parent {
				e.Spend(len(batch))
				batch = e.Src.Parents(batch[:0], p, batch)
			}
			for _, ordinal := range batch {
				rank = owners.Rank(ordinal, rank)
				counts[rank]++
			}
		}
		return
	}
	for batch := range e.Batches(owners) {
		firsts, ends := e.ChildRanges(r.Path, owners.Path, batch)
		for i, first := range firsts {
			before := r.Rank(first, rank)
			rank = r.Rank(ends[i], before)
			counts[i] += rank - before
		}
		counts = counts[len(batch):]
	}
}

// countUnion adds up the operands if no node is in two of them.
func (e countOp) countUnion(t *ir.Expr, ctx nodeset.Set) Scalar {
	rels, sets := unionOp(e).operands(t, ctx)
	// An operand that is the same all over a document has each of its nodes for
	// every context node there, so the others can do without those.
	if fixed := slices.IndexFunc(t.Args, (*ir.Expr).Hoistable); fixed >= 0 && t.Needs&ir.NeedsGlobal == 0 {
		for i, s := range sets {
			if i != fixed {
				sets[i] = s.Without(s.Intersect(sets[fixed]))
				rels[i] = e.Restrict(rels[i], sets[i])
			}
		}
	}
	all, total := nodeset.Union(sets...), 0
	for _, s := range sets {
		total += s.Len()
	}
	if total > all.Len() && !disjointAxes(t) {
		rels = []nodeset.Relation{e.Unite(rels, all)}
	}
	return func(f xdm.Focus) xdm.Value {
		e.Spend(len(rels))
		count := 0
		for _, rel := range rels {
			count += rel(f.Node.Node).Len()
		}
		return xdm.Number(float64(count))
	}
}

func isOneStep(union *ir.Expr) bool {
	_, ok := commonAxis(union)
	return ok
}

// relateForCount spares a step along preceding the order, and so the holes that ancestors leave in its lists.
func (e countOp) relateForCount(t *ir.Expr, ctx nodeset.Set) (rel nodeset.Relation) {
	if axis, ok := soleAxis(t); ok && axis == syntax.Preceding {
		rel, _ = pathOp(e).relateStepUnordered(t.Steps, ctx)
	} else {
		rel, _ = e.Relate(t, ctx)
	}
	return rel
}
