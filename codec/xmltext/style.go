package xmltext

import (
	"math/bits"
	"strconv"
	"unicode/utf8"
)

// The bits of a Style are stored, and never change their meaning:
//
//	bits   field       0          1          2           3          4
//	0-1    place       text       attribute  raw         CDATA
//	2-3    line feed   LF         CR LF      CR          reference
//	4      >           itself     &gt;
//	5-6    "           itself     &quot;     &#34;       &#x22;
//	7-9    '           itself     &apos;     &#39;       &#039;     &#x27;
//	10-11  reference   &#10;      &#xA;      &#xa;
//	12-13  non-ASCII   itself     &#233;     &#xE9;      &#xe9;
//	14-15  zero
//
// In text, "<" is "&lt;", "&" is "&amp;" and CR is a reference. An attribute is
// like text, but tab and line feed are references too. Raw, the place of
// comments and instructions, heeds only the line feed field. CDATA is raw
// between "<![CDATA[" and "]]>".
const (
	placeText      Style = 0
	placeAttribute Style = 1
	placeRaw       Style = 2
	placeCDATA     Style = 3

	placeField      Style = 3 << 0
	lineFeedField   Style = 3 << 2
	greaterField    Style = 1 << 4
	quoteField      Style = 3 << 5
	apostropheField Style = 7 << 7
	referenceField  Style = 3 << 10
	wideField       Style = 3 << 12
	unusedField     Style = 3 << 14
)

// The values of the reference field; those of the non-ASCII field are one more.
const (
	decimal = iota
	upperHex
	lowerHex
)

var (
	lineFeedForms   = []string{"\n", "\r\n", "\r"}
	greaterForms    = []string{">", "&gt;"}
	quoteForms      = []string{`"`, "&quot;", "&#34;", "&#x22;"}
	apostropheForms = []string{"'", "&apos;", "&#39;", "&#039;", "&#x27;"}
)

// lineFeedAsReference follows the lineFeedForms.
const lineFeedAsReference = 3

func (st Style) get(field Style) int {
	return int(st&field) >> bits.TrailingZeros16(uint16(field))
}

func (st Style) with(field Style, value int) Style {
	return st&^field | Style(value)<<bits.TrailingZeros16(uint16(field))
}

func (st Style) valid() bool {
	return st&unusedField == 0 && st.get(apostropheField) < len(apostropheForms) && st.get(referenceField) <= lowerHex
}

// raw returns the style of a comment or CDATA section among values of style st.
func (st Style) raw() Style {
	if st.get(lineFeedField) == lineFeedAsReference {
		return placeRaw
	}
	return placeRaw | st&lineFeedField
}

// escaped returns the classes of the bytes that do not stand for themselves.
func (st Style) escaped() (set class) {
	if st&lineFeedField != 0 {
		set = classLineFeed
	}
	switch st & placeField {
	case placeText:
		set |= classMarkup | classReturn
	case placeAttribute:
		set |= classMarkup | classReturn | classLineFeed | classTab
	default:
		return set
	}
	if st&greaterField != 0 {
		set |= classGreater
	}
	if st&quoteField != 0 {
		set |= classQuote
	}
	if st&apostropheField != 0 {
		set |= classApostrophe
	}
	if st&wideField != 0 {
		set |= classWide
	}
	return set
}

// appendEscaped appends value as st writes it, without CDATA brackets.
func (st Style) appendEscaped(dst []byte, value string) []byte {
	escaped, done := st.escaped(), 0
	for i := 0; i < len(value); {
		if classes[value[i]]&escaped == 0 {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(value[i:])
		dst = st.appendEscape(append(dst, value[done:i]...), r)
		i += size
		done = i
	}
	return append(dst, value[done:]...)
}

// appendEscape appends a character that st does not write as itself.
func (st Style) appendEscape(dst []byte, r rune) []byte {
	switch r {
	case '<':
		return append(dst, "&lt;"...)
	case '&':
		return append(dst, "&amp;"...)
	case '>':
		return append(dst, "&gt;"...)
	case '"':
		return append(dst, quoteForms[st.get(quoteField)]...)
	case '\'':
		return append(dst, apostropheForms[st.get(apostropheField)]...)
	case '\n':
		if form := st.get(lineFeedField); form != lineFeedAsReference && st&placeField != placeAttribute {
			return append(dst, lineFeedForms[form]...)
		}
	}
	if r >= utf8.RuneSelf {
		return appendReference(dst, r, st.get(wideField)-1)
	}
	return appendReference(dst, r, st.get(referenceField))
}

func appendReference(dst []byte, r rune, form int) []byte {
	if form == decimal {
		return append(strconv.AppendInt(append(dst, "&#"...), int64(r), 10), ';')
	}
	digits := "0123456789ABCDEF"
	if form == lowerHex {
		digits = "0123456789abcdef"
	}
	dst = append(dst, "&#x"...)
	for shift := (bits.Len32(uint32(r)) - 1) &^ 3; shift >= 0; shift -= 4 {
		dst = append(dst, digits[r>>shift&15])
	}
	return append(dst, ';')
}
