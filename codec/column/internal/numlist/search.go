package numlist

import "math"

// An item is a token as the writer knows it beforehand.
type item struct {
	number
	shape uint32
	slot  uint8
	alone int8 // about the bits that it takes with no source
	step  float64
}

const indexBits = 15

// A searcher finds what each token of a page is best predicted from.
type searcher struct {
	items []item // one for each token
	// The latest tokens with some hash: of the next steps, of their proportions, of one step, of a position.
	runs, figures [1 << indexBits][ways]uint32
	steps, levels [1 << indexBits]uint32
	scores        [listSlots][len(habits)]int // recent costs
	starts        []int                       // of the values so far
	rest, failed  int                         // tokens until the next search, and searches in a row that found nothing
}

const ways = 4

var habits = [...]predictor{bySource, byBase, byTangent}

// coarse keeps the exponent of x and so many bits of its fraction.
func coarse(x float64, kept int) uint64 {
	if x = math.Abs(x); x < 1e-4 {
		return 0
	}
	// The odd factor moves round numbers off the edges between results.
	return math.Float64bits(x*1.0371) >> (52 - kept)
}

func bucket(key uint64) uint64 { return key * 0x9E3779B97F4A7C15 >> (64 - indexBits) }

const keySteps = 4

// keys hashes the steps from item i on, as they are and in proportion to each other.
func (s *searcher) keys(i int) (run, figure uint64) {
	next, sum := s.items[i:i+keySteps], negligible
	for k := range next {
		sum += math.Abs(next[k].step)
	}
	unit := 24 / sum
	for k := range next {
		run = run*0x1F3D5B79 + coarse(next[k].step, 5)
		figure = figure*0x1F3D5B79 + uint64(int64(float64(next[k].step*unit)+32.37))
	}
	if sum > 1e3 || s.items[i].slot < listSlots {
		for k := range next {
			run = run*0x1F3D5B79 + coarse(next[k].step, 30)
		}
	}
	return bucket(run), bucket(figure + uint64(next[0].slot)<<40)
}

// The effort of the search, in tokens. On the paths of an icon theme half the
// lookahead stores 2% more, and more of it or of the recent values under 1% less.
const (
	lookahead    = 12
	recentValues = 4
	maxStride    = 6
	maxRest      = 64
)

// Rough costs in bits, beyond that of the residual. Moving any by 2 changes sizes by under 1%.
const (
	jumpCost    = 8
	leaveCost   = 8 // more for a jump inside a plain list, whose residuals the contexts learn
	baseCost    = 3
	tangentCost = 4
	hopCost     = 5
	echoCost    = 5
	levelCost   = 6
	gridCost    = 4
	changeCost  = 6 // in a plain list, of another predictor than the source had
)

// gain returns about the bits saved on the items from i on by a source so far back.
// A ratio of 0 is taken from the first step.
func (s *searcher) gain(i, distance int, ratio float64) (saved int) {
	misses := 0
	for k := i; k < min(i+lookahead, len(s.items)); k++ {
		it, from := &s.items[k], s.items[max(k-distance, 0)].step
		if ratio == 0 {
			if math.Abs(from) > negligible && math.Abs(it.step) > negligible {
				ratio = it.step / from
			}
			continue
		}
		if bits := int(it.alone) - missCost(scaledUp(it.step-float64(ratio*from), it.scale)); bits > 0 {
			saved += bits
		} else if misses++; misses > 3 && saved < 8 {
			break
		}
	}
	return saved
}

func missCost(miss int64) int {
	if miss == 0 {
		return 0
	}
	return int(length(miss)) + 3
}

// jump chooses a new source for the next token, if there is a better one.
func (s *searcher) jump(m *model) (c choice) {
	i := len(m.tokens)
	if i+keySteps > len(s.items) || m.pen.command != 0 && m.pen.argument%2 != 0 {
		return c
	}
	it, first := &s.items[i], i == s.starts[len(s.starts)-1]
	drawn := it.slot >= listSlots
	run, figure := s.keys(i)
	runs, figures := &s.runs[run], &s.figures[figure]
	s.rest--
	lost := first || scaledUp(it.step-float64(m.ratio*m.before(m.distance).step), it.scale)/2 != 0
	// A plain list is searched less and less often in vain, but always where it repeats itself.
	if lost && (drawn || s.rest <= 0 || s.repeats(i, int(runs[0]))) {
		best := s.gain(i, m.distance, m.ratio) + jumpCost + leaveCost*int(count(!drawn && !first))
		try := func(distance int, scaled bool) {
			if distance < 1 || distance >= i || distance == m.distance && !scaled && !m.scaled {
				return
			}
			if gain := s.gain(i, distance, float64(count(!scaled))) - int(length(int64(distance))); gain > best {
				best, c = gain, choice{distance: distance, scaled: scaled}
			}
		}
		for way := range ways {
			if try(i-int(runs[way]), false); drawn {
				try(i-int(figures[way]), true)
			}
		}
		if first || !drawn && len(s.starts) > 1 && m.pen.argument < listSlots {
			for _, start := range s.starts[max(len(s.starts)-1-recentValues, 0):] {
				try(s.starts[len(s.starts)-1]-start, false)
			}
		}
		for stride := 1; stride <= maxStride && !drawn; stride++ {
			try(stride, false)
		}
		if s.failed++; c.distance != 0 {
			s.failed = 0
		}
		s.rest = min(s.failed*s.failed/4, maxRest)
	}
	*runs = [ways]uint32{uint32(i), runs[0], runs[1], runs[2]}
	*figures = [ways]uint32{uint32(i), figures[0], figures[1], figures[2]}
	return c
}

