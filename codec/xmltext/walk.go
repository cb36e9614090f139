package xmltext

import (
	"bytes"
	"unicode/utf16"
	"unicode/utf8"
)

// A walk goes through well-formed source text and its value side by side, in
// pieces that correspond: a run of ordinary characters, or one that some style
// escapes, or a line end, a reference or a CDATA bracket.
type walk struct {
	source, value []byte // the current piece
	ordinary      bool   // every style writes it as itself
	bracket       bool   // it opens or closes a CDATA section
	inCDATA       bool

	raw           bool
	inherited     bool
	referenceEnds []int32
	restOfSource  []byte
	wholeValue    []byte
	offset        int // of the next piece in wholeValue
}

func (sp *speller) walk(style Style, source, value []byte) walk {
	return walk{
		raw: style&placeField == placeRaw, inherited: sp.inherited, referenceEnds: sp.referenceEnds,
		restOfSource: source, wholeValue: value,
	}
}

func (w *walk) next() bool {
	if len(w.restOfSource) == 0 {
		return false
	}
	w.ordinary, w.bracket = false, false
	sourceSize, valueSize := w.measure(w.restOfSource)
	w.source, w.restOfSource = w.restOfSource[:sourceSize], w.restOfSource[sourceSize:]
	w.value = w.wholeValue[w.offset : w.offset+valueSize]
	w.offset += valueSize
	return true
}

// measure returns the sizes of the piece that rest begins with.
func (w *walk) measure(rest []byte) (sourceSize, valueSize int) {
	const special = classMarkup | classGreater | classQuote | classApostrophe | classSpace&^classBlank | classWide
	markup := !w.raw && !w.inCDATA
	switch c := rest[0]; {
	case w.inherited:
		w.inherited = false
		return 0, w.entitySize()
	case c == '\r':
		return lineEndSize(rest), 1
	case c == '<' && markup:
		w.bracket, w.inCDATA = true, true
		return len(cdataOpen), 0
	case w.inCDATA && hasPrefix(rest, cdataClose):
		w.bracket, w.inCDATA = true, false
		return len(cdataClose), 0
	case c == '&' && markup:
		end := bytes.IndexByte(rest, ';')
		size := w.referenceSize(rest[1:end])
		if size == utf8.UTFMax && rest[1] == '#' {
			if r, _ := parseCodePoint(rest[2:end]); utf16.IsSurrogate(r) { // the other half follows
				end += 1 + bytes.IndexByte(rest[end+1:], ';')
			}
		}
		return end + 1, size
	case classes[c]&special != 0:
		_, size := utf8.DecodeRune(rest)
		return size, size
	}
	n := 1
	for n < len(rest) && classes[rest[n]]&special == 0 && rest[n] != ']' {
		n++
	}
	w.ordinary = true
	return n, n
}

func (w *walk) referenceSize(name []byte) int {
	if name[0] != '#' && predefined(name) == 0 {
		return w.entitySize()
	}
	_, size := utf8.DecodeRune(w.wholeValue[w.offset:])
	return size
}

// entitySize returns how much of the value comes from the next entity. One whose
// end is not noted goes on past the value.
func (w *walk) entitySize() int {
	end := len(w.wholeValue)
	if len(w.referenceEnds) > 0 {
		end, w.referenceEnds = int(w.referenceEnds[0]), w.referenceEnds[1:]
	}
	return end - w.offset
}
