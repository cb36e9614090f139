package xmltext

import (
	"io"
	"io/fs"
)

// Options say how to read one document.
type Options struct {
	// Encoding overrides the declared encoding, but not a byte-order mark.
	Encoding string
	// DTD is the text of a DTD whose entity declarations serve references that
	// the document does not declare. The scanner keeps it: do not change it.
	DTD []byte
	// Dir is the document's own directory, or nil. It is read only when an
	// undeclared entity is met, and only for DTD files named by relative paths.
	Dir fs.FS
	// Warn, if not nil, is told of references that stay unresolved.
	Warn func(message string)
	// Lenient takes documents that are not well-formed where their meaning is
	// plain. [Scanner.Flaws] lists what was taken.
	Lenient bool
}

// A Scanner reads a document as a series of events. The zero value is ready for
// [Scanner.Reset]. Reusing one keeps its buffers and the DTD files it has read.
type Scanner struct {
	opts Options
	in   input
	err  error

	buf    []byte  // the checked part of the window, or an entity's text
	pos    int     // in buf
	start  int     // of the current event, in the window
	frames []frame // entities being read, outermost first

	event  Event
	attrs  []Attr
	order  []*Attr // for finding repeated attributes
	values []byte  // this event's values that differ from their source

	open  []element
	names []byte // of the open elements
	scope scope

	speller speller
	decoder decoder
	cache   dtdCache
	document
}

// document is the state that starts from zero with each document.
type document struct {
	phase   phase
	closing bool // the next event ends an empty-element tag
	html    bool // errors are likely due to the input being HTML

	charset    charset
	standalone bool
	version11  bool
	dtd        dtd
	expansion  expansion

	declared   bool  // the XML declaration has been read
	joined     bool  // a further document has begun, and its root has not
	paddingEnd int64 // of the last padding, in the whole text
	flaws      [flawKinds]Flaw
}

type phase uint8

const (
	atStart phase = iota
	beforeRoot
	afterRootStart
)

// Reset starts the scanner on a new document.
func (s *Scanner) Reset(r io.Reader, o Options) {
	for len(s.frames) > 0 {
		s.leave()
	}
	s.opts, s.err = o, nil
	s.in = input{r: r, data: reuse(s.in.data), lenient: o.Lenient}
	s.buf, s.pos, s.start = nil, 0, 0
	s.open, s.names = s.open[:0], reuse(s.names)
	s.scope.unbind(0)
	s.scope.invented = false
	s.speller.reset()
	s.release()
	s.document = document{}
}

// release lets go of the memory that a very large value needed.
func (s *Scanner) release() {
	s.values = reuse(s.values)
	s.speller.release()
}

// Next returns the next event, which is valid until the next call. It returns
// [io.EOF] after the last event of a well-formed document, a [*SyntaxError] for
// any other document, or the reader's error, wrapped.
func (s *Scanner) Next() (event *Event, err error) {
	if s.err != nil {
		return nil, s.err
	}
	defer func() {
		if event != nil {
			return
		}
		if r := recover(); r != nil {
			s.err = refused(r)
		}
		err = s.err
	}()
	switch {
	case s.closing:
		s.closeEmpty()
	case len(s.open) > 0:
		s.beginEvent()
		s.content()
	default:
		s.beginEvent()
		if !s.outsideRoot() {
			s.err = io.EOF
			return nil, io.EOF
		}
	}
	return &s.event, nil
}

// beginEvent forgets the last event. Only here may the window slide.
func (s *Scanner) beginEvent() {
	s.values = s.values[:0]
	s.speller.patches = s.speller.patches[:0]
	if len(s.frames) > 0 {
		s.start = s.frames[0].resume
		return
	}
	if s.pos >= 2*readSize {
		s.countControls()
		s.in.discard(s.pos)
		s.buf, s.pos = s.in.data[:s.in.valid], 0
		s.release()
	}
	s.start = s.pos
}

// content reads one event inside the root element.
func (s *Scanner) content() {
	for s.peek() != '<' || !s.markup() {
		if s.text() {
			return
		}
	}
}

// markup reads what begins with "<", unless it is a CDATA section.
func (s *Scanner) markup() bool {
	switch s.peekAt(1) {
	case '/':
		s.endTag()
	case '?':
		s.instruction()
	case '!':
		if s.at(cdataOpen) {
			return false
		}
		s.comment()
	default:
		s.startTag()
	}
	return true
}

// outsideRoot reads one event before or after the root element, or the root's
// start tag. It reports false at the end of the document.
func (s *Scanner) outsideRoot() bool {
	if s.phase == atStart {
		s.phase = beforeRoot
		s.detectEncoding()
		if s.firstDeclaration() {
			s.literal()
			return true
		}
	}
	switch {
	case len(s.space()) > 0:
		s.literal()
	case s.atEnd():
		s.endDocument()
		return false
	case isPadding(s.peek()) && !s.inProlog():
		s.padding()
		s.literal()
	case s.peek() != '<':
		s.laterMark()
		s.literal()
	case s.atDeclaration():
		s.laterDeclaration()
		s.literal()
	case s.at("<!DOCTYPE"):
		s.doctype()
		s.literal()
	case s.at("<?"):
		s.instruction()
	case s.at("<!"):
		s.comment()
	default:
		s.root()
	}
	return true
}

func (s *Scanner) root() {
	switch {
	case s.at("</"):
		s.fail("this end tag has no start tag")
	case s.phase == afterRootStart:
		s.pos++
		name, _ := s.name("an element name")
		s.refuseIfStrict(s.start, "a second root element <%s>; a document has only one, so wrap them in one or split the file", clip(name))
		s.note(flawRoots, s.start)
		s.pos, s.joined = s.start, false
	default:
		s.phase = afterRootStart
		s.expansion.prolog = s.in.discarded + int64(s.pos)
	}
	s.html = s.html || s.atFolded("<html") && classes[s.peekAt(len("<html"))]&classNameChar == 0
	s.startTag()
	s.html = s.html && s.event.URI == ""
}

// emit begins an event. Filling it in place is much faster than assigning a
// composite literal.
func (s *Scanner) emit(kind Kind, implied bool) *Event {
	e := &s.event
	*e = Event{}
	e.Kind, e.Implied = kind, implied
	return e
}

// literal makes an event of the source text read since the last one.
func (s *Scanner) literal() {
	s.emit(Literal, false).Value = s.source()
}

// source returns the document's own text that the current event has covered.
func (s *Scanner) source() []byte {
	if len(s.frames) > 0 {
		return s.in.data[s.start:s.frames[0].resume]
	}
	return s.buf[s.start:s.pos]
}
