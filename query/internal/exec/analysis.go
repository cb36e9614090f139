package exec

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// An Analysis goes over a plan as an engine would, with paths in place of nodes,
// and gathers what the operators declare.
type Analysis struct {
	*footprint.Footprint
	engine *Engine
}

// NewAnalysis begins an analysis. s may be the union of several summaries.
func NewAnalysis(s *structure.Summary) *Analysis {
	e := New(xdm.SummaryInput(s))
	return &Analysis{footprint.New(e.Paths), e}
}

// Nodes follows a node-set, of which its user wants so much.
func (a *Analysis) Nodes(t *ir.Expr, ctx footprint.Reach, n footprint.Want) footprint.Reach {
	switch {
	case n == footprint.WantLists && t.Hoistable() && t.Needs != ir.NeedsDocument|ir.NeedsGlobal:
		return a.List(t, ctx)
	case len(ctx.Paths) == 0:
		return ctx
	}
	return a.engine.operatorFor(t).declare(a, t, ctx, n)
}

// Scalar follows a value. A node-set gives that of its first node.
func (a *Analysis) Scalar(t *ir.Expr, ctx footprint.Reach) {
	if len(ctx.Paths) > 0 && t.Hoistable() {
		ctx = a.Documents()
	}
	if t.Type == xdm.NodeSetType {
		r := a.List(t, ctx)
		a.Values(r, r.Access())
	} else {
		a.engine.operatorFor(t).declare(a, t, ctx, footprint.WantSet)
	}
}

// arguments is the declaration of an operator that reads no more than the values of its arguments.
func (a *Analysis) arguments(t *ir.Expr, ctx footprint.Reach) footprint.Reach {
	for _, arg := range t.Args {
		a.Scalar(arg, ctx)
	}
	return footprint.Reach{}
}

// List follows a node-set whose nodes are wanted in order.
func (a *Analysis) List(t *ir.Expr, ctx footprint.Reach) footprint.Reach {
	if t.Needs != ir.NeedsGlobal && !t.WithinDocument(ctx.IsDocuments()) {
		return a.Nodes(t, ctx, footprint.WantLists)
	}
	r := a.Nodes(t, ctx, footprint.WantSet)
	a.Order(r)
	return r
}

// Filter follows a condition, which may be nil, and returns the nodes that may pass.
func (a *Analysis) Filter(t *ir.Expr, ctx footprint.Reach) footprint.Reach {
	if t == nil || t.Needs.Only(ir.NeedsName) {
		return ctx
	}
	a.truth(t, ctx)
	return ctx.Selected()
}

func (a *Analysis) truth(t *ir.Expr, ctx footprint.Reach) {
	if t.Type == xdm.NodeSetType {
		a.Owned(t, ctx)
	} else {
		a.Scalar(t, ctx)
	}
}

// Owned follows a node-set of which only the context nodes that reach it matter.
func (a *Analysis) Owned(t *ir.Expr, ctx footprint.Reach) footprint.Reach {
	if t.Hoistable() || ctx.IsDocuments() {
		return a.Nodes(t, ctx, footprint.WantSet) // with several documents that has every link
	}
	return a.Nodes(t, ctx, footprint.WantOwners)
}
