package syntax

import (
	"slices"
	"strings"
)

var kindTestNames = [...]string{
	NodeTest: "node", TextTest: "text", CommentTest: "comment", InstructionTest: "processing-instruction",
}

// kindTest returns the test that name() stands for, or NameTest if none.
func kindTest(name string) TestKind {
	return TestKind(max(slices.Index(kindTestNames[:], name), 0))
}

func (p *parser) atSlash() bool { return p.token.is("/") || p.token.is("//") }

func (p *parser) atStep() bool {
	return p.token.kind == nameToken || p.token.is("@") || p.token.is(".") || p.token.is("..")
}

func (p *parser) countStep() {
	if p.steps++; p.steps+p.longest > MaxSteps {
		p.fail(p.end, "the path is longer than the limit of %d steps and predicates", MaxSteps)
	}
}

func (p *parser) path() Expr {
	steps, longest := p.steps, p.longest
	p.steps, p.longest = 0, 0
	x := p.pathOrPrimary()
	p.steps, p.longest = steps, max(longest, p.steps+p.longest)
	return x
}

func (p *parser) pathOrPrimary() Expr {
	offset := p.token.offset
	switch start := p.primary(); {
	case start != nil:
		if p.token.is("[") {
			p.requireNodes(start, offset, "a predicate")
			start = &Filter{start, p.predicates()}
		}
		if !p.atSlash() {
			return start
		}
		p.requireNodes(start, offset, "a step")
		return p.moreSteps(&Path{Start: start})
	case p.accept("/"):
		if !p.atStep() {
			return &Root{}
		}
		return p.moreSteps(&Path{&Root{}, []*Step{p.step()}})
	case p.atSlash():
		return p.moreSteps(&Path{Start: &Root{}})
	case !p.atStep():
		p.expected("an expression")
	}
	return p.moreSteps(&Path{Steps: []*Step{p.step()}})
}

func (p *parser) moreSteps(path *Path) *Path {
	for p.atSlash() {
		if t := p.token; t.is("//") {
			path.Steps = append(path.Steps, abbreviated(DescendantOrSelf, t))
		}
		p.advance()
		path.Steps = append(path.Steps, p.step())
	}
	return path
}

func abbreviated(axis Axis, t token) *Step {
	return &Step{Axis: axis, Test: Test{Kind: NodeTest}, Offset: t.offset, End: t.offset + len(t.text)}
}

func (p *parser) step() *Step {
	p.countStep()
	first := p.token
	step := &Step{Axis: Child, Offset: first.offset}
	switch {
	case p.accept("."):
		return p.bare(abbreviated(Self, first))
	case p.accept(".."):
		return p.bare(abbreviated(Parent, first))
	case p.accept("@"):
		step.Axis = Attribute
	case first.kind == nameToken && p.followedBy("::"):
		axis := slices.Index(axisNames[:], first.text)
		if axis < 0 {
			p.fail(first.offset, "unknown axis %s%s", first.text, suggestion(first.text, axisNames[:]))
		}
		step.Axis = Axis(axis)
		p.advance()
		p.require("::")
	}
	step.Test = p.test()
	step.Predicates = p.predicates()
	step.End = p.end
	return step
}

// bare refuses a predicate after "." or "..", as XPath 1.0 does.
func (p *parser) bare(step *Step) *Step {
	if p.token.is("[") {
		p.fail(p.token.offset, "%q takes no predicate; write %s::node()[...]", p.expr[step.Offset:step.End], step.Axis)
	}
	return step
}

func (p *parser) test() Test {
	name := p.token
	if name.kind != nameToken {
		p.expected("a name or a node test")
	}
	p.advance()
	if !p.accept("(") {
		prefix, local, ok := strings.Cut(name.text, ":")
		if !ok && name.text == Wildcard {
			local = Wildcard
		} else if !ok {
			prefix, local = "", name.text
		}
		return Test{NameTest, prefix, local, name.offset}
	}
	test := Test{Kind: kindTest(name.text), Offset: name.offset}
	if test.Kind == NameTest {
		p.fail(name.offset, "%s() is not a node test, and in XPath 1.0 a function cannot be a step%s",
			name.text, suggestion(name.text, kindTestNames[NodeTest:]))
	}
	if target := p.token; test.Kind == InstructionTest && target.kind == literalToken {
		test.Kind, test.Local = TargetTest, target.text[1:len(target.text)-1]
		p.advance()
	}
	p.require(")")
	return test
}

func (p *parser) predicates() []Expr {
	var list []Expr
	for p.accept("[") {
		list = append(list, p.nested())
		p.require("]")
		p.countStep()
	}
	return list
}
