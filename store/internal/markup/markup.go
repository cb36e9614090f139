// Package markup writes query results as XML. It writes what XPath sees, so
// entities are expanded and attribute defaults filled in.
package markup

import (
	"io"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/volume"
)

const flushSize = 64 << 10

// A Writer writes nodes of one source. It raises errors; see package fault.
type Writer struct {
	source query.Source
	paths  []structure.Path
	spaces map[structure.PathID][]structure.PathID // see spaceAttributes
	scopes map[structure.PathID]*scope             // see scopeOf
	stored map[*volume.Source]*subtrees
	last   *subtrees // of those
	w      io.Writer
	out    []byte
	isXML  bool           // and not plain text
	top    structure.Node // that is being written as XML
}

// NewWriter returns a writer for the nodes of a volume's source, or of a union.
func NewWriter(source query.Source) *Writer {
	return &Writer{source: source, paths: source.Summary().Paths, stored: map[*volume.Source]*subtrees{}}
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
	if n.Namespace == 0 && slices.ContainsFunc(m.paths[n.Path].Children, m.isElement) {
		s, local := m.lower(n.Node)
		s.text(local)
	} else {
		m.out = query.AppendStringValue(m.out, m.source, n)
	}
	m.flush()
}

// lower returns the writer of the volume that has n, and the name that n has there.
func (m *Writer) lower(n structure.Node) (*subtrees, structure.Node) {
	source, ok := m.source.(*volume.Source)
	if !ok {
		source, n = m.source.(*volume.Union).Lower(n)
	}
	if m.last == nil || m.last.walker.Source != source {
		if m.stored[source] == nil {
			m.stored[source] = &subtrees{Writer: m, walker: source.NewWalker(), paths: source.Index.Paths}
		}
		m.last = m.stored[source]
	}
	return m.last, n
}

func (m *Writer) node(n structure.Node, l layout) {
	s, n := m.lower(n)
	s.node(n, l)
}

// element is node with some more declarations.
func (m *Writer) element(n structure.Node, inherited string, l layout) {
	s, n := m.lower(n)
	s.element(n, inherited, l)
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
		s, local := m.lower(n.Node)
		s.document(local, layout{indent: indent})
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
