package reference

import (
	"fmt"
	"slices"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// An Evaluator evaluates plans a node at a time. It serves one goroutine.
type Evaluator struct {
	*xdm.Input
	Env       *fn.Env
	variables map[string]xdm.Value
	ids       map[xdm.Node]map[string]xdm.Node // by document
	given     map[*ir.Expr]Given
}

// New returns an evaluator on some documents.
func New(in *xdm.Input) *Evaluator {
	return &Evaluator{Input: in, Env: fn.NewEnv(in), variables: map[string]xdm.Value{}, ids: map[xdm.Node]map[string]xdm.Node{}}
}

// Bind gives a variable its value.
func (e *Evaluator) Bind(name string, v xdm.Value) { e.variables[name] = v }

// Variable returns the value of a variable, and aborts if it has none.
func (e *Evaluator) Variable(name string) xdm.Value {
	v, ok := e.variables[name]
	if !ok {
		xdm.Abort(fmt.Errorf("variable $%s is not bound", name))
	}
	return v
}

// A Given is a quicker way to a subexpression: to its Nodes, or if it is a scalar to its Value.
type Given struct {
	Nodes func(xdm.Focus) []xdm.Node
	Value func(xdm.Focus) xdm.Value
}

// With returns an evaluator that takes some subexpressions as given, and shares all else with e.
func (e *Evaluator) With(given map[*ir.Expr]Given) *Evaluator {
	with := *e
	with.given = given
	return &with
}

// Value evaluates t. A node-set gives the string value of its first node.
func (e *Evaluator) Value(t *ir.Expr, f xdm.Focus) xdm.Value {
	e.Spend(1)
	if given := e.given[t].Value; given != nil {
		return given(f)
	}
	if t.Type == xdm.NodeSetType {
		if nodes := e.Nodes(t, f); len(nodes) > 0 {
			return xdm.String(e.stringValue(nodes[0]))
		}
		return xdm.String("")
	}
	switch t.Op {
	case ir.OpConstant:
		return t.Value
	case ir.OpVariable:
		return e.Variable(t.Name)
	case ir.OpAnd, ir.OpOr:
		decisive := t.Op == ir.OpOr
		decided := slices.ContainsFunc(t.Args, func(arg *ir.Expr) bool { return e.Boolean(arg, f) == decisive })
		return xdm.Boolean(decided == decisive)
	case ir.OpNot:
		return xdm.Boolean(!e.Boolean(t.Args[0], f))
	case ir.OpCompare:
		return xdm.Boolean(e.comparison(t, f))
	case ir.OpAmong:
		return xdm.Boolean(slices.ContainsFunc(e.strings(t.Args[0], f), func(s string) bool { return t.Words[s] }))
	case ir.OpArithmetic:
		result := e.Value(t.Args[0], f).Number()
		for i, op := range t.Ops {
			result = xdm.Calculate(op, result, e.Value(t.Args[i+1], f).Number())
		}
		return xdm.Number(result)
	case ir.OpCall:
		return e.call(t, f)
	}
	xdm.Abort(meaningless(t))
	return xdm.Value{}
}

func meaningless(t *ir.Expr) error {
	return fmt.Errorf("the plan node %s has no meaning as a %s", t, t.Type)
}

// Boolean evaluates t as a condition.
func (e *Evaluator) Boolean(t *ir.Expr, f xdm.Focus) bool {
	if t.Type == xdm.NodeSetType {
		return len(e.Nodes(t, f)) > 0
	}
	return e.Value(t, f).Boolean()
}

func (e *Evaluator) stringValue(n xdm.Node) string {
	s := xdm.StringValue(e.Src, n)
	e.Spend(len(s) / xdm.BytesPerUnit)
	return s
}

func (e *Evaluator) comparison(x *ir.Expr, f xdm.Focus) bool {
	left, right := e.operands(x.Args[0], x.Args[1].Type, f), e.operands(x.Args[1], x.Args[0].Type, f)
	return slices.ContainsFunc(left, func(a xdm.Value) bool {
		e.Spend(len(right))
		return slices.ContainsFunc(right, func(b xdm.Value) bool { return xdm.CompareValues(x.Ops[0], a, b) })
	})
}

// operands returns the values that x offers for comparison with the other type.
func (e *Evaluator) operands(x *ir.Expr, other xdm.Type, f xdm.Focus) []xdm.Value {
	switch {
	case x.Type != xdm.NodeSetType:
		return []xdm.Value{e.Value(x, f)}
	case other == xdm.BooleanType:
		return []xdm.Value{xdm.Boolean(e.Boolean(x, f))}
	}
	var values []xdm.Value
	for _, s := range e.strings(x, f) {
		values = append(values, xdm.String(s))
	}
	return values
}

// strings returns the string value of each node of x, or that of a scalar.
func (e *Evaluator) strings(x *ir.Expr, f xdm.Focus) []string {
	if x.Type != xdm.NodeSetType {
		return []string{e.Value(x, f).String()}
	}
	var values []string
	for _, n := range e.Nodes(x, f) {
		values = append(values, e.stringValue(n))
	}
	return values
}

// Nodes evaluates a node-set, in document order. The caller may change the slice.
func (e *Evaluator) Nodes(t *ir.Expr, f xdm.Focus) []xdm.Node {
	if given := e.given[t].Nodes; given != nil {
		return given(f)
	}
	var nodes []xdm.Node
	switch t.Op {
	case ir.OpContext:
		return []xdm.Node{f.Node}
	case ir.OpRoot:
		return []xdm.Node{e.Root(f.Node)}
	case ir.OpID:
		return e.ID(e.Root(f.Node), e.strings(t.Args[0], f))
	case ir.OpFilter:
		return e.stages(e.Nodes(t.Args[0], f), t.Stages)
	case ir.OpPath:
		nodes = e.Nodes(t.Args[0], f)
		for i := range t.Steps {
			nodes = e.step(&t.Steps[i], nodes)
		}
		return nodes
	case ir.OpCollection:
		for _, doc := range e.Docs {
			nodes = append(nodes, xdm.DocumentAt(doc))
		}
	case ir.OpUnion:
		for _, arg := range t.Args {
			nodes = append(nodes, e.Nodes(arg, f)...)
		}
	default:
		xdm.Abort(meaningless(t))
	}
	return e.Sorted(nodes)
}

func (e *Evaluator) step(s *ir.Step, from []xdm.Node) (reached []xdm.Node) {
	// The set of nodes seen is most of a step's cost, and is needed only if one can be reached twice.
	var seen map[xdm.Node]bool
	if len(from) > 1 && !s.GoesDownOne() && s.Axis != syntax.Namespace {
		seen = make(map[xdm.Node]bool)
	}
	for _, start := range from {
		found := slices.DeleteFunc(e.Axis(s.Axis, start), func(n xdm.Node) bool { return !e.Passes(&s.Test, n) })
		for _, n := range e.stages(e.filter(found, s.Filter), s.Stages) {
			if e.Spend(0); seen == nil {
				reached = append(reached, n)
			} else if !seen[n] {
				seen[n], reached = true, append(reached, n)
			}
		}
	}
	if s.Axis == syntax.Namespace {
		return reached // they come straight after their elements
	}
	return e.Sorted(reached)
}

// filter keeps the nodes that pass a condition, which may be nil.
func (e *Evaluator) filter(nodes []xdm.Node, condition *ir.Expr) []xdm.Node {
	if condition == nil {
		return nodes
	}
	return slices.DeleteFunc(nodes, func(n xdm.Node) bool { return !e.Boolean(condition, xdm.Focus{Node: n, Position: 1, Size: 1}) })
}

func (e *Evaluator) stages(nodes []xdm.Node, stages []ir.Stage) []xdm.Node {
	for _, s := range stages {
		kept := nodes[:0]
		for i, n := range nodes {
			f := xdm.Focus{Node: n, Position: i + 1, Size: len(nodes)}
			outside := func(b ir.Bound) bool {
				return !xdm.CompareNumbers(b.Op, float64(f.Position), e.Value(b.Limit, f).Number())
			}
			if !slices.ContainsFunc(s.Bounds, outside) && (s.Each == nil || e.Boolean(s.Each, f)) {
				kept = append(kept, n)
			}
		}
		nodes = e.filter(kept, s.Filter)
	}
	return nodes
}
