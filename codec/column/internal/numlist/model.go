package numlist

import (
	"math"
)

// A token is a number with the text before it, or the end of a value.
type token struct {
	step, position float64
	shape          uint32
	back           uint32 // how far back its echo or level was
	slot           uint8
	scale          uint8
	method         method
	miss           uint8 // the length in bits of its residual
}

// A choice is how one token is written.
type choice struct {
	distance  int // of a new source, or 0
	scaled    bool
	predictor predictor
	grid      uint8
	back      int
	cells     int64 // of the grid, from the prediction to the position
}

// A model is all that the writer and the reader of a page both know.
type model struct {
	coder
	shapes []entry
	tokens []token // the first is a blank, for references that lead nowhere
	pen    pen

	distance        int // back to the source
	scaled          bool
	ratio, basis    float64 // of steps to those of the source, and the step it was taken from
	echoed          int     // the latest token that an echo or level named
	drift           float64 // of the latest prediction from the source
	style           uint32  // the latest shape with a command
	places, figures int     // the most decimals and significant digits of late
	padded          bool    // a fraction has ended in 0
	tight, bare     uint32  // the latest of each flag

	contexts
}

// An entry is a shape, and its meaning in path data.
type entry struct {
	shape
	stroke
}

func (m *model) reset(c coder, shapes []entry) {
	*m = model{coder: c, shapes: shapes, tokens: append(m.tokens[:0], token{}), distance: 1, ratio: 1}
}

// keptTokens is the most that a pooled model keeps room for.
const keptTokens = 1 << 17

// release lets go of all that an idle model should not hold.
func (m *model) release() {
	if m.shapes, m.data = nil, nil; cap(m.tokens) > keptTokens {
		m.tokens = nil
	}
}

func (m *model) before(back int) *token { return &m.tokens[max(len(m.tokens)-back, 0)] }

func (m *model) end(id uint32) {
	m.tokens, m.pen = append(m.tokens, token{shape: id, slot: endSlot}), pen{}
}

// codeNumber codes n, which has the given shape, and makes it a token.
func (m *model) codeNumber(n *number, c *choice, id uint32, at place) {
	how := m.codeMethod(c, at)
	predicted := m.predict(c.predictor, c.back, at)
	expected := predicted
	if c.grid != 0 {
		expected = float64(cell(predicted, at, c.grid)+m.codeCells(c, how))/grids[c.grid] - at.offset
	}
	n.scale = m.codeScale(n.scale, expected, how, at)
	digits := scaledUp(expected, n.scale)
	miss := m.codeResidual(n.digits-digits, n.scale, how, at)
	n.digits = digits + miss
	m.codeSpelling(n, &m.shapes[id])

	x := n.float()
	if c.predictor == bySource {
		m.drift = float64(0.5*m.drift) + float64(0.5*math.Abs(x-predicted))
	}
	if m.scaled {
		m.rescale(x-at.base, m.before(m.distance).step)
	}
	m.notePrecision(n)
	m.pen.advance(at, x)
	m.tokens = append(m.tokens, token{x - at.base, x + at.offset, id, uint32(c.back), at.slot, n.scale, how, uint8(length(miss))})
}
