package numlist

const guessBits = 12

// contexts holds the odds of each field of a token. Every bit is coded by two
// contexts at once: they are the two halves of a pair, or fields side by side.
type contexts struct {
	jumps     [2][64]odds
	scalings  [2]odds
	distances [2]sizes

	guesses             [2][1 << guessBits]guess
	firstHit, secondHit [2][4 * allSlots]odds
	shapeBySlot         [allSlots]sizes
	shapeByStyle        [32]sizes

	methodByPast [methods][methods]methodOdds
	methodBySlot [allSlots][3]methodOdds
	routes       [2][predictors]struct{ inherited, hop odds }
	hops, backs  [2][4]sizes

	cellsByMethod [methods]sizes
	cellsByDrift  [2][len(grids)][16]sizes

	likelyByScale, likelyByPast [methods][16]odds
	scaleByGuess, scaleBySource [2][maxScale + 1]scaleOdds
	scaleByRecent               [2][maxScale + 1]scaleOdds
	scaleBySlot                 [allSlots]scaleOdds

	missByScale                                       [predictors + 1][16]sizes
	missByPattern                                     [8][8]sizes
	missBySlot                                        [2][allSlots]sizes
	missByDrift, missBySource, missByLast, missByAxis [32]sizes

	bares, tights [2][4]odds
}

type scaleOdds [maxScale + 1]odds

type methodOdds struct {
	source     odds
	other      [8]odds
	grid, fine [3]odds
}

// A guess is the shape that last came in some context, and how many times in a row, up to 3.
type guess struct{ shape, runs uint16 }

func (g *guess) learn(id uint32) {
	if uint32(g.shape) != id {
		*g = guess{shape: uint16(id)}
	}
	g.runs = min(g.runs+1, 3)
}

// codeJump codes whether the source moves, and where to.
func (m *model) codeJump(c *choice) {
	slot := m.pen.slot()
	past := m.before(1).method.sourced() | m.before(2).method.sourced()<<1 | m.before(3).method.sourced()<<2
	here := count(m.pen.argument == 0) | count(m.pen.command == 0)<<1 | count(m.before(m.distance).slot != slot)<<2
	if !m.flag(&m.jumps[0][past<<3|here], &m.jumps[1][slot], c.distance != 0) {
		return
	}
	m.distance = int(min(m.size(&m.distances[0], &m.distances[1], uint64(c.distance-1)), maxTokens)) + 1
	m.scaled, m.basis, m.drift = m.flag(&m.scalings[0], &m.scalings[1], c.scaled), 0, 0
	if !m.scaled {
		m.ratio = 1
	}
}

// shapeGuesses returns what last came beside the source's shape, and what last came after the tokens before.
func (m *model) shapeGuesses() (first, second *guess) {
	const spread = 0x9E3779B1
	source, slot := m.before(m.distance), uint32(m.pen.slot())
	own := (m.before(1).shape*31+m.style)*64 + slot
	both := own
	switch {
	case m.pen.command == 0:
		own = own*31 + m.before(2).shape
		both = own*1021 + source.shape
	case m.pen.argument == 0:
		both = (m.style*64+slot)*1021 + source.shape*8191 + uint32(source.slot)
	}
	if first = &m.guesses[0][both*spread>>(32-guessBits)]; first.runs == 0 {
		first.shape = uint16(source.shape)
	}
	return first, &m.guesses[1][own*spread>>(32-guessBits)]
}

func (m *model) codeShape(id uint32) uint32 {
	first, second := m.shapeGuesses()
	slot := uint32(m.pen.slot())
	signs := m.before(1).method.sourced() | count(m.pen.argument == 0)<<1 | count(first.shape == second.shape)<<2 |
		count(uint32(first.shape) == m.before(m.distance).shape)<<3
	switch runs := uint32(first.runs); {
	case m.flag(&m.firstHit[0][4*slot+runs], &m.firstHit[1][4*signs+runs], id == uint32(first.shape)):
		id = uint32(first.shape)
	case first.shape != second.shape &&
		m.flag(&m.secondHit[0][4*slot+uint32(second.runs)], &m.secondHit[1][signs], id == uint32(second.shape)):
		id = uint32(second.shape)
	default:
		id = uint32(min(m.size(&m.shapeBySlot[slot], &m.shapeByStyle[m.style%32], uint64(id)), uint64(len(m.shapes)-1)))
	}
	first.learn(id)
	second.learn(id)
	if m.shapes[id].command != 0 {
		m.style = id
	}
	return id
}

