package numlist

import (
	"math"
	"math/bits"
)

// A predictor says what a number is expected to be.
type predictor uint8

const (
	bySource  predictor = iota // the step of the source, times the ratio
	byBase                     // no step
	byEcho                     // the step of an earlier token
	byNegated                  // or its opposite
	byZero                     // 0
	byTangent                  // on in the same direction
	byLevel                    // the position of an earlier token
	predictors
)

// grids are the fractions of a unit that a position may be rounded to: people
// draw on halves, and editors compute in 512ths.
var grids = [...]float64{0, 2, 512}

// A method is a predictor plus 8 times a grid.
type method uint8

const methods = 8 * len(grids)

func (m method) predictor() predictor { return predictor(m % 8) }

// sourced is 1 if the source predicted the number.
func (m method) sourced() uint32 { return count(m.predictor() == bySource) }

// predict returns the number that p expects.
func (m *model) predict(p predictor, back int, at place) float64 {
	switch p {
	case bySource:
		return at.base + float64(m.ratio*m.before(m.distance).step)
	case byBase:
		return at.base
	case byEcho:
		return at.base + m.before(back).step
	case byNegated:
		return at.base - m.before(back).step
	case byLevel:
		return m.before(back).position - at.offset
	case byTangent:
		if at.axis == noAxis {
			return float64(2*m.before(m.distance).step) - m.before(2*m.distance).step
		}
		if across := m.before(3).step; at.axis == 1 && math.Abs(across) > negligible {
			return at.base + float64(m.before(1).step*m.before(2).step)/across
		}
		return at.base + m.before(2).step
	default:
		return 0
	}
}

// negligible is a step that may be only the rounding of floats.
const negligible = 1e-9

// round is defined for every float, which a conversion is not.
func round(x float64) int64 {
	if x < 1e18 && x > -1e18 {
		return int64(math.RoundToEven(x))
	}
	return 0
}

func cell(x float64, at place, grid uint8) int64 {
	return round(float64((x + at.offset) * grids[grid]))
}

func scaledUp(x float64, scale uint8) int64 { return round(float64(x * tens[scale])) }

func length(x int64) uint32 { return uint32(bits.Len64(magnitude(x))) }

// likelyScale returns the decimals that x has when written as the numbers before it were.
func (m *model) likelyScale(x float64) uint8 {
	scale := uint8(max(min(m.places, m.figures-decimalLength(round(float64(x*1e6)))+6), 0))
	for digits := scaledUp(x, scale); scale > 0 && digits%10 == 0 && !m.padded; digits /= 10 {
		scale--
	}
	return scale
}

// rescale takes the ratio from the longest step that agrees with it, which gives the most digits.
func (m *model) rescale(step, from float64) {
	if size := math.Abs(from); size > max(m.basis, negligible) && math.Abs(step) > negligible &&
		(m.basis == 0 || math.Abs(step-float64(m.ratio*from))*32 < math.Abs(step)) {
		m.ratio, m.basis = step/from, size
	}
}

// notePrecision starts anew with each path, as each may come from another editor.
func (m *model) notePrecision(n *number) {
	if m.pen.command == move && m.before(1).slot == endSlot && n.scale > 2 {
		m.places, m.figures = min(int(n.scale)+1, maxScale), 0
	}
	m.places, m.figures = max(m.places, int(n.scale)), max(m.figures, decimalLength(n.digits))
	if n.scale > 0 && n.digits%10 == 0 {
		m.padded = true
	} else if m.pen.command != 0 {
		m.padded = false
	}
}
