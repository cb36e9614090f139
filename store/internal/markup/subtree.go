package markup

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/volume"
)

// subtrees writes the nodes of one volume, by their names there.
type subtrees struct {
	*Writer
	walker *volume.Walker
	ahead  *volume.Walker // looks over children before they are indented
	paths  []structure.Path
}

// end is the kind that a child list ends with.
const end = structure.Document

func (s *subtrees) flushIfFull() {
	if len(s.out) >= flushSize {
		s.flush()
	}
}

func (s *subtrees) text(n structure.Node) {
	children := s.walker.Children(n)
	for child, kind := children.Next(); kind != end; child, kind = children.Next() {
		switch kind {
		case structure.Element:
			s.text(child)
		case structure.Text:
			values, first := s.walker.Source.Chunk(child)
			s.out = values.Append(s.out, int(child.Ordinal-first))
		case structure.Space:
			s.out = append(s.out, children.Space()...)
		}
		s.flushIfFull()
	}
}

func (s *subtrees) document(n structure.Node, l layout) {
	children, separator := s.walker.Children(n), ""
	for child, kind := children.Next(); kind != end; child, kind = children.Next() {
		s.write(separator)
		s.node(child, l)
		separator = "\n"
	}
}

func (s *subtrees) node(n structure.Node, l layout) {
	switch path, source := &s.paths[n.Path], s.walker.Source; path.Kind {
	case structure.Element:
		s.element(n, "", l)
	case structure.Attribute:
		s.out = append(append(s.out, path.Name...), '=', '"')
		s.value(n, &attributeEscapes)
		s.out = append(s.out, '"')
	case structure.Declaration:
		s.out = appendDeclaration(s.out, path.Name, path.URI)
	case structure.Comment:
		s.write("<!--", source.Value(n), "-->")
	case structure.Instruction:
		s.write("<?", path.Name)
		if value := source.Value(n); value != "" {
			s.write(" ", value)
		}
		s.write("?>")
	case structure.Text:
		s.value(n, &textEscapes)
	default:
		s.space(source.Value(n))
	}
	s.flushIfFull()
}

// value decodes straight into the buffer, since few values have anything to escape.
func (s *subtrees) value(n structure.Node, escapes *[256]string) {
	values, first := s.walker.Source.Chunk(n)
	start := len(s.out)
	s.out = values.Append(s.out, int(n.Ordinal-first))
	if i := start + indexEscaped(s.out[start:], escapes); i < len(s.out) {
		s.out = appendEscaped(s.out[:i], string(s.out[i:]), escapes)
	}
}

func (s *subtrees) space(value string) {
	for i := range len(value) {
		if value[i] == '\r' {
			s.out = AppendText(s.out, value)
			return
		}
	}
	s.out = append(s.out, value...)
}

func (s *subtrees) element(n structure.Node, inherited string, l layout) {
	name, children := s.paths[n.Path].Name, s.walker.Children(n)
	if s.out = append(append(s.out, '<'), name...); inherited != "" {
		s.out = append(s.out, inherited...)
	}
	child, kind := children.Next()
	for ; kind == structure.Attribute || kind == structure.Declaration; child, kind = children.Next() {
		if l.indent != "" && s.paths[child.Path].Name == "xml:space" && s.walker.Source.Value(child) == "preserve" {
			l = layout{}
		}
		s.out = append(s.out, ' ')
		s.node(child, l)
	}
	if kind == end {
		s.out = append(s.out, '/', '>')
		return
	}
	s.out = append(s.out, '>')
	if l.indent != "" && s.hasOnlyMarkup(n) {
		s.indented(children, child, kind, l)
		kind = end
	}
	for ; kind != end; child, kind = children.Next() {
		switch kind {
		case structure.Element:
			s.element(child, "", layout{})
		case structure.Text:
			s.value(child, &textEscapes)
		case structure.Space:
			s.space(children.Space())
		default:
			s.node(child, layout{})
		}
		s.flushIfFull()
	}
	s.out = append(append(append(s.out, '<', '/'), name...), '>')
}

// indented writes a child and those after it on lines of their own.
func (s *subtrees) indented(rest *structure.Children, child structure.Node, kind structure.Kind, l layout) {
	inner := layout{l.indent, l.depth + 1}
	for ; kind != end; child, kind = rest.Next() {
		if kind != structure.Space {
			s.newline(inner)
			s.node(child, inner)
		}
	}
	s.newline(l)
}

// hasOnlyMarkup reports whether the children of n are markup, with at most space between.
func (s *subtrees) hasOnlyMarkup(n structure.Node) (found bool) {
	if s.ahead == nil {
		s.ahead = s.walker.Source.NewWalker()
	}
	children := s.ahead.Children(n)
	for _, kind := children.Next(); kind != end; _, kind = children.Next() {
		if kind == structure.Text {
			return false
		}
		found = found || kind == structure.Element || kind == structure.Comment || kind == structure.Instruction
	}
	return found
}
