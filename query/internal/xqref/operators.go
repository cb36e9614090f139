package xqref

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

func (s *Scope) sequence(x *ir.Expr) Thunk {
	parts := s.CompileAll(x.Args)
	return func() xdm.Sequence {
		var all xdm.Builder
		for _, part := range parts {
			value := part()
			s.At = x.Offset
			all.AddAll(value)
		}
		s.Spend(all.Len())
		return all.Sequence()
	}
}

// Condition compiles the effective boolean value of x.
func (s *Scope) Condition(x *ir.Expr) func() bool {
	m, value := s.Machine, s.Compile(x)
	return func() bool {
		v := value()
		m.At = x.Offset
		return v.EffectiveBoolean()
	}
}

func (s *Scope) logic(x *ir.Expr) Thunk {
	var conditions []func() bool
	for _, arg := range x.Args {
		conditions = append(conditions, s.Condition(arg))
	}
	decisive := x.Op == ir.OpAny
	return func() xdm.Sequence {
		for _, holds := range conditions {
			if holds() == decisive {
				return Boolean(decisive)
			}
		}
		return Boolean(!decisive)
	}
}

// Branch compiles the conditions of an OpIf into what picks the index of an operand.
func (s *Scope) Branch(x *ir.Expr) func() int {
	var conditions []func() bool
	for i := 0; i+1 < len(x.Args); i += 2 {
		conditions = append(conditions, s.Condition(x.Args[i]))
	}
	return func() int {
		for i, holds := range conditions {
			if holds() {
				return 2*i + 1
			}
		}
		return len(x.Args) - 1
	}
}

func (s *Scope) conditional(x *ir.Expr) Thunk {
	branch, values := s.Branch(x), make([]Thunk, len(x.Args))
	for i, arg := range x.Args {
		if i%2 == 1 || i == len(x.Args)-1 {
			values[i] = s.Compile(arg)
		}
	}
	return func() xdm.Sequence { return values[branch()]() }
}

// try does not catch a limit, which is there to end the query.
func (s *Scope) try(x *ir.Expr) Thunk {
	bodies := s.CompileAll(x.Args)
	return func() (value xdm.Sequence) {
		err := s.Try(func() { value = bodies[0]() })
		if err == nil {
			return value
		}
		code := err.Name()
		for i, c := range x.Detail.(ir.Catches) {
			if err.Code != xdm.CodeLimit && slices.ContainsFunc(c.Codes, func(t xdm.NodeTest) bool {
				return (t.AnyURI || t.URI == code.URI) && (t.AnyLocal || t.Local == code.Local)
			}) {
				s.Cell(c.Code).Set(xdm.One(xdm.NewQName(code)))
				s.Cell(c.Description).Set(xdm.One(xdm.NewString(err.Message)))
				s.Cell(c.Value).Set(err.Value)
				return bodies[i+1]()
			}
		}
		panic(err)
	}
}

// onAtoms compiles an operator whose two operands are each at most one atom.
func (s *Scope) onAtoms(x *ir.Expr) Thunk {
	var apply func(a, b xdm.Item) xdm.Sequence
	switch op := x.Detail.(type) {
	case xdm.Comparison:
		apply = func(a, b xdm.Item) xdm.Sequence { return Boolean(xdm.ValueCompare(op, a, b)) }
	case xdm.Operator:
		apply = func(a, b xdm.Item) xdm.Sequence { return xdm.One(xdm.Arithmetic(op, a, b)) }
	default:
		if apply = xdm.Range; x.Op == ir.OpSameValue {
			apply = func(a, b xdm.Item) xdm.Sequence { return Boolean(xdm.SameValue(a, b)) }
		}
	}
	m, left, right, takesEmpty := s.Machine, s.Compile(x.Args[0]), s.Compile(x.Args[1]), x.Op == ir.OpSameValue
	return func() xdm.Sequence {
		l, r := left(), right()
		m.At = x.Offset
		a, b := l.OptionalAtom("the left operand"), r.OptionalAtom("the right operand")
		if !takesEmpty && (a.IsAbsent() || b.IsAbsent()) {
			return xdm.Sequence{}
		}
		return apply(a, b)
	}
}

