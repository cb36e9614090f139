// Package xqexec runs the plan of an XQuery.
package xqexec

import (
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// A Stream gives yield the items of an expression, and returns false as soon as that does.
type Stream func(yield func(xdm.Item) bool) bool

// A Compiler prepares the body of a module.
type Compiler interface {
	Stream(*ir.Expr) Stream
	Count(*ir.Expr) func() int
}

type reference struct{ *xqref.Scope }

// Reference returns a compiler that has no fast operator.
func Reference(m *xqref.Machine) Compiler { return reference{m.NewScope()} }

// New returns a compiler.
func New(m *xqref.Machine, _ *exec.Engine, _ *xdm.Tree) Compiler { return Reference(m) }

func (r reference) Stream(x *ir.Expr) Stream {
	value := r.Compile(x)
	return func(yield func(xdm.Item) bool) bool {
		for _, it := range value().All() {
			if r.Spend(1); !yield(it) {
				return false
			}
		}
		return true
	}
}

func (r reference) Count(x *ir.Expr) func() int {
	value := r.Compile(x)
	return func() int { return value().Len() }
}
