package output

import (
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// A place is where in markup a byte stands.
type place uint8

const (
	inText place = iota
	inOpening
	inName
	inAttributes
	inValue
	inComment
	inInstruction
)

var styles = [...]terminal.Style{
	inText: terminal.Plain, inOpening: terminal.Blue, inName: terminal.Blue, inAttributes: terminal.Cyan,
	inValue: terminal.Green, inComment: terminal.Dim, inInstruction: terminal.Dim,
}

// A highlighter colours the markup of [store.Item.WriteXML] as it streams by.
type highlighter struct {
	out    *terminal.Stream
	place  place
	style  terminal.Style
	recent [2]byte
}

func newHighlighter(out *terminal.Stream, kind store.Kind) *highlighter {
	h := &highlighter{out: out, style: terminal.Plain}
	if kind == store.KindAttribute || kind == store.KindNamespace {
		h.place = inAttributes
	}
	return h
}

func (h *highlighter) Write(markup []byte) (int, error) {
	start := 0
	for i, c := range markup {
		var shown place
		shown, h.place = h.step(c)
		if shown == inOpening && i+1 < len(markup) {
			shown = opens(markup[i+1])
		}
		h.recent = [2]byte{h.recent[1], c}
		if styles[shown] != h.style {
			_, _ = h.out.Write(markup[start:i]) // the stream keeps the error
			start, h.style = i, styles[shown]
			h.out.SetStyle(h.style)
		}
	}
	_, err := h.out.Write(markup[start:])
	return len(markup), err
}

// step returns the place that c belongs to, and that of what follows.
func (h *highlighter) step(c byte) (shown, next place) {
	inTag := h.place == inName || h.place == inAttributes
	switch {
	case h.place == inText && c == '<':
		return inOpening, inOpening
	case h.place == inOpening:
		return opens(c), opens(c)
	case inTag && c == '/':
		return inName, inName
	case inTag && c == '>':
		return inName, inText
	case inTag && c == ' ':
		return inAttributes, inAttributes
	case inTag && c == '"':
		return inValue, inValue
	case h.place == inValue && c == '"':
		return inValue, inAttributes
	case c == '>' && (h.place == inComment && h.recent == [2]byte{'-', '-'} || h.place == inInstruction && h.recent[1] == '?'):
		return h.place, inText
	}
	return h.place, h.place
}

// opens returns what "<" begins when c follows it.
func opens(c byte) place {
	switch c {
	case '!':
		return inComment
	case '?':
		return inInstruction
	}
	return inName
}
