package xqsyntax

import (
	"strings"

	"github.com/xcask/xcask/query/syntax"
)

func (p *parser) path() Expr {
	defer p.restore(p.depth)
	var x Expr
	if !p.sees("/") {
		x = p.step()
	} else if x = (&Root{At(p.at)}); !p.sees("//") && !p.stepFollowsSlash() {
		p.expect("/")
		return x
	}
	for p.sees("/") {
		p.descend()
		at := At(p.at)
		if p.choose("//", "/") == "//" {
			x = &Operation{at, "/", []Expr{x, &Step{At: at, End: int(at) + 2, Axis: syntax.DescendantOrSelf, Test: Test{Kind: AnyKind}}}}
		}
		if p.sees("[") || p.sees("?") {
			p.expected("a step") // likelier a slip than an array or a lookup
		}
		x = &Operation{at, "/", []Expr{x, p.step()}}
	}
	return x
}

// stepFollowsSlash decides as the standard does: whatever could begin a step is one.
func (p *parser) stepFollowsSlash() bool {
	ahead := *p
	ahead.expect("/")
	if ahead.sees("<") {
		return !ahead.sees("<=") && !ahead.sees("<<")
	}
	return ahead.nameAt(ahead.at) != "" || ahead.seesString() || ahead.seesNumber() ||
		ahead.at < len(p.text) && strings.IndexByte("*@.$([?%`", p.text[ahead.at]) >= 0
}

func (p *parser) step() Expr {
	defer p.restore(p.depth)
	if x := p.primary(); x != nil {
		for at := At(p.at); p.sees("["); at = At(p.at) {
			x = &Filter{at, x, p.predicate()}
		}
		if p.sees("(") {
			refuse(p.at, "XPST0003", "function items")
		} else if p.sees("?") {
			refuse(p.at, "XPST0003", "maps and arrays")
		}
		return x
	}
	s := p.axisStep()
	for p.sees("[") {
		s.Predicates = append(s.Predicates, p.predicate())
	}
	s.End = p.end
	return s
}

func (p *parser) predicate() Expr {
	p.descend()
	p.expect("[")
	x := p.expr()
	p.expect("]")
	return x
}

var axes = [...]syntax.Axis{
	syntax.Child, syntax.Descendant, syntax.Attribute, syntax.Self, syntax.DescendantOrSelf, syntax.FollowingSibling,
	syntax.Following, syntax.Parent, syntax.Ancestor, syntax.PrecedingSibling, syntax.Preceding, syntax.AncestorOrSelf,
}

func (p *parser) axisStep() *Step {
	s := &Step{At: At(p.at), Axis: syntax.Child}
	switch word := p.nameAt(p.at); {
	case p.accept(".."):
		s.Axis, s.Test.Kind = syntax.Parent, AnyKind
	case p.accept("@"):
		s.Axis, s.Test = syntax.Attribute, p.nodeTest("a name")
	case p.seesAxis(word):
		s.Axis = p.axis(word)
		s.Test = p.nodeTest("a name or a kind test")
	default:
		if s.Test = p.nodeTest("an expression"); s.Test.Kind == Attribute {
			s.Axis = syntax.Attribute
		} else if s.Test.Kind == Namespace {
			refuse(s.Offset(), "XQST0134", "steps on the namespace axis")
		}
	}
	return s
}

func (p *parser) seesAxis(word string) bool {
	ahead := *p
	ahead.at += len(word)
	ahead.skip()
	return word != "" && ahead.sees("::")
}

func (p *parser) axis(word string) syntax.Axis {
	for _, axis := range axes {
		if axis.String() == word {
			p.expect(word, "::")
			return axis
		}
	}
	if word == "namespace" {
		refuse(p.at, "XQST0134", "steps on the namespace axis")
	}
	failAt(p.at, "XPST0003", "there is no axis named %s", word)
	return 0
}

// primary returns nil if what comes next can only be an axis step.
func (p *parser) primary() Expr {
	at := At(p.at)
	switch {
	case p.seesNumber():
		return p.number()
	case p.seesString():
		return &Literal{at, String, p.stringLiteral()}
	case p.sees("$"):
		return &Variable{p.variableName()}
	case p.accept("("):
		x := p.optionalExpr(")")
		p.expect(")")
		if _, isStep := x.(*Step); isStep { // its predicates count in document order from here on
			return &Operation{at, ",", []Expr{x}}
		}
		return x
	case !p.sees("..") && p.accept("."):
		return &ContextItem{at}
	case p.sees("<"):
		x := p.direct()
		p.skip()
		return x
	case p.sees("``["):
		return p.interpolation()
	case p.acceptBefore("ordered", "{"), p.acceptBefore("unordered", "{"):
		return &Operation{at, ",", []Expr{p.enclosed()}}
	case p.peek("map", "{"), p.sees("?"):
		refuse(p.at, "XPST0003", "maps")
	case p.peek("array", "{"), p.sees("["):
		refuse(p.at, "XPST0003", "arrays")
	case p.peek("function", "("), p.sees("%"):
		refuse(p.at, "XPST0003", "function items")
	}
	if x := p.computed(); x != nil {
		return x
	}
	return p.call()
}

func (p *parser) call() Expr {
	ahead := *p
	name := ahead.rawName(true)
	if name.Local == "" || name.Local == Wildcard || name.Prefix == Wildcard {
		return nil
	}
	if ahead.skip(); ahead.sees("#") {
		refuse(p.at, "XPST0003", "function items")
	}
	if !ahead.sees("(") || isReserved(name) {
		return nil
	}
	*p = ahead
	return &Call{name, p.arguments()}
}

func (p *parser) arguments() (args []Expr) {
	p.expect("(")
	for more := !p.sees(")"); more; more = p.accept(",") {
		if p.peek("?", ",") || p.peek("?", ")") {
			refuse(p.at, "XPST0003", "function items")
		}
		args = append(args, p.single())
	}
	if !p.accept(")") {
		p.expected(`"," or ")"`)
	}
	return args
}

// isReserved reports whether a name before "(" is something other than a call.
func isReserved(n Name) bool {
	switch n.String() {
	case "array", "empty-sequence", "function", "if", "item", "map", "schema-attribute", "schema-element", "switch", "typeswitch":
		return true
	}
	return kindNamed(n.String()) != Principal
}
