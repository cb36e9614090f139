package xqsyntax

import (
	"slices"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
)

// computed reads a computed constructor, or returns nil if none comes next.
func (p *parser) computed() Expr {
	x, word := &Constructor{At: At(p.at)}, p.nameAt(p.at)
	switch word {
	case "document":
		x.Kind = Document
	case "namespace":
		x.Kind = Namespace
	case "element", "attribute", "text", "comment", "processing-instruction":
		x.Kind = kindNamed(word)
	default:
		return nil
	}
	named, ahead := x.Kind != Document && x.Kind != Text && x.Kind != Comment, *p
	ahead.expect(word)
	if named && ahead.rawName(false).Local != "" {
		ahead.skip()
	}
	if !ahead.sees("{") {
		return nil
	}
	switch p.expect(word); {
	case !named:
	case p.sees("{"):
		if p.peek("{", "}") && x.Kind != Namespace {
			p.expect("{")
			p.expected("an expression for the name")
		}
		x.Computed = p.enclosed()
	case x.Kind == Instruction || x.Kind == Namespace:
		x.Name = p.plainName()
	default:
		x.Name = new(p.name("a name"))
	}
	x.Content = []Expr{p.enclosed()}
	return x
}

// direct reads a constructor that is written as markup, and nothing after it.
func (p *parser) direct() *Constructor {
	defer p.restore(p.depth)
	p.descend()
	x, start := &Constructor{At: At(p.at)}, p.at
	switch {
	case p.take("<!--"):
		x.Kind, x.Content = Comment, []Expr{&Literal{At: x.At, Text: p.until(start, "--")}}
		if !p.take(">") {
			failAt(p.at-2, "XPST0003", "a comment cannot contain --")
		}
	case p.take("<?"):
		x.Kind, x.Name = Instruction, new(p.tagName())
		if x.Name.Prefix != "" || strings.EqualFold(x.Name.Local, "xml") {
			failAt(x.Name.Offset(), "XPST0003", "%s cannot be the target of a processing instruction", x.Name)
		}
		if !p.space() && !p.sees("?>") {
			p.expected(`a space or "?>"`)
		}
		x.Content = []Expr{&Literal{At: x.At, Text: p.until(start, "?>")}}
	default:
		p.take("<")
		x.Kind, x.Name = Element, new(p.tagName())
		if p.attributes(x); !p.take("/>") {
			p.need(">")
			p.content(x)
		}
	}
	return x
}

func (p *parser) need(symbol string) {
	if !p.take(symbol) {
		p.expected(`"` + symbol + `"`)
	}
}

func (p *parser) tagName() Name {
	if p.sees("Q{") || p.nameAt(p.at) == "" {
		p.expected("a name")
	}
	return p.rawName(false)
}

func (p *parser) attributes(element *Constructor) {
	for p.space() && p.nameAt(p.at) != "" {
		name := p.tagName()
		p.space()
		p.need("=")
		p.space()
		parts, literal := p.attributeValue()
		if name.String() != "xmlns" && name.Prefix != "xmlns" {
			element.Attributes = append(element.Attributes, &Constructor{At: name.At, Kind: Attribute, Name: &name, Content: parts})
			continue
		}
		d := NamespaceDecl{At: name.At}
		if name.Prefix != "" {
			d.Prefix = name.Local
		}
		switch {
		case !literal:
			failAt(name.Offset(), "XQST0022", "the value of %s cannot be computed", name)
		case slices.ContainsFunc(element.Namespaces, func(other NamespaceDecl) bool { return other.Prefix == d.Prefix }):
			failAt(name.Offset(), "XQST0071", "the element has %s twice", name)
		case len(parts) > 0:
			d.URI = xdm.CollapseXMLSpace(parts[0].(*Literal).Text)
		}
		element.Namespaces = append(element.Namespaces, d)
	}
}

// A partList collects the literal text and the expressions of some content.
type partList struct {
	parts []Expr
	text  []byte
}

// flush ends the literal text.
func (l *partList) flush(at At) {
	if len(l.text) > 0 {
		l.parts, l.text = append(l.parts, &Literal{At: at, Text: string(l.text)}), nil
	}
}

// escape reads a doubled brace or a reference, if one comes next.
func (p *parser) escape(l *partList) bool {
	switch {
	case p.take("{{"), p.take("}}"):
		l.text = append(l.text, p.text[p.at-1])
	case p.sees("}"):
		failAt(p.at, "XPST0003", "a } that closes nothing must be written }}")
	case p.sees("&"):
		l.text = p.reference(l.text)
	default:
		return false
	}
	return true
}

// embedded reads an expression in braces, and nothing after it.
func (p *parser) embedded() Expr {
	p.expect("{")
	x := p.optionalExpr("}")
	p.need("}")
	return x
}

func (p *parser) attributeValue() (parts []Expr, literal bool) {
	at := At(p.at)
	if !p.take(`"`) && !p.take("'") {
		p.expected("a value in quotes")
	}
	var l partList
	quote := p.text[at:p.at]
	for literal = true; ; {
		switch {
		case p.take(quote + quote):
			l.text = append(l.text, quote...)
		case p.take(quote):
			l.flush(at)
			return l.parts, literal
		case p.at == len(p.text):
			failAt(at.Offset(), "XPST0003", "the closing %s is missing", quote)
		case p.sees("<"):
			failAt(p.at, "XPST0003", "a < in an attribute's value must be written &lt;")
		case p.escape(&l):
		case p.sees("{"):
			l.flush(at)
			l.parts, literal = append(l.parts, p.embedded()), false
		default:
			b := p.nextByte()
			if b == '\n' || b == '\t' {
				b = ' '
			}
			l.text = append(l.text, b)
		}
	}
}

// content reads what is within an element, and its end tag.
func (p *parser) content(x *Constructor) {
	var l partList
	for boundary := true; ; { // the text so far is only white space, written as such
		switch start := p.at; {
		case p.at == len(p.text):
			failAt(x.Offset(), "XPST0003", "the element %s is not closed", x.Name)
		case p.take("<![CDATA["):
			l.text, boundary = append(l.text, p.until(start, "]]>")...), false
		case p.escape(&l):
			boundary = false
		case p.sees("{") || p.sees("<"):
			if boundary && !p.keepBoundarySpace {
				l.text = nil
			}
			l.flush(x.At)
			switch boundary = true; {
			case p.sees("{"):
				l.parts = append(l.parts, p.embedded())
			case p.take("</"):
				if name := p.tagName(); name.String() != x.Name.String() {
					failAt(name.Offset(), "XQST0118", "the end tag of %s says %s", x.Name, name)
				}
				p.space()
				p.need(">")
				x.Content = l.parts
				return
			default:
				l.parts = append(l.parts, p.direct())
			}
		default:
			b := p.nextByte()
			l.text, boundary = append(l.text, b), boundary && strings.IndexByte(whiteSpace, b) >= 0
		}
	}
}