func (m *model) codeMethod(c *choice, at place) method {
	last := m.before(1).method
	a, b := &m.methodByPast[last][m.before(m.distance).method], &m.methodBySlot[at.slot][last.sourced()+m.before(2).method.sourced()]
	if !m.flag(&a.source, &b.source, c.predictor == bySource) {
		c.predictor = min(1+predictor(m.tree(a.other[:], b.other[:], 3, uint32(c.predictor-1))), predictors-1)
	}
	if k := min(c.predictor, 2); at.axis != noAxis && m.flag(&a.grid[k], &b.grid[k], c.grid != 0) {
		c.grid = 1 + uint8(m.bit(&a.fine[k], &b.fine[k], uint32(c.grid>>1)))
	}
	if c.predictor == byEcho || c.predictor == byNegated || c.predictor == byLevel {
		m.codeBack(c)
	}
	return method(c.predictor) + method(8*c.grid)
}

// maxHop is how far an echo may lie from the one before, to be coded from there.
const maxHop = 7

// codeBack names a token: as far back as the source's was, or from the latest named, or from here.
func (m *model) codeBack(c *choice) {
	source, last := m.before(m.distance), m.before(1)
	a, b := &m.routes[0][source.method.predictor()], &m.routes[1][last.method.predictor()]
	switch hop := len(m.tokens) - c.back - m.echoed; {
	case source.back != 0 && m.flag(&a.inherited, &b.inherited, c.back == int(source.back)):
		c.back = int(source.back)
	case m.flag(&a.hop, &b.hop, c.back > maxHop && max(hop, -hop) <= maxHop):
		hop = int(m.signed(&m.hops[0][m.pen.argument%2], &m.hops[1][last.back%2], int64(hop)) % (maxHop + 1))
		c.back = max(len(m.tokens)-m.echoed-hop, 1)
	default:
		back := m.size(&m.backs[0][count(c.predictor == byLevel)], &m.backs[1][m.pen.argument%4], uint64(c.back-1))
		c.back = int(min(back, maxTokens)) + 1
	}
	m.echoed = len(m.tokens) - c.back
}

func (m *model) codeCells(c *choice, how method) int64 {
	drift := min(length(round(float64(m.drift*grids[c.grid]))), 15)
	return m.signed(&m.cellsByMethod[how], &m.cellsByDrift[how.sourced()][c.grid][drift], c.cells)
}

// unpredicted reports whether the method says nothing about a number's digits.
func (m method) unpredicted() bool { return m == method(byBase) || m == method(byZero) }

func (m *model) codeScale(scale uint8, expected float64, how method, at place) uint8 {
	const scaleBits = 5
	last, source := m.before(1), m.before(m.distance)
	var a, b *scaleOdds
	if how.unpredicted() {
		recent := last.scale
		if m.pen.command == 0 {
			recent = source.scale
		}
		a, b = &m.scaleByRecent[count(how == method(byZero))][recent], &m.scaleBySlot[at.slot]
	} else {
		likely := m.likelyScale(expected)
		past := count(likely == source.scale) | count(last.miss == 0)<<1 | count(m.scaled)<<2 | count(source.miss == 0)<<3
		if m.flag(&m.likelyByScale[how][min(likely, 15)], &m.likelyByPast[how][past], scale == likely) {
			return likely
		}
		a, b = &m.scaleByGuess[min(how, 1)][likely], &m.scaleBySource[min(how, 1)][source.scale]
	}
	return uint8(m.tree(a[:], b[:], scaleBits, uint32(scale)))
}

func (m *model) codeResidual(miss int64, scale uint8, how method, at place) int64 {
	last, list := m.before(1), m.pen.command == 0
	// The methods with a grid share the last row.
	a, b := &m.missByScale[min(predictor(how), predictors)][min(scale, 15)], &m.missByLast[min(last.miss, 31)]
	switch plain := how == method(bySource); {
	case plain && list:
		a, b = &m.missBySlot[0][at.slot], &m.missBySource[min(m.before(m.distance).miss, 31)]
		if at.slot == listSlots-1 { // deep in a list, the residuals before tell the place in its pattern
			a = &m.missByPattern[min(last.miss, 7)][min(m.before(2).miss, 7)]
		}
	case plain:
		if b = &m.missByDrift[min(length(scaledUp(m.drift, scale)), 31)]; !m.scaled {
			a = &m.missByAxis[uint32(min(m.before(2).miss, 15))|count(last.miss == 0)<<4]
		}
	case how.unpredicted():
		if b = a; scale == 0 || list {
			b = &m.missBySlot[1][at.slot]
		}
	}
	return m.signed(a, b, miss)
}

func (m *model) codeSpelling(n *number, s *entry) {
	if s.verb == verbDecimal && n.scale > 0 && decimalLength(n.digits) <= int(n.scale) {
		n.bare = m.flag(&m.bares[0][m.bare&3], &m.bares[1][m.bare&1], n.bare)
		m.bare = m.bare<<1 | count(n.bare)
	}
	if s.gap == " " && (n.digits < 0 || n.bare) {
		spaced := count(len(m.shapes[m.style].gap) > 1)
		n.tight = m.flag(&m.tights[0][m.tight&3], &m.tights[1][spaced|count(n.digits < 0)<<1], n.tight)
		m.tight = m.tight<<1 | count(n.tight)
	}
}
