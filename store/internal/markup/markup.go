// Package markup writes query results as XML. It writes what XPath sees, so
// entities are expanded and attribute defaults filled in.
package markup

import (
	"io"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
)

const flushSize = 64 << 10

// A Writer writes nodes of one source. It raises errors; see package fault.
type Writer struct {
	source query.Source
	paths  []structure.Path
	spaces map[structure.PathID][]structure.PathID // see spaceAttributes
	scopes map[structure.PathID]*scope             // see scopeOf
	w      io.Writer
	out    []byte
	isXML  bool           // and not plain text
	top    structure.Node // that is being written as XML
}

// NewWriter returns a writer for the nodes of source.
func NewWriter(source query.Source) *Writer {
	return &Writer{source: source, paths: source.Summary().Paths}
}

func (m *Writer) flush() {
	if m.isXML {
		m.out = replaceForbidden(m.out, m.isVersion11)
	}
	_, err := m.w.Write(m.out)
	m.out = m.out[:0]
	fault.Raise(err)
}

func (m *Writer) write(parts ...string) {
	for _, part := range parts {
		m.out = append(m.out, part...)
	}
}

// WriteText writes the string value of n, without holding all of it in memory.
func (m *Writer) WriteText(w io.Writer, n query.Node) {
	m.w, m.out, m.isXML = w, m.out[:0], false
	if n.Namespace == 0 && m.paths[n.Path].Kind.HasStructure() {
		m.text(n.Node)
	} else {
		m.out = query.AppendStringValue(m.out, m.source, n)
	}
	m.flush()
}

func (m *Writer) text(n structure.Node) {
	if children := m.paths[n.Path].Children; !slices.ContainsFunc(children, m.isElement) {
		m.out = query.AppendStringValue(m.out, m.source, query.Node{Node: n})
		return
	}
	for at, end := m.source.ChildSpan(n); at < end; at++ {
		switch child := m.source.ChildAt(n.Path, at); m.paths[child.Path].Kind {
		case structure.Element:
			m.text(child)
		case structure.Text, structure.Space:
			m.write(m.source.Value(child))
		}
		if len(m.out) >= flushSize {
			m.flush()
		}
	}
}

func (m *Writer) isElement(p structure.PathID) bool { return m.paths[p].Kind == structure.Element }

// WriteXML writes n. If indent is not empty, the children of an element that has
// no text of its own go on lines of their own, in place of its white space.
func (m *Writer) WriteXML(w io.Writer, n query.Node, indent string) {
	m.w, m.out, m.isXML, m.top = w, m.out[:0], true, n.Node
	switch {
	case n.Namespace != 0:
		m.out = appendDeclaration(m.out, query.NodeName(m.source, n), query.StringValue(m.source, n))
	case n.Path == structure.Root:
		lo, hi := m.source.ChildSpan(n.Node)
		for at := lo; at < hi; at++ {
			if at > lo {
				m.write("\n")
			}
			m.node(m.source.ChildAt(n.Path, at), layout{indent: indent})
		}
	case m.isElement(n.Path):
		if indent != "" && m.preservesSpace(n.Node) {
			indent = ""
		}
		m.element(n.Node, m.inherited(n), layout{indent: indent})
	default:
		m.node(n.Node, layout{})
	}
	m.flush()
}

// preservesSpace reports whether the nearest xml:space, on or above an element, says "preserve".
func (m *Writer) preservesSpace(n structure.Node) bool {
	for _, p := range m.spaceAttributes(n.Path) {
		for n.Path != m.paths[p].Parent {
			n = structure.Node{Path: m.paths[n.Path].Parent, Ordinal: m.source.Parent(n)}
		}
		if at := m.source.FirstChild(p, n.Ordinal); at < m.source.FirstChild(p, n.Ordinal+1) {
			return m.source.Value(structure.Node{Path: p, Ordinal: at}) == "preserve"
		}
	}
	return false
}

