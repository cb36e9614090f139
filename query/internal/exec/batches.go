package exec

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// batchLimit bounds the context nodes that tables are built for at one time.
func (e *Engine) batchLimit() int { return 8 * e.Small * e.FirstSlice() }

// inBatches unites what work makes of each part of ctx.
func (e *Engine) inBatches(ctx nodeset.Set, work func(nodeset.Set) nodeset.Set) nodeset.Set {
	return nodeset.InBatchesOf(e.batchLimit(), ctx, work)
}

// inSiblingBatches is inBatches for a step to siblings, which keeps those together.
func (e *Engine) inSiblingBatches(steps []ir.Step, ctx nodeset.Set, work func(nodeset.Set) nodeset.Set) nodeset.Set {
	ctx = ctx.Only(e.IsChild)
	parents := e.Parents(ctx, e.ParentOfAny(func(p structure.PathID) bool { return e.Paths.Admits(steps, p) }))
	if parents.Len() <= e.batchLimit() {
		return work(ctx)
	}
	return e.inBatches(parents, func(batch nodeset.Set) nodeset.Set { return work(e.Children(batch, ctx.HasPath).Intersect(ctx)) })
}

// seeksSibling reports whether t, which is local among siblings, has a step to those of path p.
func (e *Engine) seeksSibling(t *ir.Expr, p structure.PathID) bool {
	if t.Op == ir.OpPath {
		return t.Steps[0].GoesSideways() && e.Paths.Admits(t.Steps, p)
	}
	return slices.ContainsFunc(t.Args, func(arg *ir.Expr) bool { return e.seeksSibling(arg, p) })
}

// byParentPath is inBatches for work on t that needs siblings together. It reads parents
// only where one path of them has more children than a batch, and t would read them too.
func (e *Engine) byParentPath(t *ir.Expr, ctx nodeset.Set, work func(nodeset.Set) nodeset.Set) nodeset.Set {
	limit := e.batchLimit() / 4 // the order of siblings takes some 100 bytes for each, with the white space between
	parent := func(r nodeset.Run) structure.PathID { return e.Path(r.Path).Parent }
	runs := slices.SortedFunc(slices.Values(ctx), func(a, b nodeset.Run) int { return cmp.Compare(parent(a), parent(b)) })
	sought := e.ParentOfAny(func(p structure.PathID) bool { return e.seeksSibling(t, p) })
	var found []nodeset.Run
	take := func(batch nodeset.Set) nodeset.Set {
		defer e.LetGo()
		return work(batch)
	}
	for len(runs) > 0 {
		n, size := 1, runs[0].Len()
		for ; n < len(runs) && (size < limit || parent(runs[n]) == parent(runs[n-1])); n++ {
			size += runs[n].Len()
		}
		batch := nodeset.Of(runs[:n:n]...)
		if runs = runs[n:]; size > 2*limit {
			children := batch.Only(func(p structure.PathID) bool { return e.IsChild(p) && sought(e.Path(p).Parent) })
			parents := e.Parents(children, nav.AnyPath)
			found = append(found, nodeset.InBatchesOf(parents.Len()/(size/limit)+1, parents, func(some nodeset.Set) nodeset.Set {
				return take(e.Children(some, children.HasPath).Intersect(children))
			})...)
			batch = batch.Without(children)
		}
		if len(batch) > 0 {
			found = append(found, take(batch)...)
		}
	}
	return nodeset.Of(found...)
}

// firstPassing returns the first k nodes of each run that pass, or the last k,
// testing ever longer slices until it has them.
func (e *Engine) firstPassing(s nodeset.Set, k int, fromEnd bool, pass func(nodeset.Set) nodeset.Set) nodeset.Set {
	near := nodeset.Heads
	if fromEnd {
		near = nodeset.Tails
	}
	var found nodeset.Set
	for size := max(k, e.FirstSlice()); len(s) > 0; size *= 4 {
		found = nodeset.Union(found, pass(near(s, size)))
		s = s.Narrow(func(r nodeset.Run) nodeset.Run {
			switch passed := found.On(r.Path); {
			case passed.Len() >= k || r.Len() <= size:
				return nodeset.Run{}
			case fromEnd:
				return r.Slice(0, r.Len()-size)
			}
			return r.Slice(size, r.Len())
		})
	}
	return near(found, k)
}
