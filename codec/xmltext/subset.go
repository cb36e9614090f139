package xmltext

import (
	"bytes"
	"errors"
	"strings"
)

const (
	// maxWasted bounds the text that is read in vain for broken declarations, each of
	// which may run on to the end of the window.
	maxWasted = 2 * MaxValueSize
	// maxSkipped is the longest literal, comment or section that is looked for in
	// a broken declaration.
	maxSkipped = 16 << 10
)

// internalSubset reads from after the "[" of a DOCTYPE to its end. Lenient reading
// passes over each declaration that does not parse.
func (s *Scanner) internalSubset(root []byte) {
	for wasted, ended := 0, false; !ended; {
		err := try(func() {
			s.declarations()
			s.expect("]")
			s.gap()
			s.expect(">")
		})
		if err == nil {
			return
		}
		broken, ok := errors.AsType[*SyntaxError](err)
		for len(s.frames) > 0 {
			s.leave()
		}
		wasted += s.pos + maxSkipped
		start := s.dtd.current
		if !ok || broken.limit || wasted > maxWasted || try(func() { ended = s.skipBroken(root) }) != nil {
			panic(refusal{err})
		}
		if !s.opts.Lenient {
			broken.Msg = strings.TrimSuffix(broken.Msg, lenientHint) + lenientHint
			panic(refusal{err})
		}
		s.note(flawSubset, start)
		s.declareBroken(s.buf[start:s.pos], broken)
	}
}

// skipBroken moves from the start of a broken declaration to the next one, or to
// the end of the DOCTYPE, which it reports. It fails rather than pass over a tag.
func (s *Scanner) skipBroken(root []byte) (ended bool) {
	s.pos = s.dtd.current
	if !s.skipThrough("<!--", "-->") && !s.skipThrough("<![", "]]>") && !s.accept("<!") && !s.accept("<?") {
		s.accept("]")
	}
	for {
		switch c, start := s.peek(), s.pos; {
		case s.atEnd():
			s.failCutOff("inside the DOCTYPE")
		case s.at("<!"), s.at("<?"):
			return false
		case c == '<':
			s.pos++
			name, _ := s.token()
			if bytes.Equal(name, root) { // the DOCTYPE was never closed
				s.pos = start
				return true
			}
			if s.peek() == '/' || len(name) > 0 && !strings.Contains(" ELEMENT ATTLIST ENTITY NOTATION ", " "+string(name)+" ") {
				s.fail("a tag inside the DOCTYPE")
			}
		case c == ']':
			s.pos++
			if s.space(); s.accept(">") {
				return true
			}
		case c == '"' || c == '\'':
			s.skipLiteral(c)
		default:
			s.pos++
		}
	}
}

// ahead returns up to maxSkipped bytes from here on, however the reader cuts them.
func (s *Scanner) ahead() []byte {
	_ = try(func() { s.peekAt(maxSkipped) }) // a bad byte is refused when it is reached
	return s.buf[s.pos:min(len(s.buf), s.pos+maxSkipped)]
}

// skipThrough skips from opener through closer, if the one comes next and the other soon.
func (s *Scanner) skipThrough(opener, closer string) bool {
	if !s.at(opener) {
		return false
	}
	end := bytes.Index(s.ahead(), []byte(closer))
	if end >= 0 {
		s.pos += end + len(closer)
	}
	return end >= 0
}

// skipLiteral skips a quoted text if it ends as literals do, and else just the quote.
func (s *Scanner) skipLiteral(quote byte) {
	s.pos++
	rest := s.ahead()
	end := bytes.IndexByte(rest, quote)
	if end >= 0 && end+1 < len(rest) && classes[rest[end+1]]&(classSpace|classGreater) != 0 && !bytes.Contains(rest[:end], []byte("\n]>")) {
		s.pos += end + 1
	}
}

// declareBroken keeps the name of an entity whose declaration was passed over. A
// document that uses it cannot be read without the broken part.
func (s *Scanner) declareBroken(text []byte, cause *SyntaxError) {
	words := bytes.FieldsFunc(text[:min(len(text), MaxNameSize)], func(r rune) bool { return !isNameChar(r) && r != '%' })
	if len(words) >= 2 && bytes.EqualFold(words[0], []byte("ENTITY")) {
		s.dtd.general.declare(words[1], &entity{name: "&" + string(words[1]) + ";", external: true, broken: cause})
	}
}
