package markup

import (
	"io"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
)

// WriteItem is WriteXML for a node that a query has constructed.
func (m *Writer) WriteItem(w io.Writer, it query.Item, indent string) {
	it = it.Original()
	if n, source, ok := it.Stored(); ok {
		m.on(source).WriteXML(w, n, indent)
		return
	}
	m.w, m.out = w, m.out[:0]
	m.item(it, nil, layout{indent: indent})
	m.flush()
}

// on returns a writer for a source. That of a field's query may differ from its item's.
func (m *Writer) on(source query.Source) *Writer {
	if source == m.source {
		return m
	}
	return NewWriter(source)
}

func textOf(it query.Item) string {
	text, err := it.Text()
	fault.Raise(err)
	return text
}

// item writes a node where the bindings of scope hold, the innermost last.
func (m *Writer) item(it query.Item, scope []query.Namespace, l layout) {
	if n, source, ok := it.Stored(); ok {
		other := m.on(source)
		other.w, other.out = m.w, m.out
		other.embedded(n, scope, l)
		m.out = other.out
		return
	}
	switch it.Kind() {
	case structure.Document:
		m.constructedContent(it, scope, l)
	case structure.Element:
		m.constructedElement(it, scope, l)
	case structure.Attribute:
		m.write(it.Name())
		m.out = AppendValue(m.out, textOf(it))
	case structure.Declaration:
		m.out = appendDeclaration(m.out, it.Name(), textOf(it))
	case structure.Comment:
		m.write("<!--", textOf(it), "-->")
	case structure.Instruction:
		if m.write("<?", it.Name()); textOf(it) != "" {
			m.write(" ", textOf(it))
		}
		m.write("?>")
	default:
		m.out = AppendText(m.out, textOf(it))
	}
	if len(m.out) >= flushSize {
		m.flush()
	}
}

func uriOf(scope []query.Namespace, prefix string) string {
	for _, ns := range slices.Backward(scope) {
		if ns.Prefix == prefix {
			return ns.URI
		}
	}
	return ""
}

// embedded writes a stored node within a constructed one. Its copy has all the
// namespaces of the original, whether its names use them or not.
func (m *Writer) embedded(n query.Node, scope []query.Namespace, l layout) {
	if !m.isElement(n.Path) {
		m.node(n.Node, l)
		return
	}
	if l.indent != "" && m.preservesSpace(n.Node) {
		l = layout{}
	}
	bindings := query.Namespaces(m.source, n)
	if uriOf(bindings, "") == "" {
		bindings = append(bindings, query.Namespace{})
	}
	var inherited []byte
	for _, ns := range bindings {
		if uriOf(scope, ns.Prefix) != ns.URI && !m.declares(n.Node, ns.Prefix) {
			inherited = appendDeclaration(append(inherited, ' '), ns.Prefix, ns.URI)
		}
	}
	m.element(n.Node, string(inherited), l)
}

func (m *Writer) constructedElement(it query.Item, scope []query.Namespace, l layout) {
	name, hasDefault := it.Name(), false
	declare := func(ns query.Namespace) {
		if uriOf(scope, ns.Prefix) != ns.URI {
			scope = append(scope, ns)
			m.write(" ")
			m.out = appendDeclaration(m.out, ns.Prefix, ns.URI)
		}
	}
	m.write("<", name)
	for ns := range it.Namespaces() {
		declare(ns)
		hasDefault = hasDefault || ns.Prefix == ""
	}
	if step := (structure.Step{Kind: structure.Element, Name: name}); !hasDefault && len(scope) > 0 && step.Prefix() == "" {
		declare(query.Namespace{})
	}
	for name, value := range it.Attributes() {
		if name == "xml:space" && value == "preserve" {
			l = layout{}
		}
		m.write(" ", name)
		m.out = AppendValue(m.out, value)
	}
	for range it.Content() {
		m.write(">")
		m.constructedContent(it, scope, l)
		m.write("</", name, ">")
		return
	}
	m.write("/>")
}

func (m *Writer) constructedContent(it query.Item, scope []query.Namespace, l layout) {
	for child := range it.Content() {
		if l.indent == "" || child.Kind() == structure.Text {
			l = layout{}
			break
		}
	}
	inner, first := l, true
	if it.Kind() == structure.Element {
		inner.depth, first = l.depth+1, false
	}
	for child := range it.Content() {
		if l.indent != "" && !first {
			m.newline(inner)
		}
		first = false
		m.item(child, scope, inner)
	}
	if l.indent != "" && inner.depth > l.depth {
		m.newline(l)
	}
}
