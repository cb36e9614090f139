package xqexec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// isCondition reports whether x is one boolean that test has an operator for.
func isCondition(x *ir.Expr) bool {
	return x.Op == ir.OpAll || x.Op == ir.OpAny || x.Op == ir.OpGeneralCompare || x.IsBuiltin("not", "boolean", "exists", "empty")
}

// test compiles the effective boolean value of x.
func (c *Compiler) test(x *ir.Expr) func() bool {
	switch {
	case x.Op == ir.OpAll || x.Op == ir.OpAny:
		return c.logic(x)
	case x.Op == ir.OpGeneralCompare:
		return c.comparison(x)
	case x.IsBuiltin("boolean"):
		return c.test(x.Args[0])
	case x.IsBuiltin("not"):
		return not(c.test(x.Args[0]))
	case x.IsBuiltin("exists"):
		return c.exists(x.Args[0])
	case x.IsBuiltin("empty"):
		return not(c.exists(x.Args[0]))
	case x.StaticType().Item == xdm.XSNode:
		return c.exists(x)
	}
	return c.Condition(x)
}

func not(holds func() bool) func() bool { return func() bool { return !holds() } }

func (c *Compiler) logic(x *ir.Expr) func() bool {
	conditions, decisive := make([]func() bool, len(x.Args)), x.Op == ir.OpAny
	for i, arg := range x.Args {
		conditions[i] = c.test(arg)
	}
	if len(conditions) == 1 {
		return conditions[0]
	}
	return func() bool {
		for _, holds := range conditions {
			if holds() == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

func (c *Compiler) exists(x *ir.Expr) func() bool {
	if isStreamed(x) && x.Op != ir.OpScan {
		return not(c.Stream(x, func(xdm.Item) bool { return false }))
	}
	count := c.Count(x)
	return func() bool { return count() > 0 }
}

// isString reports whether an atom compares with another such by its characters alone.
func isString(it xdm.Item) bool { return it.Type() == xdm.XSString || it.Type() == xdm.XSUntypedAtomic }

func (c *Compiler) comparison(x *ir.Expr) func() bool {
	m, op, left, right := c.Machine, x.Detail.(xdm.Comparison), c.Compile(x.Args[0]), c.Compile(x.Args[1])
	var leftSet, rightSet *operandSet
	if op == xdm.OpEq {
		leftSet, rightSet = c.newOperandSet(x.Args[0]), c.newOperandSet(x.Args[1])
	}
	return func() bool {
		a, b := left(), right()
		if m.At = x.Offset; a.Len() == 1 && b.Len() == 1 {
			return xdm.GeneralComparePair(op, a.First().Atomize(), b.First().Atomize())
		}
		if found, sure := rightSet.hasAny(b, a); sure {
			return found
		}
		if found, sure := leftSet.hasAny(a, b); sure {
			return found
		}
		return xdm.GeneralCompare(m, op, a, b)
	}
}

// An operandSet indexes an operand of "=" that a loop compares with again and again.
type operandSet struct {
	*guard
	members *numbering // nil unless all are strings or all are numbers
	numeric bool
	uses    int
}

// shortList is the length up to which comparing atoms one by one is about as quick as hashing.
const shortList = 4

// newOperandSet returns nil for an operand that is worked out anew each time.
func (c *Compiler) newOperandSet(x *ir.Expr) *operandSet {
	if x.Op != ir.OpVar && x.Op != ir.OpOnce && x.Op != ir.OpGlobal {
		return nil
	}
	return &operandSet{guard: c.newGuard(x)}
}

// hasAny reports whether own, the operand's value, has one of the others, if the set can tell.
func (s *operandSet) hasAny(own, others xdm.Sequence) (found, sure bool) {
	if s == nil || own.Len() <= shortList || others.Len() > own.Len() || own.IsRange() {
		return false, false
	}
	if s.changed() {
		s.note()
		s.members, s.uses = nil, 0
	}
	if s.uses++; s.uses == 2 && own.Len() <= xdm.MaxItems {
		s.fill(own)
	}
	if s.members == nil {
		return false, false
	}
	for i := range others.Len() {
		it := others.At(i).Atomize()
		if s.Spend(it.Units()); s.numeric && it.Type() == xdm.XSUntypedAtomic {
			it = xdm.TryCast(it, xdm.XSDouble)
		}
		if !s.takes(it) {
			return false, false
		}
		if _, found := s.members.find(it); found {
			return true, true
		}
	}
	return false, true
}

// takes leaves out NaN, which equals nothing, and floats, which round what they are compared with.
func (s *operandSet) takes(it xdm.Item) bool {
	if s.numeric {
		return it.Type().IsDecimal() || it.Type() == xdm.XSDouble && !it.IsNaN()
	}
	return isString(it)
}

func (s *operandSet) fill(own xdm.Sequence) {
	members := new(numbering)
	first := own.First().Type()
	s.numeric = first.IsNumeric()
	for i := range own.Len() {
		it := own.At(i).Atomize()
		if s.Spend(it.Units()); !s.takes(it) || (it.Type() == xdm.XSDouble) != (first == xdm.XSDouble) {
			return
		}
		members.add(it)
	}
	s.members = members
}
