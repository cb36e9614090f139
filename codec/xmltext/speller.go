package xmltext

import (
	"bytes"
	"unicode/utf8"
	"unsafe"
)

// A speller finds spellings. Styles end up in structure tokens, which compress
// best when they repeat, so it keeps a document's habits until a value shows
// other ones.
type speller struct {
	text, doubleQuoted, singleQuoted habits

	patches []byte // of the current event
	scratch []byte

	// Source text does not show how much of a value came from each entity.
	// These are the offsets in the value where that ends, in source order.
	referenceEnds []int32
	// inherited says that the first of them is for an earlier event's reference.
	inherited bool
}

// habits are the style of the last value in one kind of place.
type habits struct {
	style   Style
	escaped class // style.escaped(), which every value is tested against
}

func (h *habits) adopt(style Style) { h.style, h.escaped = style, style.escaped() }

func (sp *speller) reset() {
	sp.text.adopt(placeText | greaterField)
	sp.doubleQuoted.adopt((placeAttribute | greaterField).with(quoteField, 1))
	sp.singleQuoted.adopt((placeAttribute | greaterField).with(apostropheField, 1))
}

func (sp *speller) release() {
	sp.patches, sp.scratch, sp.referenceEnds = reuse(sp.patches), reuse(sp.scratch), reuse(sp.referenceEnds)
}

func (sp *speller) attributeHabits(quote byte) *habits {
	if quote == '"' {
		return &sp.doubleQuoted
	}
	return &sp.singleQuoted
}

func (sp *speller) beginValue(inherited bool) {
	sp.referenceEnds, sp.inherited = sp.referenceEnds[:0], inherited
}

func (sp *speller) spellText(source, value []byte) Spelling {
	if hasPrefix(source, cdataOpen) && bytes.HasSuffix(source, []byte(cdataClose)) {
		body := source[len(cdataOpen) : len(source)-len(cdataClose)]
		if style := sp.rawStyle(body); sp.restores(style, body, value) {
			return Spelling{Style: style | placeCDATA}
		}
	}
	return sp.spell(&sp.text, source, value)
}

func (sp *speller) spellRaw(source, value []byte) Spelling {
	style := sp.rawStyle(source)
	if sp.restores(style, source, value) {
		return Spelling{Style: style}
	}
	sp.beginValue(false)
	return Spelling{Style: style, Patch: sp.patch(style, source, value)}
}

// rawStyle takes the line ends of source, or else those of the document's text.
func (sp *speller) rawStyle(source []byte) Style {
	if i := bytes.IndexByte(source, '\r'); i >= 0 {
		return placeRaw.learn('\n', source[i:i+lineEndSize(source[i:])])
	}
	if bytes.IndexByte(source, '\n') >= 0 {
		return placeRaw
	}
	return sp.text.style.raw()
}

// spell uses the given habits if they restore the source. It changes them if
// other ones do, or need a shorter patch.
func (sp *speller) spell(h *habits, source, value []byte) Spelling {
	if sp.restores(h.style, source, value) {
		return Spelling{Style: h.style}
	}
	learned := h.style
	walk := sp.walk(learned, source, value)
	for walk.next() {
		if r, size := utf8.DecodeRune(walk.value); !walk.ordinary && size > 0 && size == len(walk.value) && (!walk.inCDATA || r == '\n') {
			learned = learned.learn(r, walk.source)
		}
	}
	if learned == h.style {
		return Spelling{Style: learned, Patch: sp.patch(learned, source, value)}
	}
	if sp.restores(learned, source, value) {
		h.adopt(learned)
		return Spelling{Style: learned}
	}
	patch := sp.patch(h.style, source, value)
	if other := sp.patch(learned, source, value); len(other) < len(patch) {
		h.adopt(learned)
		patch = other
	}
	return Spelling{Style: h.style, Patch: patch}
}

// restores reports whether style writes value as source. It works in pieces so
// that a large value is not copied once more.
func (sp *speller) restores(style Style, source, value []byte) bool {
	if len(source) == len(value) && classesIn(value)&style.escaped() == 0 {
		return bytes.Equal(source, value)
	}
	for len(value) > 0 {
		n := len(value)
		if n > readSize {
			n = wholeRunes(value[:readSize])
		}
		// The string does not outlive this call, and a copy would allocate.
		sp.scratch = style.appendEscaped(sp.scratch[:0], unsafe.String(&value[0], n))
		if !bytes.HasPrefix(source, sp.scratch) {
			return false
		}
		source, value = source[len(sp.scratch):], value[n:]
	}
	return len(source) == 0
}

// patch lists the pieces of source that outer does not restore.
func (sp *speller) patch(outer Style, source, value []byte) []byte {
	first, style, keep := len(sp.patches), outer, 0
	walk := sp.walk(outer, source, value)
	for walk.next() {
		switch {
		case walk.bracket:
			sp.patches, style, keep = appendCDATAEdit(sp.patches, keep), outer, 0
			if walk.inCDATA {
				style = outer.raw()
			}
		case walk.ordinary || sp.restores(style, walk.source, walk.value):
			keep += len(walk.value)
		default:
			sp.patches, keep = appendEdit(sp.patches, keep, len(walk.value), walk.source), 0
		}
	}
	return sp.patches[first:]
}

// respell is for an attribute whose value has changed since it was spelled.
func (sp *speller) respell(attr *Attr, value []byte) {
	// The spelling is this speller's own, so it is not damaged.
	sp.scratch, _ = AppendSpelled(sp.scratch[:0], string(attr.Value), attr.Spelling)
	first := len(sp.patches)
	sp.patches = appendEdit(sp.patches, 0, len(value), sp.scratch)
	attr.Spelling.Patch = sp.patches[first:]
}

// learn returns st changed to write r as source, if some style does.
func (st Style) learn(r rune, source []byte) Style {
	switch r {
	case '>':
		return st.withForm(greaterField, greaterForms, source)
	case '"':
		return st.withForm(quoteField, quoteForms, source)
	case '\'':
		return st.withForm(apostropheField, apostropheForms, source)
	}
	form, isReference := referenceForm(source)
	switch {
	case r >= utf8.RuneSelf && isReference:
		return st.withReference(wideField, 1, form, source)
	case r >= utf8.RuneSelf && len(source) > 0 && source[0] != '&':
		return st.with(wideField, 0)
	case r == '\n' && !isReference:
		return st.withForm(lineFeedField, lineFeedForms, source)
	case r == '\n' && st&placeField == placeText:
		return st.with(lineFeedField, lineFeedAsReference).withReference(referenceField, 0, form, source)
	case r < ' ' && isReference:
		return st.withReference(referenceField, 0, form, source)
	}
	return st
}

func (st Style) withForm(field Style, forms []string, source []byte) Style {
	for i, form := range forms {
		if string(source) == form {
			return st.with(field, i)
		}
	}
	return st
}

// withReference sets a field whose forms of reference begin at base. Digits
// without a letter say nothing against lower case.
func (st Style) withReference(field Style, base, form int, source []byte) Style {
	if form == upperHex && st.get(field) == base+lowerHex && !bytes.ContainsAny(source, "ABCDEF") {
		return st
	}
	return st.with(field, base+form)
}

func referenceForm(source []byte) (form int, ok bool) {
	switch {
	case !hasPrefix(source, "&#x"):
		return decimal, hasPrefix(source, "&#")
	case bytes.ContainsAny(source, "abcdef"):
		return lowerHex, true
	}
	return upperHex, true
}
