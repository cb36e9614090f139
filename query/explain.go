package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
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
func (p *Program) Steps(s *structure.Summary) []Step {
	var steps []Step
	for _, t := range p.trace(s).steps {
		steps = append(steps, Step{p.expr[t.offset:t.step.End], t.passing})
	}
	return steps
}

// CanMatch reports whether any path of the query reaches something in the
// summary. It is true of a query that has none.
func (p *Program) CanMatch(s *structure.Summary) bool {
	t := p.trace(s)
	return t.reached || len(t.steps) == 0
}

// A tracer follows the syntax tree over a summary.
type tracer struct {
	*analysis
	steps   []tracedStep
	depth   int  // of predicates
	reached bool // a path outside predicates has a result
}

type tracedStep struct {
	step    *syntax.Step
	offset  int
	from    []structure.PathID
	named   []structure.PathID // on the axis, and passing the node test
	passing []structure.PathID // and not ruled out by the predicates
}

func (p *Program) trace(s *structure.Summary) *tracer {
	scratch := *p // lowering takes notes in the program
	scratch.patterns = nil
	t := &tracer{analysis: scratch.newAnalysis(s)}
	t.follow(p.tree, []structure.PathID{structure.Root})
	slices.SortStableFunc(t.steps, func(a, b tracedStep) int { return cmp.Compare(a.offset, b.offset) })
	return t
}

// follow returns the paths that x may select nodes on.
func (t *tracer) follow(x syntax.Expr, from []structure.PathID) []structure.PathID {
	var operands []syntax.Expr
	var found []structure.PathID
	switch x := x.(type) {
	case *syntax.Root:
		return t.result(t.documents().paths)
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
		switch root := t.documents().paths; x.Function {
		case syntax.FnCollection:
			return t.result(root)
		case syntax.FnID:
			return t.result(t.pathsOn(syntax.Parent, t.pathsBelow(root, t.isID), anyPath))
		}
	}
	for _, operand := range operands {
		found = append(found, t.follow(operand, from)...)
	}
	return sortedPaths(found)
}

func (t *tracer) followPath(x *syntax.Path, from []structure.PathID) []structure.PathID {
	if reached := t.reached; x.Start != nil {
		from, t.reached = t.follow(x.Start, from), reached
	}
	offset := -1 // of a "//" that waits for its step
	for _, s := range x.Steps {
		traced := tracedStep{step: s, offset: s.Offset, from: from, named: t.named(s, from)}
		filter, _ := t.program.lowerPredicates(s.Predicates)
		from = t.pathsOn(syntax.Self, traced.named, func(p structure.PathID) bool { return filter == nil || t.mayHold(filter, p) })
		if t.program.expr[s.Offset:s.End] == "//" {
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
	bare := []step{{axis: s.Axis, test: t.program.newNodeTest(s.Axis, s.Test)}}
	return t.pathsOn(s.Axis, from, func(p structure.PathID) bool { return s.Axis == syntax.Namespace || t.admits(bare, p) })
}

func (t *tracer) predicates(predicates []syntax.Expr, from []structure.PathID) {
	t.depth++
	for _, predicate := range predicates {
		t.follow(predicate, from)
	}
	t.depth--
}
