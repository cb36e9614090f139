package xmltext

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// A dtd holds what the DOCTYPE, or a DTD file, has declared.
type dtd struct {
	seen       bool
	current    int // offset of the document's own declaration that is being read
	general    entities
	parameters entities
	attlists   map[string]*attlist // by element name
	// attlistsMatter spares each tag the lookup if no list would change it.
	attlistsMatter bool
	warned         map[string]bool // names of unresolved entities

	// incomplete says that declarations may be out of sight, so that the
	// standard lets an undeclared entity pass.
	incomplete bool
	outside    outside
	file       *dtdFile // set while reading DTD files and not a document
}

func (s *Scanner) doctype() {
	const misplaced = "a DOCTYPE is allowed only once, before the root element"
	if !s.inProlog() {
		s.refuseIfStrict(s.pos, misplaced)
		s.nextDocument()
	}
	if s.dtd.seen {
		s.fail(misplaced)
	}
	s.dtd.seen = true
	s.pos += len("<!DOCTYPE")
	s.requireGap()
	name, _ := s.name("the root element's name")
	html := bytes.EqualFold(name, []byte("html"))
	s.html = html
	if s.gap() && (s.at("SYSTEM") || s.at("PUBLIC")) {
		public, system := s.externalID(false)
		s.dtd.incomplete = true
		s.dtd.outside.subset = system
		xhtml := namesXHTML(public) || namesXHTML(system)
		s.dtd.outside.xhtml, s.html = xhtml || html, html && !xhtml
		s.gap()
	}
	if s.accept("[") {
		s.internalSubset(name)
		return
	}
	s.expect(">")
}

func namesXHTML(id string) bool {
	return strings.Contains(id, "XHTML") || strings.Contains(id, "xhtml")
}

// gap skips the space inside a declaration, and reports whether there was any.
// In a DTD file, the borders of parameter entities count as space.
func (s *Scanner) gap() bool {
	found := len(s.space()) > 0
	for s.dtd.file != nil {
		switch c := s.peek(); {
		case c == '%' && classes[s.peekAt(1)]&classNameStart != 0:
			s.parameterReference()
		case c == endOfText && len(s.frames) > 0:
			s.leave()
		default:
			return found
		}
		s.space()
		found = true
	}
	return found
}

func (s *Scanner) requireGap() {
	if !s.gap() {
		s.failExpected("a space")
	}
}

// externalID reads a SYSTEM or PUBLIC identifier. Only a notation may have a
// public one alone.
func (s *Scanner) externalID(notation bool) (public, system string) {
	if s.accept("PUBLIC") {
		s.requireGap()
		public = s.publicID()
		if spaced := s.gap(); notation && s.peek() == '>' {
			return public, ""
		} else if !spaced {
			s.failExpected("a space and a system identifier")
		}
	} else {
		if !s.accept("SYSTEM") {
			s.failExpected("SYSTEM or PUBLIC")
		}
		s.requireGap()
	}
	return public, s.scope.intern(s.quoted("a system identifier"))
}

func (s *Scanner) publicID() string {
	id := s.quoted("a public identifier")
	for i, c := range id {
		if c >= utf8.RuneSelf || classes[c]&classNameChar == 0 && strings.IndexByte(" \r\n'()+,/=?;!*#@$%", c) < 0 {
			s.pos -= len(id) + 1 - i
			s.failExpected("a character allowed in a public identifier")
		}
	}
	return s.scope.intern(id)
}

// declarations reads up to a "]" or the end of the text that it starts in.
func (s *Scanner) declarations() {
	for depth := len(s.frames); ; {
		if s.space(); len(s.frames) == 0 {
			s.dtd.current = s.pos
		}
		switch c := s.peek(); {
		case len(s.frames) > depth && s.atEnd():
			s.leave()
		case c == '%':
			s.parameterReference()
		case s.dtd.file != nil && s.conditionalSection():
		case c == endOfText, c == ']' && len(s.frames) == depth:
			return
		default:
			s.markupDeclaration()
		}
	}
}

func (s *Scanner) markupDeclaration() {
	switch {
	case s.at("<!--"):
		s.commentBody()
		return
	case s.at("<?"):
		s.instructionParts()
		return
	case s.accept("<!ENTITY"):
		s.entityDeclaration()
		return
	case s.dtd.file != nil && s.accept("<!"):
		s.skipDeclaration()
	case s.accept("<!ELEMENT"):
		s.elementDeclaration()
	case s.accept("<!ATTLIST"):
		s.attlistDeclaration()
		return
	case s.accept("<!NOTATION"):
		s.requireGap()
		s.plainName("a notation name")
		s.requireGap()
		s.externalID(true)
	default:
		s.accept("<!")
		s.failExpected("an ELEMENT, ATTLIST, ENTITY or NOTATION declaration")
	}
	s.endDeclaration()
}

// endDeclaration comes before a declaration takes effect, so that a broken one has none.
func (s *Scanner) endDeclaration() {
	s.gap()
	s.expect(">")
}

// parameterReference reads "%name;" and goes on in its text, if that is at hand.
func (s *Scanner) parameterReference() {
	start := s.pos
	s.pos++
	name, _ := s.name("the name of a parameter entity")
	s.expect(";")
	s.dtd.incomplete = true
	e := s.dtd.parameters[string(name)]
	switch {
	case e == nil && s.standalone:
		s.failAt(start, "parameter entity %%%s; is not declared", clip(name))
	case e != nil && !e.external:
		s.enter(e, start)
	case s.dtd.file == nil:
		s.dtd.outside.skip(e)
	case e != nil && s.dtd.file.load(e):
		s.enter(e, start)
	}
}

// overridable reports whether an unread parameter entity, whose declarations
// would count first, stands before this place.
func (s *Scanner) overridable() bool {
	return s.dtd.outside.skipped && !s.standalone
}

func (s *Scanner) entityDeclaration() {
	s.requireGap()
	table, sigil := &s.dtd.general, "&"
	parameter := s.accept("%")
	if parameter {
		s.requireGap()
		table, sigil = &s.dtd.parameters, "%"
	} else if s.overridable() {
		table = &s.dtd.outside.late
	}
	name := s.plainName("an entity name")
	e := &entity{name: sigil + string(name) + ";", base: s.currentFile()}
	s.requireGap()
	if c := s.peek(); c == '"' || c == '\'' {
		e.text = s.entityValue()
	} else {
		e.external = true
		_, e.system = s.externalID(false)
		if e.unparsed = s.gap() && !parameter && s.accept("NDATA"); e.unparsed {
			s.requireGap()
			s.name("a notation name")
		}
	}
	s.endDeclaration()
	table.declare(name, e)
}

// entityValue reads a literal, and returns the replacement text.
func (s *Scanner) entityValue() (text []byte) {
	quote, depth := s.openQuote("an entity value"), len(s.frames)
	for {
		switch c, start := s.peek(), s.pos; {
		case c == quote && len(s.frames) == depth:
			s.pos++
			return text
		case c == '&' && s.peekAt(1) == '#':
			text = utf8.AppendRune(text, s.characterReference())
		case c == '&':
			s.entityReference()
			text = append(text, s.buf[start:s.pos]...)
		case c == '%' && s.dtd.file == nil:
			s.fail(`"%%" is not allowed in an entity value of the internal subset: write "&#37;"`)
		case c == '%':
			s.parameterReference()
		case c == '\r':
			text = append(text, s.carriageReturn())
		case !s.atEnd():
			text = append(text, c)
			s.pos++
		case len(s.frames) > depth:
			s.leave()
		default:
			s.failCutOff("inside an entity value")
		}
	}
}
