package query

import (
	"context"

	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// An Evaluator evaluates a query with one context node after another. It
// serves one goroutine.
type Evaluator struct {
	program    *Program
	engine     *exec.Engine
	literal    *ir.Expr // for the reference evaluator, once that is needed
	simpleOnly bool
	probe      *exec.Probe
}

// At returns an evaluator for context nodes that lie in docs, which are also
// what collection() stands for.
func (p *Program) At(ctx context.Context, src Source, docs []int32) *Evaluator {
	e := exec.New(p.newInput(ctx, src, docs))
	return &Evaluator{program: p, engine: e, probe: e.NewProbe(p.plan), simpleOnly: p.simpleOnly}
}

// Eval evaluates the query with n as the context node. For a node-set it
// returns the zero Value and the nodes in document order, which last until
// the next call and must not be changed.
func (v *Evaluator) Eval(n Node) (Value, []Node, error) {
	if err := v.program.checkRunnable(v.engine.Context, XPath1); err != nil {
		return Value{}, nil, err
	}
	if !v.simpleOnly && n.Namespace == 0 {
		value, nodes, err := v.evalEngine(n)
		if v.simpleOnly = v.program.overruled(v.engine.Context, err); !v.simpleOnly {
			return value, nodes, err
		}
	}
	return v.evalReference(n)
}

func (v *Evaluator) evalReference(n Node) (_ Value, _ []Node, err error) {
	defer xdm.Catch(&err)
	if v.literal == nil {
		v.literal = v.program.literal()
	}
	f := xdm.Focus{Node: n, Position: 1, Size: 1}
	if v.literal.Type != NodeSetType {
		return v.engine.Reference.Value(v.literal, f), nil, nil
	}
	return Value{}, v.engine.Reference.Nodes(v.literal, f), nil
}

func (v *Evaluator) evalEngine(n Node) (_ Value, _ []Node, err error) {
	defer xdm.Catch(&err)
	if v.program.Type() != NodeSetType {
		return v.probe.Value(n.Node), nil, nil
	}
	return Value{}, v.probe.Nodes(n.Node), nil
}

// DocumentOf returns the index in docs of the document that n lies in.
func (v *Evaluator) DocumentOf(n Node) int { return v.engine.Place(v.engine.DocumentOf(n.Node)) }

// Expect tells the evaluator that its context nodes will be those of a result from
// the same source and documents, so that it can work on them a set at a time.
func (v *Evaluator) Expect(r *Result) { v.probe.Expect(r.set) }
