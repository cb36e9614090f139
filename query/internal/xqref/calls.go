package xqref

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

func (s *Scope) builtin(x *ir.Expr) Thunk {
	m, b, operands := s.Machine, x.Detail.(ir.Builtin), s.CompileAll(x.Args)
	args := make([]xdm.Sequence, len(operands))
	return func() xdm.Sequence {
		for i, operand := range operands {
			args[i] = operand()
		}
		m.At = x.Offset
		return b.Invoke(&m.Library, args)
	}
}

// A global is evaluated when it is first used, and again for another context item if it needs one.
type global struct {
	evaluate   Thunk
	contextual bool

	value       xdm.Sequence
	context     xdm.Sequence // that it was worked out for
	known, busy bool
}

func (m *Machine) global(x *ir.Expr) Thunk {
	d := x.Detail.(*ir.Global)
	if m.globals == nil {
		m.globals = map[*ir.Global]*global{}
	}
	if m.globals[d] == nil {
		m.globals[d] = &global{contextual: m.Module.NeedsContext(x)}
	}
	g := m.globals[d]
	return func() xdm.Sequence {
		if g.known && (!g.contextual || g.context.Identical(m.Context.Value)) {
			return g.value
		}
		if m.At = x.Offset; g.busy {
			xdm.Raise("XQDY0054", "the value of %s depends on itself", d.Name)
		}
		g.busy = true
		defer func() { g.busy = false }()
		if g.evaluate == nil {
			g.evaluate = m.NewScope().Compile(d.Value)
		}
		g.value = g.evaluate()
		g.context, g.known = m.Context.Value, true
		return g.value
	}
}

const (
	// MaxCalls bounds the calls of the query's own functions that are under way at once.
	MaxCalls = 10_000
	// maxFrames bounds the nodes of the plan in them. Each takes some 300 bytes of heap and
	// stack, and Go ends a process whose stack passes 1 GB.
	maxFrames = 1_000_000
)

// A function has its body compiled once for each depth of recursion, so that no
// thunk is entered twice and no variable has to be saved.
type function struct {
	size      int
	instances []instance
	depth     int
}

type instance struct {
	params []*Cell
	body   Thunk
}

func (s *Scope) invoke(x *ir.Expr) Thunk {
	m, d, operands := s.Machine, x.Detail.(*ir.UserFunction), s.CompileAll(x.Args)
	if m.functions == nil {
		m.functions = map[*ir.UserFunction]*function{}
	}
	if m.functions[d] == nil {
		m.functions[d] = new(function)
		ir.Walk(d.Body, func(*ir.Expr) { m.functions[d].size++ })
	}
	f, args := m.functions[d], make([]xdm.Sequence, len(operands))
	return func() xdm.Sequence {
		for i, operand := range operands {
			args[i] = operand()
		}
		if m.At = x.Offset; m.calls == MaxCalls || m.calls > 0 && m.frames+f.size > maxFrames {
			xdm.Raise(xdm.CodeLimit, "calls of %s() nest deeper than the limit of %d; does the recursion end?", d.Name, m.calls)
		}
		m.Spend(f.size)
		if f.depth == len(f.instances) {
			scope := m.NewScope()
			f.instances = append(f.instances, instance{scope.Cells(d.Params), scope.Compile(d.Body)})
		}
		call := f.instances[f.depth]
		for i, param := range call.params {
			param.Set(args[i])
		}
		f.depth, m.calls, m.frames = f.depth+1, m.calls+1, m.frames+f.size
		defer func() { f.depth, m.calls, m.frames = f.depth-1, m.calls-1, m.frames-f.size }()
		return call.body()
	}
}
