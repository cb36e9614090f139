package volume

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// Possible counts the values of p, from lo up to hi, that lie in chunks which
// bounds and filters do not rule out. It decodes nothing.
func (s *Source) Possible(p structure.PathID, lo, hi int32, test column.Test) (count int) {
	if lo >= hi || s.Index.Paths[p].Kind == structure.Space {
		return int(hi - lo)
	}
	for c := range s.Index.between(p, lo, hi) {
		if s.mayHold(c, test) {
			count += int(min(hi, c.First+c.Count) - max(lo, c.First))
		}
	}
	return count
}
