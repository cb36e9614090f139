package xmltext

import "bytes"

// Most of a large document is a few tags over and over, around values that need no
// decoding. Skimming reads those by comparing bytes, and makes no events. It takes
// only what [Scanner.Next] would take alike, and otherwise leaves the scanner as it
// was, so a caller may mix the two freely. Skimming ends the life of the last event.

// Longer tags and indentation are not worth remembering.
const maxTemplate, maxIndent = 1024, 128

// A Template is a start tag with its attribute values left out, and the white
// space before it.
type Template struct {
	// Indent is the value of that white space, and IndentStyle its style.
	Indent      []byte
	IndentStyle Style
	Empty       bool

	name     string
	gaps     []gap
	last     string    // the text after the last value
	standard string    // the default namespace, if the name has no prefix
	prefixed bool      // the name has one
	bindings []binding // of the prefixes that it uses
}

// A gap is the place of a value.
type gap struct {
	before string // ends with the quote
	style  Style
}

// canSkim reports whether the next bytes of buf are plain content.
func (s *Scanner) canSkim() bool {
	return len(s.open) > 0 && len(s.frames) == 0 && !s.closing && s.err == nil
}

// Template returns a template of the start tag that Next has just read, or nil if
// it cannot have one. With indented, it takes in the white space before the tag.
func (s *Scanner) Template(indented bool) *Template {
	e := &s.event
	if e.Kind != StartTag || len(s.frames) > 0 || s.dtd.attlistsMatter || s.scope.invented || s.pos-s.start > maxTemplate {
		return nil
	}
	t := &Template{Empty: e.Empty, name: string(e.Name), standard: s.scope.standard}
	var text []byte
	if indented {
		source := s.buf[len(bytes.TrimRight(s.buf[:s.start], " \t\r\n")):s.start]
		if len(source) > maxIndent {
			return nil
		}
		t.Indent, t.IndentStyle = appendLines(nil, source), s.speller.text.style
		if len(source) == 0 || !s.speller.restores(t.IndentStyle, source, t.Indent) {
			return nil
		}
		text = append(text, source...)
	}
	text = append(append(text, '<'), e.Name...)
	t.prefixed = t.bind(e.Name, e.URI)
	for i := range e.Attrs {
		a := &e.Attrs[i]
		style := s.speller.attributeHabits(a.Quote).style
		if a.Declaration || a.Implied || a.ID || len(a.Spelling.Patch) > 0 || a.Spelling.Style != style {
			return nil
		}
		t.bind(a.Name, a.URI)
		text = append(append(append(append(text, a.Space...), a.Name...), a.Equals...), a.Quote)
		t.gaps, text = append(t.gaps, gap{string(text), style}), append(text[:0], a.Quote)
	}
	if text = append(text, e.Space...); e.Empty {
		text = append(text, '/')
	}
	t.last = string(append(text, '>'))
	return t
}

// bind notes what the prefix of a name has to mean, and reports whether it has one.
func (t *Template) bind(name []byte, uri string) bool {
	prefix, _, prefixed := bytes.Cut(name, []byte(":"))
	if prefixed && string(prefix) != "xml" {
		t.bindings = append(t.bindings, binding{string(prefix), uri})
	}
	return prefixed
}

// SkimTag reads a start tag that fits a template, and the end of an empty one. It
// appends the attribute values to values. The template must come from a tag that was
// as deep as this one.
func (s *Scanner) SkimTag(t *Template, values [][]byte) (_ [][]byte, ok bool) {
	if !s.canSkim() {
		return values, false
	}
	rest := s.buf[s.pos:]
	for i := range t.gaps {
		g := &t.gaps[i]
		if !hasPrefix(rest, g.before) {
			return values, false
		}
		rest = rest[len(g.before):]
		quote := g.before[len(g.before)-1]
		habits := s.speller.attributeHabits(quote)
		if habits.style != g.style {
			return values, false
		}
		end := indexClass(rest, 0, habits.escaped|classes[quote])
		values, rest = append(values, rest[:end]), rest[end:]
	}
	if !hasPrefix(rest, t.last) || !s.meansTheSame(t) {
		return values, false
	}
	if s.pos = len(s.buf) - len(rest) + len(t.last); !t.Empty {
		s.open = append(s.open, element{name: len(s.names), bindings: len(s.scope.undo)})
		s.names = append(s.names, t.name...)
	}
	return values, true
}

func (s *Scanner) meansTheSame(t *Template) bool {
	if s.dtd.attlistsMatter || s.scope.invented || !t.prefixed && t.standard != s.scope.standard ||
		len(t.Indent) > 0 && t.IndentStyle != s.speller.text.style {
		return false
	}
	for _, b := range t.bindings {
		if s.scope.uris[b.prefix] != b.uri {
			return false
		}
	}
	return true
}

// SkimText reads a text that is its own source, an end tag, or the one and then the
// other. It leaves white space before a start tag to [Scanner.SkimTag].
func (s *Scanner) SkimText() (text []byte, style Style, closed bool) {
	if !s.canSkim() {
		return nil, 0, false
	}
	rest, habits := s.buf[s.pos:], &s.speller.text
	end := indexClass(rest, 0, habits.escaped|classGreater)
	if end+1 >= len(rest) || rest[end] != '<' || rest[end+1] == '!' {
		return nil, 0, false
	}
	name := s.names[s.open[len(s.open)-1].name:]
	tag := rest[end+2:]
	if rest[end+1] == '/' && len(tag) > len(name) && tag[len(name)] == '>' && string(tag[:len(name)]) == string(name) {
		s.pos += end + len("</>") + len(name)
		s.closeElement()
		return rest[:end], habits.style, true
	}
	for _, c := range rest[:end] {
		if c > ' ' {
			s.pos += end
			return rest[:end], habits.style, false
		}
	}
	return nil, 0, false
}
