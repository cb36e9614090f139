package numlist

import (
	"math"
)

// A token is a number with the text before it, or the end of a value.
type token struct {
	step, position float64
	shape          uint32
	back           uint32 // how far back its echo or level was
	slot, axis     uint8
	scale          uint8
	method         uint8 // predictor and grid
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

const guessBits = 12

// contexts holds the odds. Each thing is coded by two contexts at once.
type contexts struct {
	guesses   [2][1 << guessBits]guess
	jumps     [2][64]odds
	scaledBy  [2]odds
	distances [2]sizes
	hit       [2][2][allSlots * 4]odds
	shapeBy   [allSlots + 1]sizes
	methodBy  [methods * methods][16]odds
	methodAt  [allSlots * 3][16]odds
	route     [2][8][4]odds
	backs     [2][8]sizes
	cellsBy   [2][64]sizes
	scaleIs   [2][methods * 16]odds
	scaleBy   [2][4 * 32][32]odds
	missBy    [4 * 32]sizes
	missAt    [8 * 16]sizes
	missIn    [allSlots * 2]sizes
	spelled   [2][2][4]odds
}

// A guess is the shape that last came in some context, and how many times in a row, up to 3.
type guess struct {
	shape uint16
	runs  uint16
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

// codeJump codes whether the source moves, and where to.
func (m *model) codeJump(c *choice) {
	last, next := m.before(1), m.before(m.distance)
	lost := count(last.method%8 != 0) | count(m.before(2).method%8 != 0)<<1 | count(m.before(3).method%8 != 0)<<2
	fresh := count(m.pen.argument == 0) | count(m.pen.command == 0)<<1 | count(next.slot != m.pen.slot())<<2
	if !m.flag(&m.jumps[0][lost<<3|fresh], &m.jumps[1][m.pen.slot()], c.distance != 0) {
		return
	}
	m.distance = int(min(m.size(&m.distances[0], &m.distances[1], uint64(c.distance-1)), maxTokens)) + 1
	if m.scaled, m.basis = m.flag(&m.scaledBy[0], &m.scaledBy[1], c.scaled), 0; !m.scaled {
		m.ratio = 1
	}
	m.drift = 0
}

// codeShape tries what followed the source's shape, then what followed the last one.
func (m *model) codeShape(id uint32) uint32 {
	source, slot := m.before(m.distance), uint32(m.pen.slot())
	own := (m.before(1).shape*31+m.style)*64 + slot
	if m.pen.command == 0 {
		own = own*31 + m.before(2).shape
	}
	both := own*1021 + source.shape
	if m.pen.command != 0 {
		if both = own; m.pen.argument == 0 {
			both = (m.style*64+slot)*1021 + source.shape*8191 + uint32(source.slot)
		}
	}
	first, second := &m.guesses[0][both*0x9E3779B1>>(32-guessBits)], &m.guesses[1][own*0x9E3779B1>>(32-guessBits)]
	if first.runs == 0 {
		first.shape = uint16(source.shape)
	}
	good := count(m.before(1).method%8 == 0) | count(m.pen.argument == 0)<<1 | count(first.shape == second.shape)<<2 | count(uint32(first.shape) == source.shape)<<3
	switch {
	case m.flag(&m.hit[0][0][slot*4+uint32(first.runs)], &m.hit[0][1][good*4+uint32(first.runs)], id == uint32(first.shape)):
		id = uint32(first.shape)
	case first.shape != second.shape && m.flag(&m.hit[1][0][slot*4+uint32(second.runs)], &m.hit[1][1][good*4], id == uint32(second.shape)):
		id = uint32(second.shape)
	default:
		id = uint32(min(m.size(&m.shapeBy[slot], &m.shapeBy[m.style%(allSlots+1)], uint64(id)), uint64(len(m.shapes)-1)))
	}
	first.learn(id)
	second.learn(id)
	if m.shapes[id].command != 0 {
		m.style = id
	}
	return id
}

func (g *guess) learn(id uint32) {
	if uint32(g.shape) != id {
		*g = guess{shape: uint16(id)}
	}
	g.runs = min(g.runs+1, 3)
}

func (m *model) end(id uint32) {
	m.tokens, m.pen = append(m.tokens, token{shape: id, slot: allSlots - 1, axis: noAxis}), pen{}
}

func (m *model) codeMethod(c *choice, at place) uint8 {
	source, last := m.before(m.distance), m.before(1)
	a := &m.methodBy[int(last.method)*methods+int(source.method)]
	b := &m.methodAt[uint32(at.slot)*3+count(m.before(2).method%8 == 0)+count(last.method%8 == 0)]
	if m.flag(&a[0], &b[0], c.predictor == bySource) {
		c.predictor = bySource
	} else {
		c.predictor = min(1+predictor(m.tree(a[:8], b[:8], 3, uint32(c.predictor-1))), predictors-1)
	}
	if k := 8 + min(c.predictor, 2)*2; at.axis != noAxis && m.flag(&a[k], &b[k], c.grid != 0) {
		c.grid = 1 + uint8(m.bit(&a[k+1], &b[k+1], uint32(c.grid>>1)))
	}
	if c.predictor == byEcho || c.predictor == byNegated || c.predictor == byLevel {
		m.codeBack(c)
	}
	return uint8(c.predictor) + 8*c.grid
}

// maxHop is how far an echo may lie from the one before, to be coded from there.
const maxHop = 7

// codeBack codes a token as the one that the source named, or from the latest named, or from here.
func (m *model) codeBack(c *choice) {
	source, kind := m.before(m.distance), count(c.predictor == byLevel)
	a, b := &m.route[0][source.method%8], &m.route[1][m.before(1).method%8]
	hop := len(m.tokens) - c.back - m.echoed
	switch {
	case source.back != 0 && m.flag(&a[0], &b[0], c.back == int(source.back)):
		c.back = int(source.back)
	case m.flag(&a[1], &b[1], c.back > maxHop && max(hop, -hop) <= maxHop):
		hop = int(m.signed(&m.backs[0][2+m.pen.argument%2], &m.backs[1][2+m.before(1).back%2], int64(hop)) % (maxHop + 1))
		c.back = max(len(m.tokens)-m.echoed-hop, 1)
	default:
		c.back = int(min(m.size(&m.backs[0][kind], &m.backs[1][4+m.pen.argument%4], uint64(c.back-1)), maxTokens)) + 1
	}
	m.echoed = len(m.tokens) - c.back
}

func (m *model) codeScale(scale uint8, expected float64, method uint8, at place) uint8 {
	last, source := m.before(1), m.before(m.distance)
	if p := predictor(method); p == byBase || p == byZero {
		recent := uint32(last.scale)
		if m.pen.command == 0 {
			recent = uint32(source.scale)
		}
		return uint8(m.tree(m.scaleBy[0][64+recent+32*count(p == byZero)][:], m.scaleBy[1][64+at.slot][:], 5, uint32(scale)))
	}
	likely := m.likelyScale(expected)
	agrees := count(likely == source.scale) | count(last.miss == 0)<<1 | count(m.scaled)<<2 | count(source.miss == 0)<<3
	if m.flag(&m.scaleIs[0][uint32(method)*16+uint32(min(likely, 15))], &m.scaleIs[1][uint32(method)*16+agrees], scale == likely) {
		return likely
	}
	return uint8(m.tree(m.scaleBy[0][uint32(likely)+32*count(method != 0)][:], m.scaleBy[1][uint32(source.scale)+32*count(method != 0)][:], 5, uint32(scale)))
}

// codeNumber codes n, which has the given shape, and makes it a token.
func (m *model) codeNumber(n *number, c *choice, id uint32, at place) {
	method := m.codeMethod(c, at)
	source, expected := m.before(m.distance), m.predict(c.predictor, c.back, at)
	guessed := expected
	if c.grid != 0 {
		drift := min(length(round(float64(m.drift*grids[c.grid]))), 15) + 16*uint32(c.grid) + 16*count(c.predictor != bySource)*uint32(c.grid)%32
		c.cells = m.signed(&m.cellsBy[0][method], &m.cellsBy[1][drift], c.cells)
		expected = float64(cell(expected, at, c.grid)+c.cells)/grids[c.grid] - at.offset
	}
	n.scale = m.codeScale(n.scale, expected, method, at)
	kind, scale := uint32(c.predictor), uint32(min(n.scale, 15))
	if c.grid != 0 {
		kind = uint32(predictors)
	}
	a, b := &m.missAt[kind*16+scale], &m.missBy[96+min(m.before(1).miss, 31)]
	switch {
	case m.pen.command == 0 && method == 0:
		a, b = &m.missIn[allSlots+at.slot], &m.missBy[32+min(source.miss, 31)]
	case method == 0:
		b = &m.missBy[min(length(scaledUp(m.drift, n.scale)), 31)]
		if !m.scaled {
			a = &m.missBy[64+min(m.before(2).miss, 15)+16*uint8(count(m.before(1).miss == 0))]
		}
	case kind == uint32(byBase) || kind == uint32(byZero):
		if b = a; n.scale == 0 || m.pen.command == 0 {
			b = &m.missIn[at.slot]
		}
	}
	digits := scaledUp(expected, n.scale)
	miss := m.signed(a, b, n.digits-digits)
	n.digits = digits + miss
	m.codeSpelling(n, &m.shapes[id])

	x := n.float()
	t := token{x - at.base, x + at.offset, id, uint32(c.back), at.slot, at.axis, n.scale, method, uint8(length(miss))}
	if c.predictor == bySource {
		m.drift = float64(0.5*m.drift) + float64(0.5*math.Abs(x-guessed))
	}
	if m.scaled {
		m.rescale(t.step, source.step)
	}
	m.notePrecision(n)
	m.pen.advance(at, x)
	m.tokens = append(m.tokens, t)
}

func (m *model) codeSpelling(n *number, s *entry) {
	if s.verb == verbDecimal && n.scale > 0 && float64(magnitude(n.digits)) <= tens[n.scale] {
		n.bare = m.flag(&m.spelled[0][0][m.bare&3], &m.spelled[0][1][m.bare&1], n.bare)
		m.bare = m.bare<<1 | count(n.bare)
	}
	if s.gap == " " && (n.digits < 0 || n.bare) {
		n.tight = m.flag(&m.spelled[1][0][m.tight&3], &m.spelled[1][1][count(len(m.shapes[m.style].gap) > 1)|count(n.digits < 0)<<1], n.tight)
		m.tight = m.tight<<1 | count(n.tight)
	}
}
