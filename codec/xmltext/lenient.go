package xmltext

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/xcask/xcask/internal/remedy"
	"github.com/xcask/xcask/internal/undeclared"
)

// lenientHint ends each refusal that [Options.Lenient] would lift.
const lenientHint = "; " + remedy.ReadLeniently

// A Flaw is one kind of departure from the standard that lenient reading took.
type Flaw struct {
	What         string // the kind, and how it was read
	Line, Column int    // of the first, as in [SyntaxError]
	Count        int64
}

type flawKind uint8

const (
	flawControl flawKind = iota
	flawSurrogates
	flawRoots
	flawEncoding
	flawPadding
	flawLateDeclaration
	flawPrefix
	flawSubset
	flawHTMLEntity
	flawKinds
)

var flawTexts = [flawKinds]string{
	flawControl:         "a control character that XML forbids was kept",
	flawSurrogates:      "a surrogate pair written as two references was read as one character",
	flawRoots:           "a further root element was read as a top-level element of the same document",
	flawEncoding:        "an encoding declaration that the bytes contradict was ignored",
	flawPadding:         "NUL or control padding after the root element was passed over",
	flawLateDeclaration: "an XML declaration was read although blank lines or comments stand before it",
	flawPrefix:          "a namespace prefix is not declared, so its name is queried as written",
	flawSubset:          "a part of the internal DTD subset that does not parse was passed over",
	flawHTMLEntity:      "an entity that no DTD at hand declares was read as HTML's named character",
}

// Flaws returns what lenient reading took, an entry for each kind. It is complete
// once Next has returned [io.EOF].
func (s *Scanner) Flaws() (flaws []Flaw) {
	for _, f := range s.flaws {
		if f.Count > 0 {
			flaws = append(flaws, f)
		}
	}
	return flaws
}

// note counts a flaw at an offset in the current text.
func (s *Scanner) note(kind flawKind, offset int) {
	f := &s.flaws[kind]
	if f.Count++; f.Count == 1 {
		at := s.errorAt(offset, "")
		f.What, f.Line, f.Column = flawTexts[kind], at.Line, at.Column
	}
}

// refuseIfStrict refuses a flaw that lenient reading takes.
func (s *Scanner) refuseIfStrict(offset int, format string, args ...any) {
	if !s.opts.Lenient {
		panic(refusal{s.errorAt(offset, fmt.Sprintf(format, args...)+lenientHint)})
	}
}

// countControls notes the forbidden characters before the current place. Counting
// them afterwards, and only in a document that has some, costs the others nothing.
func (s *Scanner) countControls() {
	end := s.start + len(s.source())
	for i := s.in.counted; s.in.hasControls && i < end; {
		r, size := utf8.DecodeRune(s.in.data[i:])
		if !isChar(r) {
			s.note(flawControl, i)
		}
		i += size
	}
	s.in.counted = max(s.in.counted, end)
}

// isPadding reports whether c is a control character that XML forbids.
func isPadding(c byte) bool { return c < ' ' && classes[c] == 0 }

// padding reads the NULs, or a DOS end-of-file mark, that follow a root element.
// It stops with the window, so that any number of them takes no memory.
func (s *Scanner) padding() {
	s.countControls()
	if s.in.discarded+int64(s.pos) != s.paddingEnd {
		s.note(flawPadding, s.pos)
	}
	for s.pos < len(s.buf) && isPadding(s.buf[s.pos]) {
		s.pos++
	}
	s.in.counted, s.paddingEnd = s.pos, s.in.discarded+int64(s.pos)
}

// endDocument checks that the document may end here, and completes its flaws.
func (s *Scanner) endDocument() {
	s.requireRoot()
	s.countControls()
	if d := s.charset.decoder; d != nil && d.padded && s.in.discarded+int64(s.pos) != s.paddingEnd {
		s.note(flawPadding, s.pos)
	}
}

