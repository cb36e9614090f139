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
		if r = e.candidates(r, test); r.Len() == 0 {
			return r
		}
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
	if r.Len() == 0 || r.Len()*nav.Sparseness < int(r.Hi-r.Lo) || !e.worthSelecting(r, test) {
		return e.Scan(r, test.holdsAt)
	}
	if test.Words == nil {
		return r.Intersect(e.selectIn(r, test.Test))
	}
	var found []nodeset.Run
	for single := range test.alternatives() {
		found = append(found, e.selectIn(r, single))
	}
	return r.Intersect(nodeset.Of(found...).On(r.Path))
}

// selectIn tests the members of r and the values between them, but for those in long gaps.
func (e Scanner) selectIn(r nodeset.Run, test column.Test) nodeset.Run {
	const valuesPerCheck = 1 << 20
	var list []int32
	longGap := int32(e.FirstSlice())
	if r.Ranges(e.FirstSlice()) != nil {
		longGap = 1 // even a short one may span blocks that an index has ruled out
	}
	for i, end := 0, 0; i < r.Len(); i = end {
		if r.List == nil {
			end = min(i+valuesPerCheck, r.Len())
		} else {
			for end++; end < r.Len() && end-i < valuesPerCheck && r.List[end]-r.List[end-1] <= longGap; {
				end++
			}
		}
		e.Spend(end - i)
		list = e.Src.Select(list, r.Path, r.At(i), r.At(end-1)+1, test)
	}
	return nodeset.RunOf(r.Path, list)
}

// Scan keeps the values that pass a test, which gets the chunk, the index in
// it and the node. It asks once for each entry of a dictionary.
func (e Scanner) Scan(r nodeset.Run, holds func(*column.Values, int, structure.Node) bool) nodeset.Run {
	const unknown, no, yes = 0, 1, 2
	var list []int32
	for part := range e.ChunksOf(r) {
		entries, codes, ok := part.Values.Dictionary()
		if !ok || entries.Len() > part.Len()*nav.Sparseness {
			for i := range part.Len() {
				e.Spend(1)
				if n := part.Node(i); holds(part.Values, int(n.Ordinal-part.First), n) {
					list = append(list, n.Ordinal)
				}
			}
			continue
		}
		verdicts, members, first := make([]uint8, entries.Len()), part.Run, part.First
		for i := range members.Len() {
			ordinal := members.At(i)
			verdict := &verdicts[codes[ordinal-first]]
			if *verdict == unknown {
				e.Spend(1)
				if *verdict = no; holds(part.Values, int(ordinal-first), members.Node(i)) {
					*verdict = yes
				}
			}
			if *verdict == yes {
				list = append(list, ordinal)
			}
		}
	}
	return nodeset.RunOf(r.Path, list)
}
