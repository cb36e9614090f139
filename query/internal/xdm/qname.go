package xdm

import (
	"encoding/binary"
	"strings"
	"unicode"
)

// Namespaces and collations that the standard defines.
const (
	XMLNamespace       = "http://www.w3.org/XML/1998/namespace"
	SchemaNamespace    = "http://www.w3.org/2001/XMLSchema"
	FunctionNamespace  = "http://www.w3.org/2005/xpath-functions"
	MathNamespace      = FunctionNamespace + "/math"
	ErrorNamespace     = "http://www.w3.org/2005/xqt-errors"
	CodepointCollation = FunctionNamespace + "/collation/codepoint"
)

// A QName is an expanded name, with the prefix that it was written with.
type QName struct{ URI, Prefix, Local string }

// String returns the name as it was written.
func (q QName) String() string {
	if q.Prefix == "" {
		return q.Local
	}
	return q.Prefix + ":" + q.Local
}

// Equal reports whether q and r are the same name, whatever their prefixes.
func (q QName) Equal(r QName) bool { return q.Local == r.Local && q.URI == r.URI }

// ParseQName splits a lexical QName, and reports whether s is one.
func ParseQName(s string) (prefix, local string, ok bool) {
	prefix, local, prefixed := strings.Cut(s, ":")
	if !prefixed {
		return "", s, IsNCName(s)
	}
	return prefix, local, IsNCName(prefix) && IsNCName(local)
}

// IsNCName reports whether s is an XML name without a colon.
func IsNCName(s string) bool {
	for i, r := range s {
		if i == 0 && !IsNameStart(r) || !IsNameChar(r) {
			return false
		}
	}
	return s != ""
}

// NameStarts has the characters that may begin an NCName, and NameTails those
// that may only continue one.
var (
	NameStarts = &unicode.RangeTable{
		R16: []unicode.Range16{
			{Lo: 'A', Hi: 'Z', Stride: 1}, {Lo: '_', Hi: '_', Stride: 1}, {Lo: 'a', Hi: 'z', Stride: 1},
			{Lo: 0xC0, Hi: 0xD6, Stride: 1}, {Lo: 0xD8, Hi: 0xF6, Stride: 1}, {Lo: 0xF8, Hi: 0x2FF, Stride: 1},
			{Lo: 0x370, Hi: 0x37D, Stride: 1}, {Lo: 0x37F, Hi: 0x1FFF, Stride: 1}, {Lo: 0x200C, Hi: 0x200D, Stride: 1},
			{Lo: 0x2070, Hi: 0x218F, Stride: 1}, {Lo: 0x2C00, Hi: 0x2FEF, Stride: 1}, {Lo: 0x3001, Hi: 0xD7FF, Stride: 1},
			{Lo: 0xF900, Hi: 0xFDCF, Stride: 1}, {Lo: 0xFDF0, Hi: 0xFFFD, Stride: 1},
		},
		R32: []unicode.Range32{{Lo: 0x10000, Hi: 0xEFFFF, Stride: 1}},
	}
	NameTails = &unicode.RangeTable{R16: []unicode.Range16{
		{Lo: '-', Hi: '.', Stride: 1}, {Lo: '0', Hi: '9', Stride: 1}, {Lo: 0xB7, Hi: 0xB7, Stride: 1},
		{Lo: 0x300, Hi: 0x36F, Stride: 1}, {Lo: 0x203F, Hi: 0x2040, Stride: 1},
	}}
)

// IsNameStart reports whether r may begin an NCName. A colon may not.
func IsNameStart(r rune) bool { return unicode.Is(NameStarts, r) }

// IsNameChar reports whether r may continue an NCName.
func IsNameChar(r rune) bool { return IsNameStart(r) || unicode.Is(NameTails, r) }

// IsXMLChar reports whether XML 1.0 allows r in a document.
func IsXMLChar(r rune) bool {
	if r < ' ' {
		return IsSpace(r)
	}
	return r < 0xD800 || 0xE000 <= r && r <= unicode.MaxRune && r != 0xFFFE && r != 0xFFFF
}

// TrimXMLSpace returns s without the white space at its ends.
func TrimXMLSpace(s string) string {
	for s != "" && IsSpace(rune(s[0])) {
		s = s[1:]
	}
	for s != "" && IsSpace(rune(s[len(s)-1])) {
		s = s[:len(s)-1]
	}
	return s
}

// CollapseXMLSpace trims s, and makes one space of each run of white space.
func CollapseXMLSpace(s string) string {
	s = TrimXMLSpace(s)
	end := collapsedPrefix(s)
	if end == len(s) {
		return s
	}
	var out strings.Builder
	out.Grow(len(s))
	for ; end < len(s); end = collapsedPrefix(s) {
		out.WriteString(s[:end])
		out.WriteByte(' ')
		for IsSpace(rune(s[end])) {
			end++
		}
		s = s[end:]
	}
	out.WriteString(s)
	return out.String()
}

// collapsedPrefix returns the offset of the first white space in s, which does not
// end in any, that is not one space between words; or else len(s).
func collapsedPrefix(s string) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for i := 0; i < len(s); {
		// Eight bytes at a time: adding 0x80-n to seven bits sets the eighth if they are at least n.
		for ; i+8 <= len(s); i += 7 {
			word := binary.LittleEndian.Uint64([]byte(s[i : i+8]))
			low := word &^ highs
			control, blank := ^(word | (low + (0x80-' ')*ones)), ^(word | (low + (0x7F-' ')*ones))
			if (control|blank&(blank>>8))&highs != 0 {
				break
			}
		}
		for end := min(i+8, len(s)); i < end; i++ {
			if c := s[i]; c <= ' ' && IsSpace(rune(c)) && (c != ' ' || IsSpace(rune(s[i+1]))) {
				return i
			}
		}
	}
	return len(s)
}