// forbiddenReference judges the reference from start to here, whose number r is no
// character of XML.
func (s *Scanner) forbiddenReference(start int, r rune) rune {
	const refused = "%s refers to a character that is not allowed in XML"
	reference := s.buf[start:s.pos]
	switch {
	case s.version11 && 0 < r && r < ' ':
	case utf8.ValidRune(r):
		s.refuseIfStrict(start, refused, clip(reference))
		s.countControls() // so that the first is noted first
		s.note(flawControl, start)
	case r > utf8.MaxRune:
		s.failAt(start, refused, clip(reference))
	default:
		if r = s.lowSurrogate(r); r == utf8.RuneError {
			s.failAt(start, refused+": it is half of a surrogate pair, without the other half", clip(reference))
		}
		s.refuseIfStrict(start, refused, clip(reference))
		s.note(flawSurrogates, start)
	}
	return r
}

// undeclaredPrefix gives the current tag the declaration that it lacks, so that the
// name differs from one without a prefix, and can be printed.
func (s *Scanner) undeclaredPrefix(prefix, name []byte, tag int) {
	const refused = "the namespace prefix %s of %s is not declared"
	if string(prefix) == "xmlns" {
		s.failAt(tag, refused, clip(prefix), clip(name))
	}
	s.refuseIfStrict(tag, refused, clip(prefix), clip(name))
	first := len(s.values)
	s.values = append(append(s.values, "xmlns:"...), prefix...)
	middle := len(s.values)
	s.values = append(append(s.values, undeclared.Namespace...), prefix...)
	s.attrs = append(s.attrs, Attr{Name: s.values[first:middle], Value: s.values[middle:], Declaration: true, Implied: true})
	s.scope.bind(prefix, s.values[middle:])
	s.scope.invented = true
}

// htmlEntity returns one of HTML's named characters for an entity that is declared
// nowhere, or nil.
func (s *Scanner) htmlEntity(name []byte, reference int) *entity {
	e := s.cache.html[string(name)]
	if e == nil {
		if e = xhtmlEntity(string(name)); e == nil {
			return nil
		}
		s.cache.html.declare(name, e)
	}
	s.note(flawHTMLEntity, reference)
	return e
}

const byteOrderMark = "\uFEFF"

// firstDeclaration reads the XML declaration that the file begins with, if any.
// Blank lines and further byte-order marks before it are part of the same event,
// because the encoding that it names applies from the first byte.
func (s *Scanner) firstDeclaration() bool {
	for s.space(); s.accept(byteOrderMark); {
		s.space()
	}
	switch {
	case !s.atDeclaration():
		s.pos = 0
		return false
	case s.pos == 0:
	case s.opts.Lenient:
		s.note(flawLateDeclaration, s.pos)
	default:
		s.failMisplacedDeclaration(s.pos, []byte("xml"))
	}
	s.declared = true
	return s.declaration(false)
}

// laterDeclaration reads an XML declaration that follows comments or a root element.
func (s *Scanner) laterDeclaration() {
	switch {
	case !s.opts.Lenient || !s.awaitsDeclaration():
		s.failMisplacedDeclaration(s.pos, []byte("xml"))
	case s.phase == beforeRoot:
		s.note(flawLateDeclaration, s.pos)
	default:
		s.nextDocument()
	}
	s.declared = true
	label, offset := s.declarationSettings(false)
	if s.opts.Encoding == "" {
		s.redeclareEncoding(label, offset)
	}
}

// awaitsDeclaration reports whether this place could be a document's beginning.
func (s *Scanner) awaitsDeclaration() bool {
	return len(s.open) == 0 && (!s.inProlog() || !s.declared && !s.dtd.seen)
}

// inProlog reports whether a root element has to follow.
func (s *Scanner) inProlog() bool { return s.phase == beforeRoot || s.joined }

// nextDocument forgets the declarations of the document that has ended. What its
// entities have added still counts, or joining documents would get round the limit.
func (s *Scanner) nextDocument() {
	s.joined, s.declared, s.standalone, s.version11 = true, false, false, false
	s.dtd = dtd{warned: s.dtd.warned}
}

// laterMark reads the only text that may stand between joined documents: a byte-order mark.
func (s *Scanner) laterMark() {
	if s.phase != afterRootStart || !s.at(byteOrderMark) {
		s.failStrayText()
	}
	s.refuseIfStrict(s.pos, "text after the end of the root element")
	s.pos += len(byteOrderMark)
}

func isBlank(text []byte) bool { return len(bytes.TrimSpace(text)) == 0 }
