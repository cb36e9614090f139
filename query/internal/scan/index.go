package scan

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// An indexedSource can rule out nodes without reading them.
type indexedSource interface {
	// Candidates returns ascending pairs of ordinals lo, hi that enclose every instance
	// of path, from lo up to hi, whose string value may pass. count says how many of
	// those are of interest. It fails if no index helps.
	Candidates(path structure.PathID, lo, hi int32, count int, test column.Test) (bounds []int32, ok bool)
}

// A boundedSource knows something of its chunks' values without decoding them.
type boundedSource interface {
	// Possible counts the values that Select would have to look at.
	Possible(path structure.PathID, lo, hi int32, test column.Test) int
}

// candidates keeps the members of r that an index does not rule out.
func (e Scanner) candidates(r nodeset.Run, test ValueTest) nodeset.Run {
	index, ok := e.Src.(indexedSource)
	if !ok || len(test.Words) > r.Len() || test.Words == nil && (test.Op == column.NotEqual || test.Op >= column.NumberEqual) {
		return r
	}
	var parts []nodeset.Run
	for single := range test.alternatives() {
		bounds, ok := index.Candidates(r.Path, r.Lo, r.Hi, r.Len(), single)
		if !ok {
			return r
		}
		e.Spend(len(bounds))
		for i := 0; i < len(bounds); i += 2 {
			parts = append(parts, r.Between(bounds[i], bounds[i+1]))
		}
	}
	return nodeset.Of(parts...).On(r.Path)
}

// Possible returns at most how many values of r pass, by the bounds and filters
// of their chunks. For a list of words, it adds up what is possible for each.
func (e Scanner) Possible(r nodeset.Run, test ValueTest) (count int) {
	bounded, ok := e.Src.(boundedSource)
	if !ok {
		return int(r.Hi-r.Lo) * max(len(test.Words), 1)
	}
	for single := range test.alternatives() {
		e.Spend(1)
		count += bounded.Possible(r.Path, r.Lo, r.Hi, single)
	}
	return count
}

// Looking a value up in a map costs about as much as this many column tests of it.
const testsPerLookup = 12

// worthSelecting reports whether r is better searched for each word than gone through once.
func (e Scanner) worthSelecting(r nodeset.Run, test ValueTest) bool {
	return len(test.Words) <= testsPerLookup ||
		len(test.Words) <= r.Len()/e.FirstSlice() && e.Possible(r, test) <= testsPerLookup*r.Len()
}
