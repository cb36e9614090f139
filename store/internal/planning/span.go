package planning

import "math"

// A span tells how many segments something lies in. Those that have little of
// it count for little, so a few single Puts do not change a large load's plan.
type span struct {
	total, squares float64
	segment        int     // the last one
	last           float64 // what that has
}

// add notes an amount in a segment. All of one segment must come together.
func (s *span) add(segment, amount int) {
	if segment != s.segment {
		s.squares, s.segment, s.last = s.squares+s.last*s.last, segment, 0
	}
	s.total, s.last = s.total+float64(amount), s.last+float64(amount)
}

func (s *span) segments() int {
	return max(1, int(math.Round(s.total*s.total/max(s.squares+s.last*s.last, 1))))
}
