package xqsyntax

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
)

// Parse reads a main module. Its errors are [*Error].
func Parse(text string) (m *Module, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			m, err = nil, fault
		default:
			panic(fault)
		}
	}()
	for i, r := range text {
		if !xdm.IsXMLChar(r) || r == utf8.RuneError && !strings.HasPrefix(text[i:], string(r)) {
			failAt(i, "XPST0003", "the query has a byte or character that XML does not allow")
		}
	}
	p, m := &parser{text: text}, new(Module)
	p.take("\uFEFF")
	p.skip()
	p.version()
	p.prolog(m)
	if m.Body = p.expr(); p.at < len(text) {
		p.expected("an operator or the end of the query")
	}
	return m, nil
}

func (p *parser) version() {
	if !p.acceptBefore("xquery", "version") && !p.acceptBefore("xquery", "encoding") {
		return
	}
	if p.accept("version") {
		at := p.at
		if v := p.stringLiteral(); v != "1.0" && v != "3.0" && v != "3.1" {
			failAt(at, "XQST0031", "XQuery version %q is not supported", v)
		}
	}
	if p.accept("encoding") {
		at := p.at
		if name := p.stringLiteral(); !xdm.IsNCName(name) || name[0] == '_' {
			failAt(at, "XQST0087", "%q is not the name of an encoding", name)
		}
	}
	p.expect(";")
}

func (p *parser) prolog(m *Module) {
	var set []string // the codes for repeating the setters so far
	for declared := false; ; p.expect(";") {
		at := p.at
		switch {
		case p.peek("module", "namespace"), p.peek("import", "module"):
			refuse(at, "XQST0016", "modules")
		case p.peek("import", "schema"):
			refuse(at, "XQST0009", "schemas")
		case p.peek("declare", "updating"), p.peek("declare", "revalidation"):
			refuse(at, "XPST0003", "updates")
		case p.peek("declare", "ft-option"):
			refuse(at, "XPST0003", "full text searches")
		case p.peek("declare", "context", "item"):
			refuse(at, "XPST0003", "context item declarations")
		case p.declaration(m):
			declared = true
			continue
		}
		code, ok := p.setter(m)
		switch {
		case !ok:
			return
		case declared:
			failAt(at, "XPST0003", "this declaration must come before those of variables, functions and options")
		case code != "" && slices.Contains(set, code):
			failAt(at, code, "the prolog declares this twice")
		}
		set = append(set, code)
	}
}

// setter reads a declaration of the prolog's first part, and returns the code for repeating it.
func (p *parser) setter(m *Module) (code string, ok bool) {
	switch {
	case p.accept("declare", "namespace"):
		d := NamespaceDecl{At: At(p.at), Prefix: p.nameAt(p.at)}
		if d.Prefix == "" {
			p.expected("a prefix")
		}
		p.at += len(d.Prefix)
		p.skip()
		p.expect("=")
		d.URI = xdm.CollapseXMLSpace(p.stringLiteral())
		m.Namespaces = append(m.Namespaces, d)
		return "", true
	case p.accept("declare", "default", "element"):
		p.expect("namespace")
		m.ElementNamespace = new(xdm.CollapseXMLSpace(p.stringLiteral()))
		return "XQST0066", true
	case p.accept("declare", "default", "function"):
		if p.expect("namespace"); m.FunctionNamespace != nil {
			failAt(p.at, "XQST0066", "the prolog declares this twice")
		}
		m.FunctionNamespace = new(xdm.CollapseXMLSpace(p.stringLiteral()))
		return "", true
	case p.accept("declare", "default", "collation"):
		p.collation("XQST0038")
		return "XQST0038", true
	case p.accept("declare", "default", "order"):
		p.expect("empty")
		p.emptyGreatest = p.either("least", "greatest")
		return "XQST0069", true
	case p.accept("declare", "boundary-space"):
		p.keepBoundarySpace = p.either("strip", "preserve")
		return "XQST0068", true
	case p.accept("declare", "copy-namespaces"):
		if !p.accept("preserve", ",", "inherit") {
			refuse(p.at, "XPST0003", `modes of copy-namespaces other than "preserve, inherit"`)
		}
		return "XQST0055", true
	case p.accept("declare", "base-uri"):
		m.BaseURI = xdm.CollapseXMLSpace(p.stringLiteral())
		p.baseURI = m.BaseURI
		return "XQST0032", true
	case p.accept("declare", "decimal-format"):
		p.decimalFormat(m, p.name("the name of a decimal format"))
		return "", true
	case p.accept("declare", "default", "decimal-format"):
		p.decimalFormat(m, Name{At: At(p.at)})
		return "", true
	// The rest change nothing where no node has a type and every order is kept.
	case p.accept("declare", "construction"):
		p.either("strip", "preserve")
		return "XQST0067", true
	case p.accept("declare", "ordering"):
		p.either("ordered", "unordered")
		return "XQST0065", true
	}
	return "", false
}

func (p *parser) collation(code string) {
	at := p.at
	uri := p.stringLiteral()
	if collation, known := fn.CollationNamed(uri, p.baseURI); !known || collation != fn.ByCodepoint {
		failAt(at, code, "collation %q is not supported here; strings compare by code point, so use a key such as lower-case(.)", uri)
	}
}

func (p *parser) decimalFormat(m *Module, name Name) {
	d := DecimalFormatDecl{name, map[string]string{}}
	for !p.sees(";") {
		property := p.plainName()
		if _, repeated := d.Properties[property.Local]; repeated {
			failAt(property.Offset(), "XQST0114", "the decimal format has %s twice", property)
		}
		p.expect("=")
		d.Properties[property.Local] = p.stringLiteral()
	}
	m.DecimalFormats = append(m.DecimalFormats, d)
}

// declaration reads that of a variable, function or option, if one comes next.
func (p *parser) declaration(m *Module) bool {
	if p.accept("declare", "option") {
		p.name("the name of an option")
		p.stringLiteral()
		return true
	}
	if !p.acceptBefore("declare", "variable") && !p.acceptBefore("declare", "function") && !p.acceptBefore("declare", "%") {
		return false
	}
	for p.accept("%") {
		if n := p.name("the name of an annotation"); n.String() == "updating" {
			refuse(n.Offset(), "XPST0003", "updates")
		}
		if p.peek("(") {
			p.arguments()
		}
	}
	if p.either("variable", "function") {
		m.Functions = append(m.Functions, p.function())
		return true
	}
	v := &VariableDecl{Binding: p.typedVariable()}
	if v.External = p.accept("external"); !v.External || p.peek(":=") {
		p.expect(":=")
		v.Value = p.single()
	}
	m.Variables = append(m.Variables, v)
	return true
}

func (p *parser) function() *FunctionDecl {
	f := &FunctionDecl{Name: p.name("the name of a function")}
	if isReserved(f.Name) {
		failAt(f.Name.Offset(), "XPST0003", "a function cannot be named %s", f.Name)
	}
	p.expect("(")
	for more := !p.peek(")"); more; more = p.accept(",") {
		f.Params = append(f.Params, p.typedVariable())
	}
	if p.expect(")"); p.accept("as") {
		f.Result = p.sequenceType()
	}
	if p.peek("external") {
		refuse(p.at, "XPST0017", "external functions")
	}
	f.Body = p.enclosed()
	return f
}

func (p *parser) typedVariable() Binding {
	b := Binding{Name: p.variableName()}
	if p.accept("as") {
		b.Type = p.sequenceType()
	}
	return b
}
