package xmltext

import (
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xcask/xcask/internal/remedy"
)

// An entity is a general or a parameter entity.
type entity struct {
	name     string // as in a reference: "&name;" or "%name;"
	text     []byte // the replacement text
	external bool
	system   string // where an external entity is
	base     string // the DTD file that declares it or, if isFile, holds its text
	isFile   bool
	unparsed bool
	broken   *SyntaxError // of its declaration, which was passed over
	open     bool         // being read, so that a reference to it would never end
}

// entities holds entities by their bare names.
type entities map[string]*entity

// declare adds e unless its name is taken: the first declaration counts.
func (table *entities) declare(name []byte, e *entity) {
	if *table == nil {
		*table = entities{}
	}
	if (*table)[string(name)] == nil {
		(*table)[string(name)] = e
	}
}

// A frame is an entity being read, and the way back to its reference.
type frame struct {
	entity    *entity
	buf       []byte // the text that holds the reference
	reference int    // offsets in buf of the reference and of what follows it
	resume    int
	depth     int // of elements at the reference
}

// enter goes on reading in e, whose reference began at offset reference.
func (s *Scanner) enter(e *entity, reference int) {
	if e.open {
		s.failAt(reference, "entity %s refers to itself", clip(e.name))
	}
	if len(s.frames) >= MaxEntityDepth {
		s.failLimit(reference, "entities are nested deeper than the limit of %d", MaxEntityDepth)
	}
	s.charge(len(e.text))
	e.open = true
	s.frames = append(s.frames, frame{entity: e, buf: s.buf, reference: reference, resume: s.pos, depth: len(s.open)})
	s.buf, s.pos = e.text, 0
}

// leave returns from the innermost entity.
func (s *Scanner) leave() {
	last := &s.frames[len(s.frames)-1]
	last.entity.open = false
	s.buf, s.pos = last.buf, last.resume
	s.frames = s.frames[:len(s.frames)-1]
}

// An expansion weighs what entities and defaults add against what is read.
type expansion struct {
	debt   int64 // bytes added, less those that reading has paid for
	read   int64 // the document's bytes counted so far
	prolog int64 // those before the root element
}

// charge accounts for n bytes that an entity or an attribute default adds.
// Reading pays off debt but saves nothing up, and the DTD pays only its own
// size: otherwise padding, or one large entity, would buy a long explosion.
func (s *Scanner) charge(n int) {
	const overhead = 8 // so that empty entities are not free
	x := &s.expansion
	read := s.in.discarded + int64(s.start+len(s.source()))
	if s.phase == afterRootStart {
		x.debt = max(0, x.debt-MaxAmplification*(read-max(x.read, x.prolog)))
	} else {
		x.prolog = read
	}
	x.read = read
	if x.debt += int64(n) + overhead; x.debt > FreeExpansion+x.prolog {
		s.failLimit(s.pos, "entities and attribute defaults pass the expansion limit of %d MiB plus %d times the text that uses them",
			FreeExpansion>>20, MaxAmplification)
	}
}

// reference handles a reference in the value that begins at values[first].
func (s *Scanner) reference(first int, inAttribute bool) {
	start := s.pos
	if s.peekAt(1) == '#' {
		s.values = utf8.AppendRune(s.values, s.characterReference())
		return
	}
	name := s.entityReference()
	if c := predefined(name); c != 0 {
		s.values = append(s.values, c)
		return
	}
	e := s.dtd.general[string(name)]
	if e == nil {
		e = s.undeclared(name, start)
	}
	if e != nil && e.external {
		e = s.externalEntity(e, name, start, inAttribute)
	}
	if e != nil {
		s.enter(e, start)
		return
	}
	s.appendValue(s.buf[start:s.pos])
	s.noteReferenceEnd(first)
}

// noteReferenceEnd tells the speller where the value of a reference that stands
// in the document itself ends.
func (s *Scanner) noteReferenceEnd(first int) {
	if len(s.frames) == 0 {
		s.speller.referenceEnds = append(grow(s.speller.referenceEnds, 1), int32(len(s.values)-first))
	}
}

// entityReference reads "&name;" and returns the name.
func (s *Scanner) entityReference() []byte {
	start := s.pos
	s.pos++
	name, _ := s.token()
	if s.atEnd() && len(s.frames) == 0 {
		s.failCutOff("inside a reference")
	}
	if !beginsName(name) || s.peek() != ';' {
		s.failAt(start, `a bare "&" must be written as "&amp;"; a reference is a name between "&" and ";"`)
	}
	s.pos++
	return name
}