func (s *searcher) repeats(i, earlier int) bool {
	return earlier > 0 && s.items[i].step == s.items[earlier].step && s.items[i+1].step == s.items[earlier+1].step
}

// habit returns the predictor that has lately been best at this slot of a plain list.
func (s *searcher) habit(m *model, n number, at place) (best predictor) {
	scores, least := &s.scores[at.slot], math.MaxInt
	for k, p := range habits {
		if scores[k] < least {
			best, least = p, scores[k]
		}
		scores[k] += 16*missCost(n.digits-scaledUp(m.predict(p, 0, at), n.scale)) - scores[k]/16
	}
	return best
}

// predictor chooses how to predict n. The costs are rough counts of bits.
func (s *searcher) predictor(m *model, n number, at place) (c choice) {
	i, x := len(m.tokens), n.float()
	step, level := &s.steps[bucket(coarse(x-at.base, 13))], &s.levels[bucket(coarse(x+at.offset, 15)+uint64(at.axis)<<40)]
	echo, same := i-int(*step), i-int(*level)
	*step, *level = uint32(i), uint32(i)

	var onGrid [len(grids)]int // the cost of the residual from each, if that is small
	best := missCost(n.digits - scaledUp(m.predict(bySource, 0, at), n.scale))
	if best <= 4 && m.pen.command != 0 {
		return c
	}
	// Keeping to one predictor is cheaper than winning a bit or two by chance.
	if m.pen.command == 0 {
		habit := s.habit(m, n, at)
		best, c.predictor = missCost(n.digits-scaledUp(m.predict(habit, 0, at), n.scale)), habit
	}
	for grid := uint8(1); at.axis != noAxis && int(grid) < len(grids); grid++ {
		if miss := n.digits - scaledUp(float64(cell(x, at, grid))/grids[grid]-at.offset, n.scale); float64(magnitude(miss)+1)*grids[grid]*16 < tens[n.scale] {
			onGrid[grid] = gridCost + missCost(miss)
		}
	}
	try := func(p predictor, back, cost int) {
		if m.pen.command == 0 {
			cost = max(cost, 0) + changeCost
		}
		if cost >= best {
			return
		}
		expected := m.predict(p, back, at)
		if total := cost + missCost(n.digits-scaledUp(expected, n.scale)); total < best {
			best, c = total, choice{predictor: p, back: back}
		}
		for grid := uint8(1); int(grid) < len(grids) && p <= byBase; grid++ {
			if onGrid[grid] == 0 {
				continue
			}
			cells := cell(x, at, grid) - cell(expected, at, grid)
			if total := cost + onGrid[grid] + missCost(cells); total < best {
				best, c = total, choice{predictor: p, back: back, grid: grid, cells: cells}
			}
		}
	}
	tryEcho := func(back, cost int) {
		if back > 0 && back < i {
			try(byEcho+predictor(count(m.before(back).step < 0 != (x < at.base))), back, cost)
		}
	}
	try(bySource, 0, 0)
	try(byBase, 0, baseCost-4*int(count(m.before(1).method.predictor() != bySource)))
	if at.base != 0 {
		try(byZero, 0, baseCost)
	}
	if at.axis == 1 || m.pen.command == 0 {
		try(byTangent, 0, tangentCost)
	}
	tryEcho(int(m.before(m.distance).back), hopCost-2)
	for _, hop := range [...]int{-3, -1, 1} {
		tryEcho(i-m.echoed-hop, hopCost)
	}
	tryEcho(echo, echoCost+int(length(int64(echo))))
	if at.axis != noAxis && same < i {
		try(byLevel, same, levelCost+int(length(int64(same))))
	}
	return c
}
