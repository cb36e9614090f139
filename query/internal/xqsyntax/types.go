package xqsyntax

import (
	"slices"

	"github.com/xcask/xcask/query/internal/xdm"
)

var kindNames = [...]string{
	AnyKind: "node", Document: "document-node", Element: "element", Attribute: "attribute", Text: "text",
	Comment: "comment", Instruction: "processing-instruction", Namespace: "namespace-node",
}

// kindNamed returns Principal for a word that names no kind test.
func kindNamed(word string) Kind { return Kind(max(slices.Index(kindNames[:], word), 0)) }

// String returns the name of the kind's test.
func (k Kind) String() string { return kindNames[k] }

func (p *parser) nodeTest(what string) Test {
	if t := p.kindTest(); t != nil {
		return *t
	}
	return Test{Name: new(p.nameToken(what, true))}
}

// kindTest returns nil if none comes next.
func (p *parser) kindTest() *Test {
	if p.peek("schema-element", "(") || p.peek("schema-attribute", "(") {
		refuse(p.at, "XPST0008", "schemas")
	}
	t := &Test{Kind: kindNamed(p.nameAt(p.at))}
	if t.Kind == Principal || !p.accept(t.Kind.String(), "(") {
		return nil
	}
	switch at := At(p.at); {
	case p.sees(")"):
	case t.Kind == Document && (p.peek("element") || p.peek("schema-element")):
		t.Root = p.kindTest()
	case t.Kind == Instruction && p.seesString():
		if t.Name = (&Name{At: at, Local: xdm.CollapseXMLSpace(p.stringLiteral())}); !xdm.IsNCName(t.Name.Local) {
			failAt(at.Offset(), "XPTY0004", "%q cannot be the target of a processing instruction", t.Name.Local)
		}
	case t.Kind == Instruction:
		t.Name = p.plainName()
	case t.Kind == Element || t.Kind == Attribute:
		if !p.accept(Wildcard) {
			t.Name = new(p.name("a name or *"))
		}
		if p.accept(",") {
			t.Type = new(p.name("the name of a type"))
			_ = t.Kind == Element && p.accept("?")
		}
	}
	p.expect(")")
	return t
}

func (p *parser) plainName() *Name {
	n := p.name("a name")
	if n.String() != n.Local {
		failAt(n.Offset(), "XPST0003", "this name cannot have a namespace")
	}
	return &n
}

func (p *parser) sequenceType() *SequenceType {
	if p.accept("empty-sequence", "(") {
		p.expect(")")
		return &SequenceType{Empty: true}
	}
	t := p.itemType()
	mark := p.choose("?", "*", "+")
	t.Optional, t.Many = mark == "?" || mark == "*", mark == "*" || mark == "+"
	return t
}

func (p *parser) itemType() *SequenceType {
	defer p.restore(p.depth)
	p.descend()
	switch {
	case p.accept("item", "("):
		p.expect(")")
		return &SequenceType{}
	case p.accept("("):
		t := p.itemType()
		p.expect(")")
		return t
	case p.peek("map", "("):
		refuse(p.at, "XPST0003", "maps")
	case p.peek("array", "("):
		refuse(p.at, "XPST0003", "arrays")
	case p.peek("function", "("), p.sees("%"):
		refuse(p.at, "XPST0003", "function items")
	}
	if t := p.kindTest(); t != nil {
		return &SequenceType{Node: t}
	}
	return &SequenceType{Atomic: new(p.name("a type"))}
}
