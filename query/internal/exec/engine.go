package exec

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/pathmatch"
	"github.com/xcask/xcask/query/internal/reference"
	"github.com/xcask/xcask/query/internal/scan"
	"github.com/xcask/xcask/query/internal/xdm"
)

// An Engine evaluates optimized plans a set at a time. It serves one goroutine,
// and its methods fail by [xdm.Abort].
type Engine struct {
	*nav.Navigator
	// Reference evaluates a node at a time on the same documents.
	Reference *reference.Evaluator
	// Paths matches steps against the summary.
	Paths   *pathmatch.Matcher
	scanner scan.Scanner
	ids     map[idKey]structure.Node
}

// New returns an engine on some documents.
func New(in *xdm.Input) *Engine {
	n, r := nav.New(in), reference.New(in)
	return &Engine{Navigator: n, Reference: r, Paths: pathmatch.New(n, r), scanner: scan.Scanner{Navigator: n}}
}

// Bind gives a variable its value, for what is prepared or evaluated from now on.
func (e *Engine) Bind(name string, v xdm.Value) { e.Reference.Bind(name, v) }

// Nodes returns all that t selects from any node of ctx. t is not irregular.
func (e *Engine) Nodes(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	if len(ctx) == 0 {
		return nil
	}
	if t.Needs == ir.NeedsGlobal {
		ctx = nodeset.Anywhere()
	}
	op := e.operatorFor(t)
	if g, ok := op.(gatherer); ok {
		return g.gather(t, ctx)
	}
	if t.Needs == ir.NeedsDocument {
		ctx = e.DocumentsOf(ctx)
	}
	_, all := op.(setOperator).lists(t, ctx)
	return all
}

// Relate prepares t for the nodes of ctx, and returns all nodes of their lists too.
func (e *Engine) Relate(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	switch {
	case len(ctx) == 0:
		return nodeset.Nothing, nil
	case t.Needs == ir.NeedsGlobal:
		all := e.Nodes(t, ctx)
		l := e.InOrder(all)
		return func(structure.Node) nodeset.List { return l }, all
	case t.WithinDocument(ctx.IsDocuments()):
		all := e.Nodes(t, e.DocumentsOf(ctx))
		return e.ByDocument(all), all
	}
	return e.operatorFor(t).(setOperator).lists(t, ctx)
}

// Leading returns a part of Nodes(t, ctx) that has at least the first k in
// the source's order, or all if there are fewer.
func (e *Engine) Leading(t *ir.Expr, ctx nodeset.Set, k int) nodeset.Set {
	if op, ok := e.operatorFor(t).(pathOp); ok {
		return op.prefix(t, ctx, k)
	}
	return e.Nodes(t, ctx)
}

// first prepares lists that are right at least in their first node.
func (e *Engine) first(t *ir.Expr, ctx nodeset.Set) nodeset.Relation {
	if ctx.IsSingle() && e.inSourceOrder(t) {
		l := e.FirstInOrder(nodeset.Heads(e.Leading(t, ctx, 1), 1), 1)
		return func(structure.Node) nodeset.List { return l }
	}
	if t.Op == ir.OpUnion && t.Needs&ir.NeedsNode != 0 && !ctx.IsDocuments() {
		rels, sets := unionOp{e}.operands(t, ctx)
		for i, rel := range rels {
			rels[i] = func(n structure.Node) nodeset.List {
				l := rel(n)
				l.Hi = min(l.Hi, l.Lo+1)
				return l
			}
		}
		return e.Unite(rels, nodeset.Union(sets...))
	}
	rel, _ := e.Relate(t, ctx)
	return rel
}

// inSourceOrder reports whether what t selects from one node is ordered as in the source.
func (e *Engine) inSourceOrder(t *ir.Expr) bool {
	return t.Needs&ir.NeedsGlobal == 0 || slices.IsSorted(e.Docs)
}

// originOp evaluates ".", "/" and collection().
type originOp struct{ *Engine }

func (e originOp) gather(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	switch t.Op {
	case ir.OpRoot:
		return e.DocumentsOf(ctx)
	case ir.OpCollection:
		return e.Selection()
	}
	return ctx
}

// lists is asked only for ".": Relate hoists the others.
func (e originOp) lists(_ *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	return nodeset.SelfRelation(ctx), ctx
}

func (e originOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	if t.Op == ir.OpContext {
		return ctx
	}
	return a.Documents()
}
