// Package xqref defines what each node of an XQuery's plan means. It holds every
// sequence whole, and visits one node of a tree at a time.
package xqref

import (
	"fmt"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A Thunk evaluates an expression with the present values of its variables. It fails by
// panic. It is never entered again while it runs, so it may keep scratch space.
type Thunk func() xdm.Sequence

// A Cell holds the value of a variable.
type Cell struct {
	Value xdm.Sequence
}

// Set binds the variable. A nil cell is that of a variable that nothing uses.
func (c *Cell) Set(s xdm.Sequence) {
	if c != nil {
		c.Value = s
	}
}

// SetInteger binds the variable to a position or a count.
func (c *Cell) SetInteger(n int) { c.Set(xdm.One(xdm.NewInteger(int64(n)))) }

// A Machine is the state of one evaluation of a module.
type Machine struct {
	*xdm.Watchdog
	Module  *ir.Module
	Library fn.Context
	Context Cell
	// At is the place in the query of what is being done, for an error.
	At int
	// Trees counts the constructed trees, which is also their order.
	Trees int64
	// Override, if set, returns what compiles the expressions of a scope in place of Define.
	Override func(*Scope) func(*ir.Expr) Thunk

	globals   map[*ir.Global]*global
	functions map[*ir.UserFunction]*function
	calls     int // under way
	frames    int // nodes of the plan in those calls
}

// A Scope compiles a body, with cells of its own for the variables.
type Scope struct {
	*Machine
	// Compile is for operands.
	Compile func(*ir.Expr) Thunk
	cells   map[*ir.Var]*Cell
}

// NewScope returns a scope in which only the context item is bound.
func (m *Machine) NewScope() *Scope {
	s := &Scope{Machine: m, cells: map[*ir.Var]*Cell{m.Module.Context: &m.Context}}
	m.Library.NewElement = m.newElement
	if s.Compile = s.Define; m.Override != nil {
		s.Compile = m.Override(s)
	}
	return s
}

// Plain returns the same scope without any override.
func (s *Scope) Plain() *Scope {
	plain := *s
	plain.Compile = plain.Define
	return &plain
}

// Cell returns the cell of a variable, and nil for nil.
func (s *Scope) Cell(v *ir.Var) *Cell {
	if v != nil && s.cells[v] == nil {
		s.cells[v] = new(Cell)
	}
	return s.cells[v]
}

// Cells returns the cells of variables.
func (s *Scope) Cells(vars []*ir.Var) []*Cell {
	cells := make([]*Cell, len(vars))
	for i, v := range vars {
		cells[i] = s.Cell(v)
	}
	return cells
}

// CompileAll compiles operands.
func (s *Scope) CompileAll(xs []*ir.Expr) []Thunk {
	thunks := make([]Thunk, len(xs))
	for i, x := range xs {
		thunks[i] = s.Compile(x)
	}
	return thunks
}

// Try is [xdm.Try], and gives the error its place.
func (m *Machine) Try(f func()) *xdm.Error {
	err := xdm.Try(f)
	if err != nil && err.Offset < 0 {
		err.Offset = m.At
	}
	return err
}

// Boolean returns the sequence of one boolean.
func Boolean(b bool) xdm.Sequence { return xdm.One(xdm.NewBoolean(b)) }

// Define compiles one node by its definition, and its operands by Compile.
func (s *Scope) Define(x *ir.Expr) Thunk {
	switch x.Op {
	case ir.OpItem, ir.OpExternal:
		value := xdm.One(x.Detail.(ir.Literal).Item)
		return func() xdm.Sequence { return value }
	case ir.OpVar:
		cell := s.Cell(x.Detail.(*ir.Var))
		return func() xdm.Sequence { return cell.Value }
	case ir.OpGlobal:
		return s.global(x)
	case ir.OpFail:
		f := x.Detail.(*ir.Failure)
		return func() xdm.Sequence { panic(&xdm.Error{Code: f.Code, Message: f.Message, Offset: x.Offset}) }
	case ir.OpSequence:
		return s.sequence(x)
	case ir.OpBuiltin:
		return s.builtin(x)
	case ir.OpInvoke:
		return s.invoke(x)
	case ir.OpIf:
		return s.conditional(x)
	case ir.OpTry:
		return s.try(x)
	case ir.OpAll, ir.OpAny:
		return s.logic(x)
	case ir.OpRange, ir.OpValueCompare, ir.OpCalculate, ir.OpSameValue:
		return s.onAtoms(x)
	case ir.OpGeneralCompare, ir.OpNodeCompare, ir.OpCombine:
		return s.onSequences(x)
	case ir.OpSign, ir.OpCast, ir.OpCastable, ir.OpInstanceOf, ir.OpAssert, ir.OpConvert, ir.OpTreeRoot, ir.OpAxis:
		return s.unary(x)
	case ir.OpSlash, ir.OpMap:
		return s.mapping(x)
	case ir.OpSelect:
		return s.selection(x)
	case ir.OpConstruct:
		return s.constructor(x)
	case ir.OpFLWOR:
		return s.flwor(x)
	}
	xdm.Abort(fmt.Errorf("the plan node %s has no meaning", x))
	return nil
}
