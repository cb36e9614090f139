package numlist

import "strings"

// A pen follows the numbers of a value. In SVG path data it knows which are
// coordinates, so that a figure has the same steps wherever it lies and whether
// it is written in absolute or in relative commands.
type pen struct {
	command  byte // its place in commands from 1, or 0 outside path data
	relative bool
	argument int        // of the command, or outside path data of the value
	origin   [2]float64 // where the segment began
	last     [2]float64 // the latest point, control points included
	start    [2]float64 // of the subpath
}

const (
	commands = "mlhvcsqta"
	move     = 1
)

// arguments has, for each command, the axis of each argument or '-'.
var arguments = [...]string{"", "01", "01", "0", "1", "010101", "0101", "0101", "01", "-----01"}

// slots numbers the arguments of all commands, after those of a plain list.
var slots = [...]uint8{0, 8, 10, 12, 13, 14, 20, 24, 28, 30}

const (
	listSlots = 8
	endSlot   = 37 // of the token that ends a value
	allSlots  = endSlot + 1
	noAxis    = 2
)

// A stroke is what a gap tells the pen.
type stroke struct {
	command          byte
	relative, closes bool
}

func strokeOf(gap string) (s stroke) {
	for _, c := range []byte(gap) {
		switch at := strings.IndexByte(commands, c|0x20); {
		case c <= ' ' || c == ',' || c == '-':
		case c|0x20 == 'z':
			s.closes = true
		case at >= 0:
			s.command, s.relative = byte(at+1), c >= 'a'
		default:
			return stroke{}
		}
	}
	return s
}

func (p *pen) slot() uint8 {
	if p.command == 0 {
		return uint8(min(p.argument, listSlots-1))
	}
	return slots[p.command] + uint8(p.argument)
}

// A place is where a number stands.
type place struct {
	slot, axis uint8
	offset     float64 // the number plus this is its position
	base       float64 // the number minus this is its step
}

// next reads the gap before a number.
func (p *pen) next(s stroke) place {
	if p.command == 0 && (p.argument > 0 || s.command != move) {
		return place{slot: p.slot(), axis: noAxis}
	}
	if s.closes {
		p.origin, p.last = p.start, p.start
	}
	if s.command != 0 {
		p.command, p.relative, p.argument = s.command, s.relative, 0
	}
	axis := arguments[p.command][p.argument] - '0'
	switch {
	case axis >= noAxis:
		return place{slot: p.slot(), axis: noAxis}
	case p.relative:
		return place{p.slot(), axis, p.origin[axis], p.last[axis] - p.origin[axis]}
	default:
		return place{p.slot(), axis, 0, p.last[axis]}
	}
}

// advance takes the number at the place that next returned.
func (p *pen) advance(at place, x float64) {
	if at.axis != noAxis {
		p.last[at.axis] = at.offset + x
	}
	if p.argument++; p.argument == len(arguments[p.command]) {
		if p.origin, p.argument = p.last, 0; p.command == move {
			p.start, p.command = p.last, move+1
		}
	}
}