// characterReference reads "&#10;" or "&#xA;".
func (s *Scanner) characterReference() rune {
	start := s.pos
	s.pos += len("&#")
	digits, _ := s.token()
	r, ok := parseCodePoint(digits)
	if s.atEnd() {
		s.failCutOff("inside a reference")
	}
	if !ok || !s.accept(";") {
		s.failAt(start, `a character reference must look like "&#38;" or "&#x26;"`)
	}
	if !isChar(r) {
		return s.forbiddenReference(start, r)
	}
	return r
}

// lowSurrogate reads the reference that completes a surrogate pair, and returns the
// pair's character, or else U+FFFD.
func (s *Scanner) lowSurrogate(high rune) rune {
	if !s.accept("&#") {
		return utf8.RuneError
	}
	digits, _ := s.token()
	if s.atEnd() {
		s.failCutOff("inside a reference")
	}
	if low, ok := parseCodePoint(digits); ok && s.accept(";") {
		return utf16.DecodeRune(high, low)
	}
	return utf8.RuneError
}

// parseCodePoint reads what stands between "&#" and ";". A number that is too
// large gives an invalid rune.
func parseCodePoint(digits []byte) (r rune, ok bool) {
	base := rune(10)
	if hasPrefix(digits, "x") {
		base, digits = 16, digits[1:]
	}
	for _, c := range digits {
		digit := rune(c) - '0'
		if lower := rune(c | 0x20); lower >= 'a' {
			digit = lower - 'a' + 10
		} else if digit > 9 {
			return 0, false
		}
		if digit < 0 || digit >= base {
			return 0, false
		}
		r = min(r*base+digit, utf8.MaxRune+1)
	}
	return r, len(digits) > 0
}

// predefined returns the character of one of XML's own five entities, or 0.
func predefined(name []byte) byte {
	switch string(name) {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	return 0
}

// undeclared looks outside the document for an entity. It returns nil for one
// that is to stay as written.
func (s *Scanner) undeclared(name []byte, reference int) *entity {
	if e := s.givenEntities()[string(name)]; e != nil {
		return e
	}
	const refused = `entity &%s; is not declared; ` + remedy.DeclareEntity + ` or write a bare "&" as "&amp;"`
	var e *entity
	mayPass := s.dtd.incomplete && !s.standalone
	if mayPass {
		e = s.outsideEntity(name)
	}
	if e == nil && (s.opts.Lenient || !mayPass) {
		if e = s.htmlEntity(name, reference); e != nil {
			s.refuseIfStrict(reference, refused, clip(name))
		}
	}
	switch {
	case e != nil:
	case mayPass:
		s.warnUnresolved(name, "is not declared")
	default:
		s.failAt(reference, refused, clip(name))
	}
	return e
}

// externalEntity returns what stands in for an external entity, which is never
// read, or nil.
func (s *Scanner) externalEntity(e *entity, name []byte, reference int, inAttribute bool) *entity {
	switch {
	case e.broken != nil && s.givenEntities()[string(name)] == nil:
		s.failAt(reference, "entity %s is needed, but its declaration does not parse: %v; mend it, or "+remedy.Redeclare, clip(e.name), e.broken)
	case e.unparsed:
		s.failAt(reference, "entity %s is unparsed data, and may not be referred to", clip(e.name))
	case inAttribute && e.broken == nil:
		s.failAt(reference, "entity %s is external, and may not be used in an attribute value", clip(e.name))
	}
	if given := s.givenEntities()[string(name)]; given != nil && !given.external {
		return given
	}
	s.warnUnresolved(name, "is external and is not read")
	return nil
}

// warnUnresolved warns once for each name, up to a number that one can read.
func (s *Scanner) warnUnresolved(name []byte, why string) {
	const most = 1000
	if len(s.dtd.warned) > most || s.dtd.warned[string(name)] {
		return
	}
	if s.dtd.warned == nil {
		s.dtd.warned = map[string]bool{}
	}
	s.dtd.warned[string(name)] = true
	if len(s.dtd.warned) > most {
		s.warn("more entities are kept as written; " + remedy.DeclareAll)
		return
	}
	s.warn(fmt.Sprintf("entity &%s; %s, so it is kept as written; "+remedy.DeclareText, clip(name), why))
}

func (s *Scanner) warn(message string) {
	if s.opts.Warn != nil {
		s.opts.Warn(message)
	}
}
