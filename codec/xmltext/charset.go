package xmltext

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	nameUTF8 = "UTF-8"
	// headSize is how many bytes tell a file's kind.
	headSize = 8
)

// A charset says how the current document is encoded.
type charset struct {
	name    string // as stored; empty until known
	marked  bool   // by a byte-order mark
	decoder *decoder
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
			s.useEncoding(form.name, 0)
			return
		}
	}
	s.refuseOtherFormats(in.data)
	if s.opts.Encoding != "" {
		s.useEncoding(s.opts.Encoding, 0)
	}
}

// declareEncoding takes up the encoding named at offset in the declaration that
// has just been read.
func (s *Scanner) declareEncoding(label []byte, offset int) {
	const mismatch = "the file declares the encoding %s but is written in %s; %s"
	if detected := s.charset.name; detected != "" {
		if family := unicodeFamily(detected); unicodeFamily(string(label)) != family {
			s.failAt(offset, mismatch, clip(label), family, encodingHint)
		}
		return
	}
	if bytes.EqualFold(label, []byte(nameUTF8)) {
		return
	}
	if enc, _, err := lookupEncoding(string(label)); err == nil && enc != nil {
		if same, _ := enc.NewDecoder().Bytes(s.buf[:s.pos]); !bytes.Equal(same, s.buf[:s.pos]) {
			s.failAt(offset, mismatch, clip(label), "another, such as UTF-8", encodingHint)
		}
	}
	s.useEncoding(string(label), offset)
	for len(s.buf) < s.pos && s.more() { //nolint:revive // This reads the declaration again.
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
	s.charset.decoder = s.decoder.reset(enc, name, s.in.r, s.in.data, s.in.err)
	s.in = input{r: s.charset.decoder, data: s.in.data[:0]}
	s.buf = nil
}

// fold drops from the name of an encoding what people spell in many ways.
func fold(label string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return unicode.ToLower(r)
	}, label)
}

// unicodeFamily returns UTF-8, UTF-16 or UTF-32 for their names, or else "".
func unicodeFamily(label string) string {
	switch fold(label) {
	case "utf8":
		return nameUTF8
	case "utf16", "utf16le", "utf16be", "ucs2", "iso10646ucs2", "unicode":
		return "UTF-16"
	case "utf32", "utf32le", "utf32be", "ucs4", "iso10646ucs4":
		return "UTF-32"
	}
	return ""
}

// lookupEncoding returns an encoding, nil for UTF-8, and the name to store for
// it. IANA's names come before the web's, for which Latin-1 is Windows-1252.
func lookupEncoding(label string) (encoding.Encoding, string, error) {
	switch folded := fold(label); folded {
	case "utf8":
		return nil, nameUTF8, nil
	case "utf32", "utf32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32BE", nil
	case "utf32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32LE", nil
	default:
		label = cmp.Or(registeredName(folded), label)
	}
	enc, err := ianaindex.IANA.Encoding(label)
	if err != nil || enc == nil {
		enc, err = htmlindex.Get(label)
	}
	if err != nil || enc == encoding.Replacement {
		return nil, "", fmt.Errorf("the encoding %q is not supported", clip(label))
	}
	name, err := ianaindex.MIME.Name(enc)
	if err != nil || name == "" {
		name = label
	}
	if name == nameUTF8 {
		return nil, name, nil
	}
	return enc, name, nil
}

// registeredName returns IANA's name for a folded one that it lacks, or "".
func registeredName(folded string) string {
	switch folded {
	case "ascii":
		return "US-ASCII"
	case "utf16", "utf16be":
		return "UTF-16BE"
	case "utf16le":
		return "UTF-16LE"
	case "cp932", "shiftjis":
		return "Shift_JIS"
	case "eucjp":
		return "EUC-JP"
	case "cp949", "euckr":
		return "EUC-KR"
	case "euccn":
		return "GBK"
	case "cp950":
		return "Big5"
	case "cp874":
		return "windows-874"
	case "macroman":
		return "macintosh"
	case "latin9":
		return "ISO-8859-15"
	}
	for _, family := range [...][2]string{{"iso8859", "ISO-8859-"}, {"latin", "latin"}, {"windows", "windows-"}, {"win", "windows-"}} {
		if number, ok := strings.CutPrefix(folded, family[0]); ok && strings.Trim(number, "0123456789") == "" {
			return family[1] + number
		}
	}
	return ""
}
