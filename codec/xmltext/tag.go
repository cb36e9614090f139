package xmltext

import "bytes"

// An element is one whose end tag is still to come.
type element struct {
	name     int // offset in Scanner.names
	bindings int // the scope's mark from before its start tag
}

func (s *Scanner) startTag() {
	start := s.pos
	if len(s.open) >= MaxDepth {
		s.failLimit(start, "elements are nested deeper than the depth limit of %d", MaxDepth)
	}
	s.pos++
	name, prefixed := s.name(`an element name after "<" (in text, write it as "&lt;")`)
	s.emit(StartTag, len(s.frames) > 0).Name = name
	s.open = append(s.open, element{name: len(s.names), bindings: len(s.scope.undo)})
	s.names = append(s.names, name...)

	s.attrs = s.attrs[:0]
	namespaced := false
	if s.peek() == '>' {
		s.pos++
	} else {
		namespaced = s.attributes()
	}
	if s.dtd.attlistsMatter && s.applyAttlist(name) {
		namespaced = true
	}
	if namespaced {
		s.resolveAttributes(start)
	}
	s.event.URI = s.scope.standard
	if prefixed {
		s.event.URI = s.resolve(name, start)
	}
	if len(s.attrs) > 1 {
		s.refuseRepeats(start)
	}
	s.event.Attrs = s.attrs
}

// attributes reads the rest of a start tag, and reports whether any attribute
// has to do with namespaces.
func (s *Scanner) attributes() (namespaced bool) {
	for {
		space := s.space()
		switch s.peek() {
		case '/':
			s.pos++
			s.expect(">")
			s.event.Space, s.event.Empty, s.closing = space, true, true
			return namespaced
		case '>':
			s.pos++
			s.event.Space = space
			return namespaced
		}
		if len(space) == 0 {
			s.failExpected(`a space, ">" or "/>" in the tag <` + clip(s.event.Name) + ">")
		}
		if s.attribute(space) {
			namespaced = true
		}
	}
}

func (s *Scanner) attribute(space []byte) (namespaced bool) {
	if len(s.attrs) >= MaxAttributes {
		s.failLimit(s.pos, "a tag has more than the limit of %d attributes", MaxAttributes)
	}
	s.attrs = append(s.attrs, Attr{})
	attr := &s.attrs[len(s.attrs)-1]
	attr.Space = space
	attr.Name, namespaced = s.name("an attribute name or the end of the tag")
	attr.Equals = s.equals(attr.Name)
	attr.Quote = s.openQuote("an attribute value")

	buf, start, habits := s.buf, s.pos, s.speller.attributeHabits(attr.Quote)
	if end := indexClass(buf, start, habits.escaped|classes[attr.Quote]); end < len(buf) && buf[end] == attr.Quote {
		attr.Value, attr.Spelling.Style = buf[start:end], habits.style
		s.pos = end + 1
	} else if attr.Value = s.attributeValue(attr.Quote); len(s.frames) == 0 {
		attr.Spelling = s.speller.spell(habits, s.buf[start:s.pos-1], attr.Value)
	}
	return namespaced || string(attr.Name) == "xmlns"
}

// equals reads "=" with any space around it.
func (s *Scanner) equals(name []byte) []byte {
	start := s.pos
	if s.pos+1 < len(s.buf) && s.buf[s.pos] == '=' && s.buf[s.pos+1] > ' ' {
		s.pos++
		return s.buf[start:s.pos]
	}
	s.space()
	if !s.accept("=") {
		s.failExpected(`"=" and a value after ` + clip(name))
	}
	s.space()
	return s.buf[start:s.pos]
}

// attributeValue decodes a value, and skips its closing quote.
func (s *Scanner) attributeValue(quote byte) []byte {
	first, depth := len(s.values), len(s.frames)
	s.speller.beginValue(false)
	for {
		s.appendValue(s.skipToClass(classMarkup | classes[quote] | classSpace&^classBlank))
		switch c := s.peek(); {
		case c == quote && len(s.frames) == depth:
			s.pos++
			return s.values[first:]
		case c == quote:
			s.values = append(s.values, c)
			s.pos++
		case c == '&':
			s.reference(first, true)
		case c == '<':
			s.fail(`"<" is not allowed in an attribute value: write "&lt;", or look for a missing quote`)
		case c != endOfText:
			s.values = append(s.values, ' ')
			s.skipSpaceChar()
		case len(s.frames) > depth:
			s.leave()
			s.noteReferenceEnd(first)
		default:
			s.failCutOff("inside an attribute value")
		}
	}
}

// skipSpaceChar skips one white space character. In an entity line ends have
// been normalized already, so there a CR and an LF are two.
func (s *Scanner) skipSpaceChar() {
	if len(s.frames) > 0 || !s.accept("\r\n") {
		s.pos++
	}
}

func (s *Scanner) endTag() {
	start := s.pos
	s.pos += len("</")
	name := s.names[s.open[len(s.open)-1].name:]
	s.emit(EndTag, len(s.frames) > 0).Name = name
	if end := s.pos + len(name); end < len(s.buf) && s.buf[end] == '>' && bytes.Equal(s.buf[s.pos:end], name) {
		s.pos = end + 1
	} else {
		found, _ := s.name("an element name")
		s.event.Space = s.space()
		s.expect(">")
		if !bytes.Equal(found, name) {
			s.failAt(start, "end tag </%s> does not match start tag <%s>", clip(found), clip(name))
		}
	}
	if s.event.Implied && len(s.open) == s.frames[len(s.frames)-1].depth {
		s.fail("end tag </%s> closes an element that began outside the entity", clip(name))
	}
	s.closeElement()
}

// closeEmpty follows the start event of an empty-element tag with its end.
func (s *Scanner) closeEmpty() {
	s.closing = false
	s.event.Kind, s.event.URI, s.event.Attrs, s.event.Space = EndTag, "", nil, nil
	s.closeElement()
}

func (s *Scanner) closeElement() {
	last := s.open[len(s.open)-1]
	s.open, s.names = s.open[:len(s.open)-1], s.names[:last.name]
	if len(s.scope.undo) > last.bindings {
		s.scope.unbind(last.bindings)
	}
}
