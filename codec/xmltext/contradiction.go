package xmltext

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// sniffSize is how much of a file can show that it is UTF-8 and not as declared.
const sniffSize = 256 << 10

// declareEncoding takes up the encoding named at offset in the declaration that
// has just been read, the first of the file.
func (s *Scanner) declareEncoding(label []byte, offset int) {
	c := &s.charset
	c.label = s.scope.intern(label)
	if c.name == "" && bytes.EqualFold(label, []byte(nameUTF8)) || s.contradicted(offset) || c.name != "" {
		return
	}
	plain := s.plainlyUTF8()
	if plain && s.opts.Lenient {
		s.note(flawEncoding, offset)
		c.ignored = true
		return
	}
	if s.useEncoding(c.label, offset); plain {
		c.decoder.hintUTF8 = true
	}
	for len(s.buf) < s.pos && s.more() { //nolint:revive // This reads the declaration again.
	}
}

// contradicted reports whether the bytes so far rule out the declared encoding.
func (s *Scanner) contradicted(offset int) bool {
	c := &s.charset
	declared, actual := unicodeFamily(c.label), unicodeFamily(c.name)
	if c.detected {
		c.ignored = declared != actual
	} else {
		actual = "another, such as UTF-8"
		c.ignored = declared != "" && declared != nameUTF8
		if enc, _, err := lookupEncoding(c.label); err == nil && enc != nil {
			same, _ := enc.NewDecoder().Bytes(s.source())
			c.ignored = !bytes.Equal(same, s.source())
		}
	}
	if c.ignored {
		s.refuseIfStrict(offset, "the file declares the encoding %s but is written in %s; %s", clip(c.label), actual, encodingHint)
		s.note(flawEncoding, offset)
	}
	return c.ignored
}

// plainlyUTF8 reports whether the file begins with valid UTF-8 that is not valid in
// the declared encoding. Bytes that are valid in both are read as declared.
func (s *Scanner) plainlyUTF8() bool {
	enc, name, _ := lookupEncoding(s.charset.label)
	if enc == nil {
		return false
	}
	in := &s.in
	for len(in.data) < sniffSize && in.err == nil {
		in.read()
	}
	head := in.data[:min(len(in.data), sniffSize)]
	if head = head[:wholeRunes(head)]; classesIn(head)&classWide == 0 || !utf8.Valid(head) {
		return false
	}
	_, err := new(decoder).reset(enc, name, nil, nil, nil).decodeEach(head)
	return err != nil
}

// redeclareEncoding takes up the encoding of a declaration in mid-file, which is
// UTF-8 if the label is empty.
func (s *Scanner) redeclareEncoding(label []byte, offset int) {
	c := &s.charset
	if len(label) == 0 {
		if c.decoder == nil || c.detected && unicodeFamily(c.name) != nameUTF8 {
			return
		}
		label = []byte(nameUTF8)
	}
	if string(label) == c.label {
		if c.ignored {
			s.note(flawEncoding, offset)
		}
		return
	}
	c.label, c.ignored = string(label), false
	c.detected = c.detected && unicodeFamily(c.name) != nameUTF8 // a mark speaks only for its own document
	if s.contradicted(offset) || c.detected {
		return
	}
	enc, name, err := lookupEncoding(c.label)
	if err != nil {
		s.failAt(offset, "%v; %s", err, encodingHint)
	}
	if c.decoder == nil {
		if enc == nil {
			return
		}
		c.name = nameUTF8
		c.decoder = s.decoder.reset(encoding.Nop, nameUTF8, s.in.r, s.in.data[s.pos:], s.in.err)
		c.decoder.regular, c.decoder.lenient = int(s.in.discarded)+s.pos, true
		s.in.r, s.in.err, s.in.data, s.in.valid = c.decoder, nil, s.in.data[:s.pos], s.pos
		s.buf = s.in.data
	}
	c.decoder.switchTo(enc, name)
}
