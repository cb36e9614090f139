package analyze

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/optimize"
	"github.com/xcask/xcask/query/internal/pathmatch"
	"github.com/xcask/xcask/query/syntax"
)

// A Step is a location step of a query.
type Step struct {
	// Text is the step as written, with its predicates and any "//" before it.
	Text string
	// Paths are those it can reach, as far as the summary can tell.
	Paths []structure.PathID
}

// Steps returns the location steps in the order of the text, those of
// predicates included.
func (q *Query) Steps(s *structure.Summary) []Step {
	var steps []Step
	for _, t := range q.trace(s).steps {
		steps = append(steps, Step{q.Text[t.offset:t.step.End], t.passing})
	}
	return steps
}

// CanMatch reports whether any path of the query reaches something in the
// summary. It is true of a query that has none.
func (q *Query) CanMatch(s *structure.Summary) bool {
	t := q.trace(s)
	return t.reached || len(t.steps) == 0
}

// A tracer follows the syntax tree over a summary.
type tracer struct {
	*exec.Analysis
	query    *Query
	steps    []tracedStep
	depth    int                                // of predicates
	selected map[syntax.Expr][]structure.PathID // by each node-set, and the context of all else
	reached  bool                               // a path outside predicates has a result
}

func (q *Query) trace(s *structure.Summary) *tracer {
	t := &tracer{Analysis: exec.NewAnalysis(s), query: q, selected: map[syntax.Expr][]structure.PathID{}}
	t.follow(q.Tree, []structure.PathID{structure.Root})
	slices.SortStableFunc(t.steps, func(a, b tracedStep) int { return cmp.Compare(a.offset, b.offset) })
	return t
}

// filterOf returns the predicates of a step that do not depend on position, optimized, or nil.
func (t *tracer) filterOf(s *syntax.Step) *ir.Expr {
	alone := &syntax.Step{Axis: syntax.Self, Test: syntax.Test{Kind: syntax.NodeTest}, Predicates: s.Predicates}
	if plan, err := ir.Lower(&syntax.Path{Steps: []*syntax.Step{alone}}, t.query.Scope); err == nil {
		if plan = optimize.Plan(plan); plan.Op == ir.OpPath {
			return plan.Steps[0].Filter
		}
	}
	return nil
}

type tracedStep struct {
	step    *syntax.Step
	offset  int
	from    []structure.PathID
	named   []structure.PathID // on the axis, and passing the node test
	passing []structure.PathID // and not ruled out by the predicates
}

// follow returns the paths that x may select nodes on.
func (t *tracer) follow(x syntax.Expr, from []structure.PathID) []structure.PathID {
	found := t.reach(x, from)
	if t.selected[x] = found; x.Type() != syntax.NodeSetType {
		t.selected[x] = from
	}
	return found
}

func (t *tracer) reach(x syntax.Expr, from []structure.PathID) []structure.PathID {
	var operands []syntax.Expr
	var found []structure.PathID
	switch x := x.(type) {
	case *syntax.Root:
		return t.result(t.Documents().Paths)
	case *syntax.Path:
		return t.followPath(x, from)
	case *syntax.Filter:
		found = t.follow(x.Nodes, from)
		t.predicates(x.Predicates, found)
	case *syntax.Chain:
		operands = x.Terms
	case *syntax.Comparison:
		operands = []syntax.Expr{x.Left, x.Right}
	case *syntax.Negation:
		operands = []syntax.Expr{x.Operand}
	case *syntax.Call:
		for _, arg := range x.Args {
			t.follow(arg, from)
		}
		switch root := t.Documents().Paths; x.Function {
		case syntax.FnCollection:
			return t.result(root)
		case syntax.FnID:
			return t.result(t.PathsOn(syntax.Parent, t.PathsBelow(root, t.IsID), nav.AnyPath))
		}
	}
	for _, operand := range operands {
		found = append(found, t.follow(operand, from)...)
	}
	return pathmatch.SortedPaths(found)
}

func (t *tracer) followPath(x *syntax.Path, from []structure.PathID) []structure.PathID {
	if reached := t.reached; x.Start != nil {
		from, t.reached = t.follow(x.Start, from), reached
	}
	offset := -1 // of a "//" that waits for its step
	for _, s := range x.Steps {
		traced := tracedStep{step: s, offset: s.Offset, from: from, named: t.named(s, from)}
		filter := t.filterOf(s)
		from = t.PathsOn(syntax.Self, traced.named, func(p structure.PathID) bool { return filter == nil || t.MayHold(filter, p) })
		if t.query.Text[s.Offset:s.End] == "//" {
			offset = s.Offset
			continue
		}
		if offset >= 0 {
			traced.offset, offset = offset, -1
		}
		traced.passing = from
		t.steps = append(t.steps, traced)
		t.predicates(s.Predicates, traced.named)
	}
	return t.result(from)
}

func (t *tracer) result(paths []structure.PathID) []structure.PathID {
	t.reached = t.reached || t.depth == 0 && len(paths) > 0
	return paths
}

func (t *tracer) named(s *syntax.Step, from []structure.PathID) []structure.PathID {
	bare := []ir.Step{{Axis: s.Axis, Test: ir.NewNodeTest(s.Axis, s.Test, t.query.Scope.Namespaces)}}
	return t.PathsOn(s.Axis, from, func(p structure.PathID) bool { return s.Axis == syntax.Namespace || t.Admits(bare, p) })
}

func (t *tracer) predicates(predicates []syntax.Expr, from []structure.PathID) {
	t.depth++
	for _, predicate := range predicates {
		t.follow(predicate, from)
	}
	t.depth--
}
