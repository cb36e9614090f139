package ir

import (
	"slices"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// Loop returns the loop of a node that has one.
func (x *Expr) Loop() *Loop {
	switch d := x.Detail.(type) {
	case *Scan:
		return &d.Loop
	case *Join:
		return &d.Loop
	}
	l, _ := x.Detail.(*Loop)
	return l
}

// Refers reports whether x is a reference to v.
func (x *Expr) Refers(v *Var) bool { return x.Op == OpVar && x.Detail == v }

// IsBuiltin reports whether x calls one of the named functions of the library.
func (x *Expr) IsBuiltin(names ...string) bool {
	return x.Op == OpBuiltin && slices.Contains(names, x.Detail.(Builtin).Name)
}

// CallBuiltin returns a call of a function that the library is known to have.
func CallBuiltin(name string, offset int, args ...*Expr) *Expr {
	b, err := fn.Resolve(xdm.FunctionNamespace, name, len(args))
	if err != nil {
		panic(err)
	}
	return Node(OpBuiltin, offset, Builtin{b}, args...)
}

// Contains reports whether x or a node below it passes a test.
func (x *Expr) Contains(test func(*Expr) bool) bool {
	return test(x) || slices.ContainsFunc(x.Args, func(arg *Expr) bool { return arg.Contains(test) })
}

// Uses reports whether x refers to one of the variables.
func (x *Expr) Uses(vars ...*Var) bool {
	return x.Contains(func(y *Expr) bool {
		return (y.Op == OpVar || y.Op == OpFolded) && slices.Contains(vars, y.Detail.(*Var))
	})
}

// Binds returns the variables that x itself binds.
func (x *Expr) Binds() (vars []*Var) {
	if l := x.Loop(); l != nil {
		return slices.DeleteFunc([]*Var{l.Item, l.Position, l.Size}, func(v *Var) bool { return v == nil })
	}
	switch d := x.Detail.(type) {
	case *Var:
		if x.Op == OpLet || x.Op == OpCount {
			return []*Var{d}
		}
	case *Grouping:
		vars = slices.Clone(d.Keys)
		for _, f := range d.Folds {
			vars = append(vars, f.Var)
		}
	case Catches:
		for _, c := range d {
			vars = append(vars, c.Code, c.Description, c.Value)
		}
	}
	return vars
}

// FreeVars returns the variables that x refers to and does not bind.
func (x *Expr) FreeVars() (free []*Var) {
	seen := map[*Var]bool{}
	Walk(x, func(y *Expr) {
		for _, v := range y.Binds() {
			seen[v] = true
		}
		if v, ok := y.Detail.(*Var); ok && !seen[v] {
			seen[v], free = true, append(free, v)
		}
	})
	return free
}

// Walk calls visit with each node of the module.
func (m *Module) Walk(visit func(*Expr)) {
	for _, root := range m.Roots() {
		Walk(*root, visit)
	}
}

// Roots returns the places of the module's expressions, the body first.
func (m *Module) Roots() []**Expr {
	roots := []**Expr{&m.Body}
	for _, g := range m.Globals {
		roots = append(roots, &g.Value)
	}
	for _, f := range m.Functions {
		roots = append(roots, &f.Body)
	}
	return roots
}

// AnySequence is item()*.
var AnySequence = xdm.SequenceType{Item: xdm.XSItem, Occurs: xdm.ZeroOrMore}

// AtMostOne reports whether no value of type t has several items.
func AtMostOne(t xdm.SequenceType) bool {
	return t.Occurs != xdm.ZeroOrMore && t.Occurs != xdm.OneOrMore
}

// AtLeastOne reports whether no value of type t is empty.
func AtLeastOne(t xdm.SequenceType) bool {
	return t.Occurs == xdm.ExactlyOne || t.Occurs == xdm.OneOrMore
}

func occurs(optional, many bool) xdm.Occurrence {
	switch {
	case optional && many:
		return xdm.ZeroOrMore
	case optional:
		return xdm.ZeroOrOne
	case many:
		return xdm.OneOrMore
	}
	return xdm.ExactlyOne
}

// StaticType returns a type that every value of x has. It tells nodes from atoms,
// but not always which atoms.
func (x *Expr) StaticType() xdm.SequenceType {
	switch x.Op {
	case OpItem:
		return xdm.SequenceType{Item: x.Detail.(Literal).Type()}
	case OpExternal:
		if l := x.Detail.(Literal); !l.IsAbsent() {
			return xdm.SequenceType{Item: l.Type()}
		}
		return xdm.SequenceType{Item: xdm.XSUntypedAtomic}
	case OpVar, OpFolded:
		return x.Detail.(*Var).Type
	case OpAll, OpAny, OpGeneralCompare, OpSameValue, OpCastable, OpInstanceOf:
		return xdm.SequenceType{Item: xdm.XSBoolean}
	case OpValueCompare, OpNodeCompare:
		return xdm.SequenceType{Item: xdm.XSBoolean, Occurs: xdm.ZeroOrOne}
	case OpCalculate, OpSign:
		return xdm.SequenceType{Item: xdm.XSAnyAtomic, Occurs: x.oneUnlessEmpty()}
	case OpRange:
		return xdm.SequenceType{Item: xdm.XSInteger, Occurs: xdm.ZeroOrMore}
	case OpCast:
		return xdm.SequenceType{Item: x.Detail.(*Cast).To, Occurs: x.oneUnlessEmpty()}
	case OpAssert, OpConvert:
		return x.Detail.(*TypeCheck).SequenceType
	case OpInvoke:
		return x.Detail.(*UserFunction).Result
	case OpBuiltin:
		return x.builtinType()
	case OpAxis:
		s := x.Detail.(*AxisStep)
		one := s.Axis == syntax.Self || s.Axis == syntax.Parent || s.Axis == syntax.Attribute && !s.Test.AnyURI && !s.Test.AnyLocal
		return xdm.SequenceType{Item: xdm.XSNode, Occurs: occurs(true, !one)}
	case OpTreeRoot:
		return xdm.SequenceType{Item: xdm.XSNode}
	case OpConstruct:
		return xdm.SequenceType{Item: xdm.XSNode, Occurs: occurs(x.Detail.(*Constructor).Kind == xdm.TextNode, false)}
	case OpCombine, OpNthSibling:
		return xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrMore}
	case OpSlash, OpMap, OpScan:
		input, body := x.Args[0].StaticType(), x.Args[1].StaticType()
		body.Occurs = occurs(!AtLeastOne(input) || !AtLeastOne(body), !AtMostOne(input) || !AtMostOne(body))
		return body
	case OpSelect, OpJoin:
		t := x.Args[0].StaticType()
		t.Occurs = occurs(true, !AtMostOne(t) && (!x.Loop().Numeric || !x.Args[1].isPosition(x.Loop())))
		return t
	case OpFLWOR:
		t := x.Args[len(x.Args)-1].StaticType()
		if slices.ContainsFunc(x.Args[:len(x.Args)-1], func(clause *Expr) bool { return clause.Op != OpLet }) {
			t.Occurs = xdm.ZeroOrMore
		}
		return t
	case OpOnce:
		return x.Args[0].StaticType()
	case OpSequence, OpIf:
		return x.commonType()
	}
	return AnySequence
}

