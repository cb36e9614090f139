package volume

import (
	"math"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// maxInspected bounds the values that are no numbers and are looked at in a chunk of
// which the bounds say nothing.
const maxInspected = 1024

// FindMisread returns the first value of p from an ordinal on that [column.IsMisread].
// It is for after a query, and costs one without such values next to nothing: bounds
// tell of most chunks, and of the others it takes those that the query has decoded.
// If the bounds are of format 1, it also decodes one chunk without any number.
func (s *Source) FindMisread(p structure.PathID, from int32, format1 bool) (ordinal int32, value string, found bool) {
	isNumber := column.Test{Op: column.GreaterEqual, Number: math.Inf(-1)}
	tried := false
	for c := range s.Index.between(p, from, s.Index.Paths[p].Count) {
		budget := maxInspected
		switch {
		case column.BoundsShowMisread(c.bounds):
			budget = int(c.Count)
		case len(c.bounds) > 0 && !format1:
			continue
		case !tried && !column.BoundsMayHold(c.bounds, isNumber):
			tried = true
		case !s.volume.cache.has(&c.Block.Ref):
			continue
		}
		values, first := s.Chunk(structure.Node{Path: p, Ordinal: c.First})
		i := int(max(from-first, 0))
		numbers := values.Select(nil, isNumber, i, values.Len(), 0)
		for ; i < values.Len() && budget > 0 && len(numbers) < values.Len()-i; i++ {
			if len(numbers) > 0 && int(numbers[0]) == i {
				numbers = numbers[1:]
			} else if budget--; column.IsMisread(values.At(i)) {
				return first + int32(i), values.At(i), true
			}
		}
	}
	return 0, "", false
}
