package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"
)

// endOfText is what peek returns at the end of the document or of an entity.
// Only leniently read text holds this byte; see [Scanner.atEnd].
const endOfText = 0

// more lengthens buf, and reports false at the end of the document or entity.
// Offsets into buf and slices of it stay valid until the next event.
func (s *Scanner) more() bool {
	if len(s.frames) > 0 {
		return false
	}
	if len(s.buf)-s.start > MaxValueSize {
		s.failValueSize(s.start)
	}
	err := s.in.extend()
	s.buf = s.in.data[:s.in.valid]
	if err == nil || errors.Is(err, io.EOF) {
		return err == nil
	}
	if bad, ok := errors.AsType[badText](err); ok {
		panic(refusal{s.errorAt(len(s.buf), string(bad))})
	}
	panic(refusal{fmt.Errorf("reading XML: %w", err)})
}

func (s *Scanner) failValueSize(offset int) {
	s.failLimit(offset, "one value or tag is larger than the size limit of %d MiB", MaxValueSize>>20)
}

// peek returns the current byte.
func (s *Scanner) peek() byte {
	if s.pos < len(s.buf) {
		return s.buf[s.pos]
	}
	return s.peekMore()
}

// atEnd reports whether the document or entity ends here.
func (s *Scanner) atEnd() bool { return s.peek() == endOfText && s.pos >= len(s.buf) }

func (s *Scanner) peekMore() byte { return s.peekAt(0) }

// peekAt returns the byte that is n past the current one.
func (s *Scanner) peekAt(n int) byte {
	for s.pos+n >= len(s.buf) {
		if !s.more() {
			return endOfText
		}
	}
	return s.buf[s.pos+n]
}

// at reports whether word comes next.
func (s *Scanner) at(word string) bool {
	for i := range len(word) {
		if s.peekAt(i) != word[i] {
			return false
		}
	}
	return true
}

// accept skips word if it comes next.
func (s *Scanner) accept(word string) bool {
	found := s.at(word)
	if found {
		s.pos += len(word)
	}
	return found
}

func (s *Scanner) expect(word string) {
	if !s.accept(word) {
		s.failExpected(`"` + word + `"`)
	}
}

// space skips any white space and returns it.
func (s *Scanner) space() []byte {
	start := s.pos
	for {
		buf, i := s.buf, s.pos
		for i < len(buf) && classes[buf[i]]&classSpace != 0 {
			i++
		}
		s.pos = i
		if i < len(buf) || !s.more() {
			return buf[start:i]
		}
	}
}

// skipToClass moves to the next byte of the given classes or the end of the
// text, and returns the bytes passed.
func (s *Scanner) skipToClass(stop class) []byte {
	start := s.pos
	for {
		s.pos = indexClass(s.buf, s.pos, stop)
		if s.pos < len(s.buf) || !s.more() {
			return s.buf[start:s.pos]
		}
	}
}

// until returns the text before closer, and skips both.
func (s *Scanner) until(closer, construct string) []byte {
	start := s.pos
	for {
		if i := bytes.Index(s.buf[s.pos:], []byte(closer)); i >= 0 {
			end := s.pos + i
			s.pos = end + len(closer)
			return s.buf[start:end]
		}
		s.pos = max(start, len(s.buf)-len(closer))
		if !s.more() {
			s.failCutOff("inside " + construct)
		}
	}
}

// openQuote skips the quotation mark that begins a literal, and returns it.
func (s *Scanner) openQuote(what string) byte {
	quote := s.peek()
	if quote != '"' && quote != '\'' {
		s.failExpected(what + " in quotes")
	}
	s.pos++
	return quote
}

// quoted reads a literal in which nothing is special.
func (s *Scanner) quoted(what string) []byte {
	return s.until(string(rune(s.openQuote(what))), what)
}

// token reads any name characters, and returns them and their classes. No
// character beyond ASCII may follow a name, so it takes them all and then checks.
func (s *Scanner) token() (token []byte, seen class) {
	start := s.pos
	for {
		buf, i := s.buf, s.pos
		for ; i < len(buf); i++ {
			c := classes[buf[i]]
			if c&classNameChar == 0 {
				break
			}
			seen |= c
		}
		s.pos = i
		if i-start > MaxNameSize {
			s.failLimit(start, "a name is longer than the limit of %d bytes", MaxNameSize)
		}
		if i < len(buf) || !s.more() {
			if seen&classWide != 0 {
				s.trimToken(start)
			}
			return buf[start:s.pos], seen
		}
	}
}

// trimToken moves back to the first character after start that no name may hold.
func (s *Scanner) trimToken(start int) {
	for start < s.pos {
		r, size := utf8.DecodeRune(s.buf[start:])
		if !isNameChar(r) {
			s.pos = start
		}
		start += size
	}
}

// name reads a name, and reports whether it has a colon.
func (s *Scanner) name(what string) (name []byte, colon bool) {
	name, seen := s.token()
	if len(name) == 0 || classes[name[0]]&(classNameStart|classWide) != classNameStart && !beginsName(name) {
		s.pos -= len(name)
		s.failExpected(what)
	}
	return name, seen&classColon != 0 && bytes.IndexByte(name, ':') >= 0
}

// plainName reads a name that may have no colon.
func (s *Scanner) plainName(what string) []byte {
	name, colon := s.name(what)
	if colon {
		s.failAt(s.pos-len(name), "%s may not hold a colon: %s", what, clip(name))
	}
	return name
}
