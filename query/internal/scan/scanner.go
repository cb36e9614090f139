package scan

import (
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// A Scanner tests the string values of whole sets, on their columns where it can.
type Scanner struct{ *nav.Navigator }

// Matching keeps the nodes whose string value passes.
func (e Scanner) Matching(s nodeset.Set, test ValueTest) nodeset.Set {
	var mixed nodeset.Set
	passed := s.Narrow(func(r nodeset.Run) nodeset.Run {
		values, ok := e.ValuesOf(r)
		if !ok {
			mixed = append(mixed, r)
			return nodeset.Run{}
		}
		if values.Path == r.Path {
			return e.search(r, test)
		}
		hits := e.search(values, test)
		switch emptyPasses := test.holds(""); {
		case emptyPasses && values.Len() == 0:
			return r
		case emptyPasses:
			return r.Without(e.Up(values.Without(hits)))
		case hits.Len() == 0:
			return nodeset.Run{}
		}
		return e.Up(hits)
	})
	if mixed == nil {
		return passed
	}
	// Mixed content is gone over several times, and a batch stays in the cache in between.
	long := slices.DeleteFunc(slices.Clone(mixed), func(r nodeset.Run) bool { return r.Len() <= e.mixedBatch() })
	work := func(batch nodeset.Set) nodeset.Set { return e.matchingMixed(batch, test) }
	return nodeset.Union(passed, work(mixed.Without(long)), nodeset.InBatchesOf(e.mixedBatch(), long, work))
}

// search keeps the values that pass.
func (e Scanner) search(r nodeset.Run, test ValueTest) nodeset.Run {
	if r.Len() == 0 || test.Words != nil || r.Len()*nav.Sparseness < int(r.Hi-r.Lo) {
		return e.Scan(r, test.holdsAt)
	}
	const valuesPerCheck = 1 << 20
	var list []int32
	for lo := int(r.Lo); lo < int(r.Hi); lo += valuesPerCheck {
		hi := min(lo+valuesPerCheck, int(r.Hi))
		e.Spend(hi - lo)
		list = e.Src.Select(list, r.Path, int32(lo), int32(hi), test.Test)
	}
	return r.Intersect(nodeset.RunOf(r.Path, list))
}

// Scan keeps the values that pass a test, which gets the chunk, the index in
// it and the node. It asks once for each entry of a dictionary.
func (e Scanner) Scan(r nodeset.Run, holds func(*column.Values, int, structure.Node) bool) nodeset.Run {
	const unknown, no, yes = 0, 1, 2
	var list []int32
	for part := range e.ChunksOf(r) {
		entries, codes, ok := part.Values.Dictionary()
		var verdicts []uint8
		if ok && entries.Len() <= part.Len()*nav.Sparseness {
			verdicts = make([]uint8, entries.Len())
		}
		for i := range part.Len() {
			n := part.Node(i)
			index, verdict := int(n.Ordinal-part.First), uint8(unknown)
			if verdicts != nil {
				verdict = verdicts[codes[index]]
			}
			if verdict == unknown {
				e.Spend(1)
				if verdict = no; holds(part.Values, index, n) {
					verdict = yes
				}
				if verdicts != nil {
					verdicts[codes[index]] = verdict
				}
			}
			if verdict == yes {
				list = append(list, n.Ordinal)
			}
		}
	}
	return nodeset.RunOf(r.Path, list)
}
