package xmltext

import "github.com/xcask/xcask/internal/pinned"

// headSize is how many bytes tell a file's kind.
const headSize = 8

// A charset says how the current document is encoded.
type charset struct {
	name     string // as stored; empty until known
	marked   bool   // by a byte-order mark
	detected bool   // from the first bytes, which outrank a declaration
	decoder  *decoder

	label   string // of the last declaration
	ignored bool   // the bytes contradict that
}

// unicodeForms lists how documents begin in each form of Unicode, longest first.
var unicodeForms = [...]struct {
	name, mark string
	// ascii is a character of the form, with "?" for a byte that is not zero.
	ascii string
}{
	{"UTF-32LE", "\xFF\xFE\x00\x00", "?\x00\x00\x00"},
	{"UTF-32BE", "\x00\x00\xFE\xFF", "\x00\x00\x00?"},
	{"UTF-16LE", "\xFF\xFE", "?\x00"},
	{"UTF-16BE", "\xFE\xFF", "\x00?"},
	{nameUTF8, "\xEF\xBB\xBF", ""},
}

// beginsMarkup reports whether head begins with "<" or space, written as pattern.
func beginsMarkup(head []byte, pattern string) bool {
	if pattern == "" || len(head) < len(pattern) {
		return false
	}
	for i, c := range head[:len(pattern)] {
		if fits := c == '<' || classes[c]&classSpace != 0; pattern[i] == '?' && !fits || pattern[i] == 0 && c != 0 {
			return false
		}
	}
	return true
}

// detectEncoding chooses an encoding by the first bytes, or else by the options.
func (s *Scanner) detectEncoding() {
	in := &s.in
	for len(in.data) < headSize && in.err == nil {
		in.read()
	}
	for _, form := range unicodeForms {
		if hasPrefix(in.data, form.mark) {
			in.data = append(in.data[:0], in.data[len(form.mark):]...)
			s.charset.marked = true
		}
		if s.charset.marked || beginsMarkup(in.data, form.ascii) {
			s.charset.detected = true
			s.useEncoding(form.name, 0)
			return
		}
	}
	s.refuseOtherFormats(in.data)
	if s.opts.Encoding != "" {
		s.useEncoding(s.opts.Encoding, 0)
	}
}

// useEncoding reads the document afresh, from its start, through a decoder.
func (s *Scanner) useEncoding(label string, offset int) {
	enc, name, err := lookupEncoding(label)
	if err != nil {
		s.failAt(offset, "%v; %s", err, encodingHint)
	}
	s.charset.name = name
	if enc == nil {
		return
	}
	if !pinned.Text() {
		if err := checkTables(enc, name); err != nil {
			panic(refusal{err})
		}
	}
	s.charset.decoder = s.decoder.reset(enc, name, s.in.r, s.in.data, s.in.err)
	s.charset.decoder.lenient = s.opts.Lenient
	s.in = input{r: s.charset.decoder, data: s.in.data[:0], lenient: s.opts.Lenient}
	s.buf = nil
}
