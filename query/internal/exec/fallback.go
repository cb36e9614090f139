package exec

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/reference"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// fallbackOp gives one plan node to the reference evaluator, a context node at a
// time. Those of its arguments that have operators are still prepared for the whole set.
type fallbackOp struct{ *Engine }

// fallsBack reports whether t is or takes a node-set that no operator can work on.
func fallsBack(t *ir.Expr) bool {
	return t.Irregular() || slices.ContainsFunc(t.Args, (*ir.Expr).Irregular)
}

func (e fallbackOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	r := e.evaluator(t, ctx)
	return func(f xdm.Focus) xdm.Value { return r.Value(t, f) }
}

func (e fallbackOp) lists(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	r, out := e.evaluator(t, ctx), nodeset.NewScratch()
	rel := func(n structure.Node) nodeset.List {
		nodes := out.Nodes[:0]
		for _, found := range r.Nodes(t, xdm.FocusOn(n)) {
			nodes = append(nodes, found.Node)
		}
		return out.Hold(nodes)
	}
	return rel, e.Collect(rel, ctx)
}

// NodeLists is Relate for any node-set, an irregular one too. Each list is the caller's to keep.
func (e *Engine) NodeLists(t *ir.Expr, ctx nodeset.Set) func(xdm.Focus) []xdm.Node {
	if t.Irregular() {
		r := fallbackOp{e}.evaluator(t, ctx)
		return func(f xdm.Focus) []xdm.Node { return r.Nodes(t, f) }
	}
	rel, _ := e.Relate(t, ctx)
	return func(f xdm.Focus) []xdm.Node { return e.spell(nil, rel(f.Node.Node)) }
}

// evaluator returns a reference evaluator that is given the arguments of t.
func (e fallbackOp) evaluator(t *ir.Expr, ctx nodeset.Set) *reference.Evaluator {
	given := make(map[*ir.Expr]reference.Given, len(t.Args))
	for _, arg := range t.Args {
		if arg.Type == xdm.NodeSetType {
			given[arg] = reference.Given{Nodes: e.NodeLists(arg, ctx)}
		} else {
			given[arg] = reference.Given{Value: e.Scalar(arg, ctx)}
		}
	}
	return e.Reference.With(given)
}

func (e fallbackOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.byReference(t, ctx, false, func(arg *ir.Expr) footprint.Reach {
		if arg.Type == xdm.NodeSetType {
			return a.List(arg, ctx)
		}
		a.Scalar(arg, ctx)
		return footprint.Reach{}
	})
}

// Reference accounts for evaluating all of t by the reference evaluator.
func (a *Analysis) Reference(t *ir.Expr, ctx footprint.Reach) footprint.Reach {
	return a.reference(t, ctx, false)
}

// reference has a flag for context nodes that are all namespace nodes.
func (a *Analysis) reference(t *ir.Expr, ctx footprint.Reach, onNamespaces bool) footprint.Reach {
	return a.byReference(t, ctx, onNamespaces, func(arg *ir.Expr) footprint.Reach { return a.reference(arg, ctx, onNamespaces) })
}

// byReference accounts for the reference evaluator's work on t itself, and leaves its
// arguments to a function. Namespace nodes are counted as their elements.
func (a *Analysis) byReference(t *ir.Expr, ctx footprint.Reach, onNamespaces bool, argument func(*ir.Expr) footprint.Reach) footprint.Reach {
	a.Walked(ctx)
	found := footprint.Reach{Sparse: true}
	for _, arg := range t.Args {
		r := argument(arg)
		a.Walked(r)
		onlyNamespaces := arg.Op == ir.OpContext && onNamespaces || arg.Op == ir.OpPath && arg.Steps[len(arg.Steps)-1].Axis == syntax.Namespace
		if (t.ReadsValues() || t.Op == ir.OpID) && !onlyNamespaces {
			a.Values(r, r.Access())
		}
		found = found.With(r)
	}
	switch t.Op {
	case ir.OpContext:
		return ctx
	case ir.OpRoot, ir.OpCollection:
		return a.Documents()
	case ir.OpID:
		a.Walked(footprint.Reach{Paths: a.PathsBelow(a.Documents().Paths, nav.AnyPath)})
		return a.ids()
	case ir.OpFilter:
		return a.predicatesByReference(ir.Step{Stages: t.Stages}, found)
	case ir.OpPath:
		for _, s := range t.Steps {
			found = a.predicatesByReference(s, a.stepByReference(s, found))
		}
	case ir.OpUnion:
	default:
		return footprint.Reach{}
	}
	return found
}

func (a *Analysis) stepByReference(s ir.Step, from footprint.Reach) footprint.Reach {
	found := footprint.Reach{Paths: a.PathsOn(s.Axis, from.Paths, nav.AnyPath), Partial: true, Sparse: from.Sparse && s.Axis.Downward()}
	if s.Axis == syntax.Parent || s.Axis == syntax.Ancestor {
		found = found.With(from) // a namespace node is counted as its parent
	}
	if s.GoesDownOne() {
		a.Walked(from)
	} else {
		a.Walked(found)
	}
	if s.Axis != syntax.Namespace && s.Test.Kinds != ir.AnyKind {
		found.Paths = slices.DeleteFunc(found.Paths, func(p structure.PathID) bool { return !s.Test.Matches(&a.Path(p).Step) })
	}
	a.Walked(found)
	return found
}

func (a *Analysis) predicatesByReference(s ir.Step, r footprint.Reach) footprint.Reach {
	(&ir.Expr{Steps: []ir.Step{s}}).EachOperand(func(predicate **ir.Expr) {
		a.reference(*predicate, r, s.Axis == syntax.Namespace)
	})
	return r
}
