package structure

import (
	"maps"
	"slices"

	"github.com/xcask/xcask/codec/column"
)

// A Tally counts what a chunk of a structure stream holds. The tallies of the
// chunks before it say where a chunk begins, without decoding them.
type Tally struct {
	Opens int32       // instances that begin in the chunk
	Slots []SlotCount // ascending
}

// A SlotCount is how often a chunk mentions one child path.
type SlotCount struct{ Slot, Count int32 }

// Count tallies the tokens from lo up to hi.
func Count(tokens *column.List, lo, hi int) (Tally, error) {
	uses := make([]int32, tokens.Entries())
	for i := lo; i < hi; i++ {
		uses[tokens.Code(i)]++
	}
	var (
		tally  Tally
		items  []item
		counts = map[int32]int32{}
	)
	for code, n := range uses {
		if n == 0 {
			continue
		}
		var err error
		if items, err = parseToken(items[:0], tokens.Entry(code)); err != nil {
			return Tally{}, err
		}
		for i := range items {
			switch it := &items[i]; {
			case it.op() == opOpen:
				tally.Opens += n
			case it.has(flagPatch):
				counts[it.patch] += n
				fallthrough
			case it.op() == opNode:
				counts[it.slot] += n
			}
		}
	}
	for _, slot := range slices.Sorted(maps.Keys(counts)) {
		tally.Slots = append(tally.Slots, SlotCount{slot, counts[slot]})
	}
	return tally, nil
}
