package xmltext

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"
)

// A class is a set of kinds of byte.
type class uint16

const (
	classMarkup class = 1 << iota // "<" and "&"
	classGreater
	classQuote
	classApostrophe
	classTab
	classLineFeed
	classReturn
	classBlank
	classWide // part of a character beyond ASCII
	classColon
	classNameStart
	classNameChar

	classSpace = classTab | classLineFeed | classReturn | classBlank
)

// classes takes wide bytes as name bytes: see [Scanner.token].
var classes = func() (table [256]class) {
	for c := range table {
		switch {
		case c >= utf8.RuneSelf:
			table[c] = classWide | classNameStart | classNameChar
		case 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z', c == '_':
			table[c] = classNameStart | classNameChar
		case '0' <= c && c <= '9', c == '-', c == '.':
			table[c] = classNameChar
		}
	}
	table[':'] = classColon | classNameStart | classNameChar
	table['<'], table['&'], table['>'] = classMarkup, classMarkup, classGreater
	table['"'], table['\''] = classQuote, classApostrophe
	table['\t'], table['\n'], table['\r'], table[' '] = classTab, classLineFeed, classReturn, classBlank
	return table
}()

// classesIn returns the classes of all bytes of text.
func classesIn[T string | []byte](text T) (seen class) {
	for len(text) >= 4 {
		seen |= classes[text[0]] | classes[text[1]] | classes[text[2]] | classes[text[3]]
		text = text[4:]
	}
	for i := range len(text) {
		seen |= classes[text[i]]
	}
	return seen
}

// indexClass returns the offset of the first byte from text[i] on that is of
// one of the given classes, or else the length of text.
func indexClass(text []byte, i int, wanted class) int {
	for uint(i) < uint(len(text)) && classes[text[i]]&wanted == 0 {
		i++
	}
	return i
}

// isChar reports whether XML 1.0 allows r in a document.
func isChar(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return utf8.ValidRune(r) && r != 0xFFFE && r != 0xFFFF
}

func isNameStart(r rune) bool {
	switch {
	case r < utf8.RuneSelf:
		return classes[r]&classNameStart != 0
	case r < 0x2000:
		return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 || 0x370 <= r && r != 0x37E
	case r <= 0x3000:
		return r == 0x200C || r == 0x200D || 0x2070 <= r && r <= 0x218F || 0x2C00 <= r && r <= 0x2FEF
	}
	return r <= 0xD7FF || 0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r <= 0xEFFFF
}

func isNameChar(r rune) bool {
	if r < utf8.RuneSelf {
		return classes[r]&classNameChar != 0
	}
	return isNameStart(r) || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

func beginsName(text []byte) bool {
	r, size := utf8.DecodeRune(text)
	return size > 0 && isNameStart(r)
}

// validPrefix returns how many leading bytes of text are whole UTF-8 characters
// that XML allows.
func validPrefix(text []byte) int {
	whole := text[:wholeRunes(text)]
	if !hasControl(whole) && utf8.Valid(whole) && !hasNoncharacter(whole) {
		return len(whole)
	}
	n := 0
	for {
		r, size := utf8.DecodeRune(whole[n:])
		if r == utf8.RuneError && size <= 1 || !isChar(r) {
			return n
		}
		n += size
	}
}

// utf8Prefix returns how many leading bytes of text are whole UTF-8 characters.
func utf8Prefix(text []byte) int {
	n := 0
	for n < len(text) {
		r, size := utf8.DecodeRune(text[n:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		n += size
	}
	return n
}

// wholeRunes returns the length of text without an unfinished last character.
func wholeRunes(text []byte) int {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return i
			}
			break
		}
	}
	return len(text)
}

// hasControl looks for bytes below space other than tab and line ends, eight at
// a time: adding 0x80-n to seven bits sets the eighth if they are at least n.
func hasControl(text []byte) bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	allowed := uint64(highs)
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64(text)
		low := word &^ highs
		tabOrLineFeed := (low + (0x80-'\t')*ones) &^ (low + (0x7F-'\n')*ones)
		carriageReturn := (low + (0x80-'\r')*ones) &^ (low + (0x7F-'\r')*ones)
		allowed &= word | (low + (0x80-' ')*ones) | tabOrLineFeed | carriageReturn
	}
	for _, c := range text {
		if !isChar(rune(c)) {
			return true
		}
	}
	return allowed != highs
}

// hasNoncharacter looks for U+FFFE and U+FFFF in valid UTF-8.
func hasNoncharacter(text []byte) bool {
	for {
		i := bytes.Index(text, []byte("\xEF\xBF"))
		if i < 0 {
			return false
		}
		if text[i+2] >= 0xBE {
			return true
		}
		text = text[i+3:]
	}
}

// appendLines appends text with each line end as one line feed.
func appendLines(dst, text []byte) []byte {
	for {
		i := bytes.IndexByte(text, '\r')
		if i < 0 {
			return append(dst, text...)
		}
		dst = append(append(dst, text[:i]...), '\n')
		text = text[i+lineEndSize(text[i:]):]
	}
}

// lineEndSize returns the length of the line end at the start of text.
func lineEndSize(text []byte) int {
	if hasPrefix(text, "\r\n") {
		return 2
	}
	return 1
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}
