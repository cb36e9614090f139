package structure

import (
	"cmp"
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
	var (
		fewUses  [16]int32
		fewItems [16]item
		fewSlots [16]SlotCount
	)
	uses, items, mentions := append(fewUses[:0], make([]int32, tokens.Entries())...), fewItems[:0], fewSlots[:0]
	for i := lo; i < hi; i++ {
		uses[tokens.Code(i)]++
	}
	var tally Tally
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
				mentions = append(mentions, SlotCount{it.patch, n})
				fallthrough
			case it.op() == opNode:
				mentions = append(mentions, SlotCount{it.slot, n})
			}
		}
	}
	slices.SortFunc(mentions, func(a, b SlotCount) int { return cmp.Compare(a.Slot, b.Slot) })
	for _, m := range mentions {
		if last := len(tally.Slots) - 1; last >= 0 && tally.Slots[last].Slot == m.Slot {
			tally.Slots[last].Count += m.Count
		} else {
			tally.Slots = append(tally.Slots, m)
		}
	}
	return tally, nil
}