// spaceAttributes returns the xml:space paths on or above an element's, nearest
// first. Most have none, and then no ancestor has to be decoded.
func (m *Writer) spaceAttributes(element structure.PathID) []structure.PathID {
	found, known := m.spaces[element]
	if known || element == structure.Root {
		return found
	}
	for _, p := range m.paths[element].Children {
		if m.paths[p].Kind == structure.Attribute && m.paths[p].Name == "xml:space" {
			found = append(found, p)
		}
	}
	found = append(found, m.spaceAttributes(m.paths[element].Parent)...)
	if m.spaces == nil {
		m.spaces = map[structure.PathID][]structure.PathID{}
	}
	m.spaces[element] = found
	return found
}

// A layout is the indentation of an element. Without indent, all is as stored.
type layout struct {
	indent string
	depth  int
}

func (m *Writer) newline(l layout) {
	m.write("\n")
	for range l.depth {
		m.write(l.indent)
	}
}

func (m *Writer) node(n structure.Node, l layout) {
	switch path := &m.paths[n.Path]; path.Kind {
	case structure.Element:
		m.element(n, "", l)
	case structure.Attribute:
		m.attribute(n, path)
	case structure.Declaration:
		m.out = appendDeclaration(m.out, path.Name, path.URI)
	case structure.Comment:
		m.write("<!--", m.source.Value(n), "-->")
	case structure.Instruction:
		m.write("<?", path.Name)
		if value := m.source.Value(n); value != "" {
			m.write(" ", value)
		}
		m.write("?>")
	case structure.Text:
		m.value(n, &textEscapes)
	default:
		m.out = AppendText(m.out, m.source.Value(n))
	}
	if len(m.out) >= flushSize {
		m.flush()
	}
}

func (m *Writer) attribute(n structure.Node, path *structure.Path) {
	m.out = append(append(m.out, path.Name...), `="`...)
	m.value(n, &attributeEscapes)
	m.out = append(m.out, '"')
}

// value decodes straight into the buffer, since few values have anything to escape.
func (m *Writer) value(n structure.Node, escapes *[256]string) {
	values, first := m.source.Chunk(n)
	start := len(m.out)
	m.out = values.Append(m.out, int(n.Ordinal-first))
	if i := start + indexEscaped(m.out[start:], escapes); i < len(m.out) {
		m.out = appendEscaped(m.out[:i], string(m.out[i:]), escapes)
	}
}

func (m *Writer) element(n structure.Node, inherited string, l layout) {
	name := m.paths[n.Path].Name
	m.out = append(append(append(m.out, '<'), name...), inherited...)
	at, end := m.source.ChildSpan(n)
	for ; at < end; at++ {
		child := m.source.ChildAt(n.Path, at)
		path := &m.paths[child.Path]
		if path.Kind != structure.Attribute && path.Kind != structure.Declaration {
			break
		}
		if l.indent != "" && path.Name == "xml:space" && m.source.Value(child) == "preserve" {
			l = layout{}
		}
		if m.out = append(m.out, ' '); path.Kind == structure.Attribute && len(m.out) < flushSize {
			m.attribute(child, path)
		} else {
			m.node(child, l)
		}
	}
	if at == end {
		m.out = append(m.out, "/>"...)
		return
	}
	m.out = append(m.out, '>')
	m.content(n.Path, at, end, l)
	m.out = append(append(append(m.out, "</"...), name...), '>')
}

func (m *Writer) content(parent structure.PathID, at, end int64, l layout) {
	if l.indent == "" || !m.onlyMarkup(parent, at, end) {
		for ; at < end; at++ {
			m.node(m.source.ChildAt(parent, at), layout{})
		}
		return
	}
	inner := layout{l.indent, l.depth + 1}
	for ; at < end; at++ {
		if child := m.source.ChildAt(parent, at); m.paths[child.Path].Kind != structure.Space {
			m.newline(inner)
			m.node(child, inner)
		}
	}
	m.newline(l)
}

// onlyMarkup reports whether the children are markup, with at most space between.
func (m *Writer) onlyMarkup(parent structure.PathID, at, end int64) (found bool) {
	for ; at < end; at++ {
		kind := m.paths[m.source.ChildAt(parent, at).Path].Kind
		if kind == structure.Text {
			return false
		}
		found = found || kind != structure.Space
	}
	return found
}
