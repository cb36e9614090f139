// Package numlist compresses text that is mostly numbers: coordinates, matrices
// and SVG path data. It predicts each number from earlier ones, such as its
// neighbour at a stride or its counterpart in a moved or scaled copy of a figure,
// and range-codes the difference. Any text comes back byte for byte.
//
// The model is a stored format, down to each context. Products are converted
// with float64() so that no compiler fuses them into a sum and rounds otherwise.
package numlist

import (
	"slices"
	"sync"
)

// Limits of the format.
const (
	MaxShapes = 1 << 16
	maxTokens = 1 << 24
)

// A Page is consecutive values that are decoded together.
type Page struct {
	Values, Size int // Size is the total length of the values
	Data         []byte
}

var readers = sync.Pool{New: func() any { return new(model) }}

// Shapes are what the pages of one call of [Encode] share.
type Shapes struct{ entries []entry }

// ParseShapes reads what [Encode] returned, unless one is damaged.
func ParseShapes(stored []string) (_ Shapes, ok bool) {
	entries := make([]entry, len(stored))
	for i := range entries {
		if entries[i].shape, ok = parseShape(stored[i]); !ok {
			return Shapes{}, false
		}
		entries[i].stroke = strokeOf(entries[i].gap)
	}
	return Shapes{entries}, ok
}

// MaySpell reports whether a value could have every byte of text.
func (s Shapes) MaySpell(text string) bool {
	var spelled [256]bool
	for _, c := range []byte("0123456789.+-eEInf") { // a float32 may overflow
		spelled[c] = true
	}
	for i := range s.entries {
		for _, c := range []byte(s.entries[i].gap) {
			spelled[c] = true
		}
	}
	return !slices.ContainsFunc([]byte(text), func(c byte) bool { return !spelled[c] })
}

// Decode returns the text of a page and where each value ends in it. Any bytes are
// a page: damaged ones give as many values, within the page's size. With fewer
// Values than it has, a page gives its first ones.
func (s Shapes) Decode(p Page) (text []byte, ends []uint32) {
	m := readers.Get().(*model)
	m.reset(newReader(p.Data), s.entries)
	text, ends = make([]byte, 0, p.Size+shortRoom), make([]uint32, p.Values)
	for i := range ends {
		if len(text) <= p.Size {
			text = m.appendValue(text, p.Size)
		}
		ends[i] = uint32(min(len(text), p.Size))
	}
	m.release()
	readers.Put(m)
	return text[:min(len(text), p.Size)], ends
}

// appendValue stops once text is longer than most.
func (m *model) appendValue(text []byte, most int) []byte {
	for len(text) <= most {
		var c choice
		var n number
		m.codeJump(&c)
		id := m.codeShape(0)
		s := &m.shapes[id]
		if s.verb == verbEnd {
			m.end(id)
			return append(text, s.gap...)
		}
		if m.codeNumber(&n, &c, id, m.pen.next(s.stroke)); len(s.gap) == 1 {
			text = append(text, s.gap[0])[:len(text)+int(count(!n.tight))]
		} else {
			text = append(text, s.gap...)
		}
		text = s.append(text, n)
	}
	return text
}