func (s *Scope) onSequences(x *ir.Expr) Thunk {
	m, left, right := s.Machine, s.Compile(x.Args[0]), s.Compile(x.Args[1])
	op, _ := x.Detail.(xdm.Comparison)
	return func() xdm.Sequence {
		a, b := left(), right()
		switch m.At = x.Offset; x.Op {
		case ir.OpGeneralCompare:
			return Boolean(xdm.GeneralCompare(m, op, a, b))
		case ir.OpCombine:
			return m.Combine(x.Detail.(ir.SetOperator), a, b)
		}
		optionalNode := xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrOne}
		if a, b = optionalNode.Convert(m, a, "the left operand"), optionalNode.Convert(m, b, "the right operand"); a.IsEmpty() || b.IsEmpty() {
			return xdm.Sequence{}
		}
		return Boolean(op.Holds(a.First().Node().Compare(b.First().Node())))
	}
}

// Combine applies union, intersect or except.
func (m *Machine) Combine(op ir.SetOperator, a, b xdm.Sequence) xdm.Sequence {
	nodes := xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrMore}
	a, b = nodes.Convert(m, a, "the left operand"), nodes.Convert(m, b, "the right operand")
	var kept xdm.Builder
	if op == "|" {
		kept.AddAll(a)
		kept.AddAll(b)
		return xdm.InDocumentOrder(m, kept.Sequence())
	}
	members := make(map[xdm.NodeRef]bool, b.Len())
	for _, it := range b.All() {
		members[it.Node()] = true
	}
	for _, it := range a.All() {
		if members[it.Node()] == (op == "intersect") {
			kept.Add(it)
		}
	}
	return xdm.InDocumentOrder(m, kept.Sequence())
}

func (s *Scope) unary(x *ir.Expr) Thunk {
	m, operand, apply := s.Machine, s.Compile(x.Args[0]), s.unaryFunction(x)
	return func() xdm.Sequence {
		value := operand()
		m.At = x.Offset
		return apply(value)
	}
}

func (m *Machine) unaryFunction(x *ir.Expr) func(xdm.Sequence) xdm.Sequence {
	switch d := x.Detail.(type) {
	case *ir.Cast:
		if x.Op == ir.OpCastable {
			return castable(d)
		}
		return cast(d)
	case *ir.TypeCheck:
		return m.typeCheck(x.Op, d)
	case *ir.AxisStep:
		return func(v xdm.Sequence) xdm.Sequence { return m.axis(d, ContextNode(v.First())) }
	case xdm.Operator:
		return func(v xdm.Sequence) xdm.Sequence {
			a := v.OptionalAtom("the operand")
			if d == xdm.OpSubtract {
				return xdm.One(xdm.Negate(a))
			}
			return xdm.One(xdm.UnaryPlus(a))
		}
	}
	return documentRoot
}

func cast(c *ir.Cast) func(xdm.Sequence) xdm.Sequence {
	resolve := c.Prefixes.Resolve
	return func(v xdm.Sequence) xdm.Sequence {
		if a := v.OptionalAtom("the operand of a cast"); !a.IsAbsent() {
			return xdm.One(xdm.Cast(a, c.To, resolve))
		}
		if !c.Optional {
			xdm.Raise("XPTY0004", "an empty sequence cannot be cast to %s", c.To)
		}
		return v
	}
}

func castable(c *ir.Cast) func(xdm.Sequence) xdm.Sequence {
	resolve := c.Prefixes.Resolve
	return func(v xdm.Sequence) xdm.Sequence {
		if v.Len() != 1 {
			return Boolean(v.IsEmpty() && c.Optional)
		}
		return Boolean(xdm.Castable(v.First().Atomize(), c.To, resolve))
	}
}

func (m *Machine) typeCheck(op ir.Op, t *ir.TypeCheck) func(xdm.Sequence) xdm.Sequence {
	return func(v xdm.Sequence) xdm.Sequence {
		switch {
		case op == ir.OpConvert:
			return t.Convert(m, v, t.What)
		case op == ir.OpInstanceOf:
			return Boolean(t.Matches(m, v))
		case !t.Matches(m, v):
			xdm.Raise(t.Code, "%s must be %s, and is not", t.What, t.SequenceType)
		}
		return v
	}
}
