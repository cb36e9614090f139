package xmltext

import "unicode/utf8"

const (
	cdataOpen  = "<![CDATA["
	cdataClose = "]]>"
)

// text reads up to the next tag, comment or instruction, and reports whether
// that made an event: the mere end of an entity makes none.
func (s *Scanner) text() bool {
	if len(s.frames) == 0 && s.plainText() {
		return true
	}
	s.speller.beginValue(len(s.frames) > 0)
	s.decodeText()
	source, value := s.source(), s.values
	switch {
	case len(value) == 0:
		s.literal()
		return len(source) > 0
	case len(source) == 0:
		s.emit(Text, true).Value = value
	default:
		e := s.emit(Text, false)
		e.Value, e.Spelling = value, s.speller.spellText(source, value)
	}
	return true
}

// plainText reads a text that is its own source, as most are, or else nothing.
func (s *Scanner) plainText() bool {
	buf, habits := s.buf, &s.speller.text
	end := indexClass(buf, s.pos, habits.escaped|classGreater)
	if end == s.pos || end+1 >= len(buf) || buf[end] != '<' || buf[end+1] == '!' && !hasPrefix(buf[end:], "<!--") {
		return false
	}
	e := s.emit(Text, false)
	e.Value, e.Spelling.Style = buf[s.pos:end], habits.style
	s.pos = end
	return true
}

// decodeText gathers one text node in values.
func (s *Scanner) decodeText() {
	for {
		s.appendValue(s.skipToClass(classMarkup | classGreater | classReturn))
		switch s.peek() {
		case '<':
			if s.peekAt(1) != '!' || !s.accept(cdataOpen) {
				return
			}
			s.cdata()
		case '&':
			s.reference(0, false)
		case '>':
			if s.pos >= 2 && hasPrefix(s.buf[s.pos-2:], cdataClose) {
				s.failAt(s.pos-2, `"]]>" is not allowed in text: write "]]&gt;"`)
			}
			s.values = append(s.values, '>')
			s.pos++
		case '\r':
			s.values = append(s.values, s.carriageReturn())
		default:
			s.endOfContent()
		}
	}
}

// carriageReturn skips a CR, with the LF of a CRLF, and returns its value. One
// in an entity came from a character reference, and stays.
func (s *Scanner) carriageReturn() byte {
	s.skipSpaceChar()
	if len(s.frames) > 0 {
		return '\r'
	}
	return '\n'
}

func (s *Scanner) cdata() {
	body := s.until(cdataClose, "a CDATA section")
	if len(s.frames) > 0 {
		s.appendValue(body)
		return
	}
	s.reserve(len(body))
	s.values = appendLines(s.values, body)
}

// endOfContent goes on after the end of an entity. The document may not end here.
func (s *Scanner) endOfContent() {
	if len(s.frames) == 0 || len(s.open) > s.frames[len(s.frames)-1].depth {
		s.failCutOff("before the end tag of <" + clip(s.names[s.open[len(s.open)-1].name:]) + ">")
	}
	s.leave()
	s.noteReferenceEnd(0)
}

func (s *Scanner) appendValue(text []byte) {
	s.reserve(len(text))
	s.values = append(s.values, text...)
}

// reserve makes room for n more bytes of values, and a character after them.
func (s *Scanner) reserve(n int) {
	if len(s.values)+n > MaxValueSize {
		s.failValueSize(s.start)
	}
	s.values = grow(s.values, n+utf8.UTFMax)
}