// oneUnlessEmpty is for an operator that gives one atom, but nothing for an empty operand.
func (x *Expr) oneUnlessEmpty() xdm.Occurrence {
	return occurs(slices.ContainsFunc(x.Args, func(arg *Expr) bool { return !AtLeastOne(arg.StaticType()) }), false)
}

// isPosition reports whether a predicate is the same number for all items.
func (x *Expr) isPosition(l *Loop) bool {
	return x.Op == OpItem && x.Detail.(Literal).Type().IsNumeric() || l.Size != nil && x.Refers(l.Size)
}

func (x *Expr) builtinType() xdm.SequenceType {
	t := x.Detail.(Builtin).Result
	if x.IsBuiltin("head", "tail", "reverse", "subsequence", "unordered", "exactly-one", "zero-or-one", "one-or-more") {
		t.Item = x.Args[0].StaticType().Item
	}
	return t
}

// commonType is the type of a sequence or a conditional.
func (x *Expr) commonType() xdm.SequenceType {
	item, all, some, many := xdm.XSAbsent, true, false, x.Op == OpSequence
	for i, arg := range x.Args {
		if x.Op == OpIf && i%2 == 0 && i+1 < len(x.Args) {
			continue
		}
		t := arg.StaticType()
		all, some, many = all && AtLeastOne(t), some || AtLeastOne(t), many || !AtMostOne(t)
		switch {
		case t.Occurs == xdm.Zero || t.Item == item:
		case item == xdm.XSAbsent:
			item = t.Item
		case item.IsAtomic() && t.Item.IsAtomic():
			item = xdm.XSAnyAtomic
		default:
			item = xdm.XSItem
		}
	}
	if item == xdm.XSAbsent {
		return xdm.SequenceType{Item: xdm.XSItem, Occurs: xdm.Zero}
	}
	return xdm.SequenceType{Item: item, Occurs: occurs(!some || x.Op == OpIf && !all, many)}
}

// Reaches reports whether a node passes a test, in x or in the globals and functions that it uses.
func (x *Expr) Reaches(test func(*Expr) bool) bool {
	seen := map[*Expr]bool{}
	var deep func(*Expr) bool
	deep = func(y *Expr) bool {
		var body *Expr
		switch d := y.Detail.(type) {
		case *Global:
			body = d.Value
		case *UserFunction:
			body = d.Body
		}
		if test(y) {
			return true
		} else if body == nil || seen[body] {
			return false
		}
		seen[body] = true
		return body.Contains(deep)
	}
	return x.Contains(deep)
}

// NeedsContext reports whether the value of x depends on the query's context item.
func (m *Module) NeedsContext(x *Expr) bool {
	return x.Reaches(func(y *Expr) bool { return y.Refers(m.Context) })
}

// A Dependency is a variable that the value of an expression depends on.
type Dependency struct {
	*Var
	// RootOnly says that all that matters is the root of its node, as in a path that starts with "/".
	RootOnly bool
}

// Dependencies returns those of x, the ignored variables aside.
func (m *Module) Dependencies(x *Expr, ignored ...*Var) (all []Dependency) {
	otherUses := map[*Var]int{}
	Walk(x, func(y *Expr) {
		if v, ok := y.Detail.(*Var); ok {
			otherUses[v]++
		} else if y.Op == OpTreeRoot && y.Args[0].Op == OpVar {
			otherUses[y.Args[0].Detail.(*Var)]--
		}
	})
	free := x.FreeVars()
	if len(m.Globals) > 0 && !slices.Contains(free, m.Context) && m.NeedsContext(x) {
		free = append(free, m.Context)
	}
	for _, v := range free {
		if !slices.Contains(ignored, v) {
			all = append(all, Dependency{v, otherUses[v] == 0 && v != m.Context})
		}
	}
	return all
}
