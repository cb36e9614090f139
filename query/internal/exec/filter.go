package exec

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/scan"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// Filter keeps the nodes of ctx for which t is true. t may be nil, and does
// not depend on position.
func (e *Engine) Filter(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	e.Spend(len(ctx))
	switch {
	case t == nil || len(ctx) == 0:
		return ctx
	case t.Needs.Only(ir.NeedsName):
		return ctx.Only(func(p structure.PathID) bool { return e.Paths.HoldsByName(t, p) })
	case t.Needs == ir.NeedsGlobal:
		if !e.truth(t, nodeset.Anywhere())(xdm.Focus{}) {
			return nil
		}
		return ctx
	case t.Hoistable() && !ctx.IsDocuments():
		return e.Within(ctx, e.Filter(t, e.DocumentsOf(ctx)))
	case t.Type == xdm.NodeSetType:
		return e.having(t, ctx, nil)
	}
	if s, ok := e.operatorFor(t).(selector); ok {
		return s.keep(t, ctx)
	}
	return e.filterEach(t, ctx)
}

// havingValue keeps the nodes of ctx from which t selects a node whose value passes.
func (e *Engine) havingValue(t *ir.Expr, ctx nodeset.Set, test scan.ValueTest) nodeset.Set {
	return e.having(t, ctx, func(s nodeset.Set) nodeset.Set { return e.scanner.Matching(s, test) })
}

// filterAny keeps the nodes that pass for some expression.
func (e *Engine) filterAny(terms []*ir.Expr, ctx nodeset.Set, pass func(*ir.Expr, nodeset.Set) nodeset.Set) (passed nodeset.Set) {
	for _, t := range terms {
		found := pass(t, ctx)
		passed = nodeset.Union(passed, found)
		// Scanning whole paths again is cheaper than scanning most of them.
		if found.Len()*2 > ctx.Len() {
			ctx = ctx.Without(found)
		}
	}
	return passed
}

// A predicate keeps some nodes of a set. A nil predicate keeps all.
type predicate func(nodeset.Set) nodeset.Set

func (keep predicate) apply(s nodeset.Set) nodeset.Set {
	if keep == nil || len(s) == 0 {
		return s
	}
	return keep(s)
}

// having keeps the nodes of ctx from which t selects a node that passes the predicate.
func (e *Engine) having(t *ir.Expr, ctx nodeset.Set, keep predicate) nodeset.Set {
	switch {
	case len(ctx) == 0 || t.Op == ir.OpContext:
		return keep.apply(ctx)
	case t.Op == ir.OpUnion:
		return e.filterAny(t.Args, ctx, func(arg *ir.Expr, ctx nodeset.Set) nodeset.Set { return e.having(arg, ctx, keep) })
	case ctx.IsSingle() || t.Needs == ir.NeedsGlobal:
		if keep == nil && len(e.Leading(t, ctx, 1)) > 0 || keep != nil && len(keep.apply(e.Nodes(t, ctx))) > 0 {
			return ctx
		}
		return nil
	case t.Op == ir.OpRoot:
		return e.Within(ctx, keep.apply(e.DocumentsOf(ctx)))
	case t.Op == ir.OpPath && !fallsBack(t):
		return e.having(t.Args[0], ctx, func(s nodeset.Set) nodeset.Set { return pathOp{e}.havingSteps(t.Steps, s, keep) })
	}
	rel, all := e.Relate(t, ctx)
	return e.NonEmpty(e.Restrict(rel, keep.apply(all)), ctx)
}

// filterEach evaluates t for each node, or where it can, for each distinct value.
func (e *Engine) filterEach(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	if len(ctx) == 0 {
		return nil
	}
	if t.Type == xdm.StringType {
		t = ir.Compare(syntax.NotEqual, t, ir.Constant(xdm.String(""))) // which reads only the start
	}
	work := func(batch nodeset.Set) nodeset.Set { return e.filterBatch(t, batch) }
	switch {
	case ctx.Len() <= e.batchLimit():
	case t.Local(false):
		return e.inBatches(ctx, work)
	case t.LocalAmongSiblings():
		return e.byParentPath(t, ctx, work)
	}
	return work(ctx)
}

func (e *Engine) filterBatch(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	value, subject := e.compute(t, ctx), t.Subject()
	holds := func(n structure.Node) bool { return value(xdm.FocusOn(n)).Boolean() }
	return ctx.Narrow(func(r nodeset.Run) nodeset.Run {
		if subject != nil && r.Len() > e.Small && e.Paths.AtMostOne(subject.Steps, r.Path) {
			if passed, ok := e.pickByValue(r, subject, holds); ok {
				return passed
			}
		}
		return e.PickRun(r, holds)
	})
}

// pickByValue is PickRun for a test that depends only on the value of the
// subject, of which there is at most one. It fails on mixed content.
func (e *Engine) pickByValue(r nodeset.Run, subject *ir.Expr, holds func(structure.Node) bool) (nodeset.Run, bool) {
	var passed []nodeset.Run
	alike := func(group nodeset.Run) {
		if group.Len() > 0 && holds(group.Node(0)) {
			passed = append(passed, group)
		}
	}
	rest := r
	for _, subjects := range e.Nodes(subject, nodeset.Set{r}) {
		values, ok := e.ValuesOf(subjects)
		if !ok {
			return nodeset.Run{}, false
		}
		if values.Len() > 0 {
			hits := e.scanner.Scan(values, func(_ *column.Values, _ int, n structure.Node) bool {
				return holds(structure.Node{Path: r.Path, Ordinal: e.AncestorOn(n, r.Path)})
			})
			passed = append(passed, e.UpTo(hits, r.Path))
			alike(e.UpTo(subjects.Without(e.UpTo(values, subjects.Path)), r.Path))
		} else {
			alike(e.UpTo(subjects, r.Path))
		}
		rest = r.Without(e.UpTo(subjects, r.Path))
	}
	alike(rest)
	return nodeset.Of(passed...).On(r.Path), true
}
