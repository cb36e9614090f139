package markup

import (
	"encoding/binary"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/codec/structure"
)

// controlPictures is where Unicode has a visible symbol for each control character.
const controlPictures = 0x2400

// Parseable returns markup without the characters that XML 1.0 forbids even as
// references. A control character becomes its picture, as in "␎", and U+FFFE and
// U+FFFF become U+FFFD.
func Parseable(markup []byte) []byte { return replaceForbidden(markup, func() bool { return false }) }

// WithReferences returns markup with its control characters as the references that
// only XML 1.1 allows. It changes nothing else, so a parser refuses what it should.
func WithReferences(markup []byte) (out []byte) {
	for _, c := range markup {
		if c < ' ' && c != '\t' && c != '\n' && c != '\r' {
			out = appendReference(out, c)
		} else {
			out = append(out, c)
		}
	}
	return out
}

func appendReference(dst []byte, c byte) []byte {
	return append(strconv.AppendUint(append(dst, "&#"...), uint64(c), 10), ';')
}

// replaceForbidden is Parseable, but writes references where version 1.1 allows them.
func replaceForbidden(markup []byte, version11 func() bool) []byte {
	i := indexForbidden(markup)
	if i == len(markup) {
		return markup
	}
	out, refer := make([]byte, 0, len(markup)+len(markup)/8), version11()
	for ; i < len(markup); i = indexForbidden(markup) {
		r, size := utf8.DecodeRune(markup[i:])
		switch out = append(out, markup[:i]...); {
		case r >= ' ':
			out = utf8.AppendRune(out, utf8.RuneError)
		case refer && r != 0:
			out = appendReference(out, byte(r))
		default:
			out = utf8.AppendRune(out, controlPictures+r)
		}
		markup = markup[i+size:]
	}
	return append(out, markup...)
}

// indexForbidden returns the offset of the first such character, or len(text).
func indexForbidden(text []byte) int {
	const ones, highs, lead = 0x0101010101010101, 0x8080808080808080, 0xEF // lead begins U+FFFE and U+FFFF
	for i := 0; i < len(text); {
		// Eight bytes at a time: adding 0x80-n to seven bits sets the eighth if they are at least n.
		for ; i+8 <= len(text); i += 8 {
			word := binary.LittleEndian.Uint64(text[i:])
			low := word &^ highs
			tabOrLineFeed := (low + (0x80-'\t')*ones) &^ (low + (0x7F-'\n')*ones)
			if ((word|(low+(0x80-' ')*ones)|tabOrLineFeed)&^(word&(low+(0x100-lead)*ones)))&highs != highs {
				break
			}
		}
		for end := min(i+8, len(text)); i < end; i++ {
			c := text[i]
			if c < ' ' && c != '\t' && c != '\n' && c != '\r' || c == lead && i+2 < len(text) && text[i+1] == 0xBF && text[i+2] >= 0xBE {
				return i
			}
		}
	}
	return len(text)
}

// isVersion11 reports whether the document of the node being written begins by
// declaring XML 1.1.
func (m *Writer) isVersion11() bool {
	n := m.top
	for n.Path != structure.Root {
		n = structure.Node{Path: m.paths[n.Path].Parent, Ordinal: m.source.Parent(n)}
	}
	for _, p := range m.paths[structure.Root].Children {
		if m.paths[p].Kind != structure.Literal {
			continue
		}
		if at := m.source.FirstChild(p, n.Ordinal); at < m.source.FirstChild(p, n.Ordinal+1) {
			words := strings.FieldsFunc(m.source.Value(structure.Node{Path: p, Ordinal: at}), func(r rune) bool {
				return strings.ContainsRune(" \t\r\n=\"'", r)
			})
			return len(words) > 2 && words[0] == "<?xml" && words[2] == "1.1"
		}
	}
	return false
}
