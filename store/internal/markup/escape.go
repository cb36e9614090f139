package markup

import "encoding/binary"

// A parser would turn a bare carriage return into a line feed, and in an
// attribute all three kinds of white space into a space.
var (
	textEscapes      = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	attributeEscapes = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;", '"': "&quot;", '\n': "&#10;", '\t': "&#9;"}
)

func appendEscaped(dst []byte, value string, escapes *[256]string) []byte {
	start := 0
	for i := range len(value) {
		if escape := escapes[value[i]]; escape != "" {
			dst = append(append(dst, value[start:i]...), escape...)
			start = i + 1
		}
	}
	return append(dst, value[start:]...)
}

// AppendValue appends what follows the name of an attribute.
func AppendValue(dst []byte, value string) []byte {
	return append(appendEscaped(append(dst, `="`...), value, &attributeEscapes), '"')
}

// AppendText appends text, escaped for the content of an element. Control characters
// stay as they are; see [Parseable] and [WithReferences].
func AppendText(dst []byte, text string) []byte { return appendEscaped(dst, text, &textEscapes) }

// indexEscaped returns the offset of the first byte that has an escape, or len(text).
func indexEscaped(text []byte, escapes *[256]string) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for i := 0; i < len(text); {
		// Eight bytes at a time, for a control character, one of " and &, or one of < and >.
		for ; i+8 <= len(text); i += 8 {
			word := binary.LittleEndian.Uint64(text[i:])
			quote, angle := (word|(0x04*ones))^('&'*ones), (word|(0x02*ones))^('>'*ones)
			if ((word-' '*ones)|(quote-ones)|(angle-ones))&^word&highs != 0 {
				break
			}
		}
		for end := min(i+8, len(text)); i < end; i++ {
			if escapes[text[i]] != "" {
				return i
			}
		}
	}
	return len(text)
}
