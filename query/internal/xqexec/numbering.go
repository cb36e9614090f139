package xqexec

import (
	"hash/maphash"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
)

// A numbering gives atoms with the same value the same number, from zero in order of arrival.
// The zero numbering is empty.
//
// Strings have a table of their own, which keeps the hashes. With a Go map, which hashes
// each string again as it grows and twice to add it, grouping by 64,000 checksums took
// three times as long.
type numbering struct {
	atoms []xdm.Item // the first with each value
	slots []slot     // open addressing; at most half are used
	texts int
	seed  maphash.Seed
	arena strings.Builder

	others  xdm.AtomSet
	numbers []int32 // of the others
}

type slot struct {
	hash   uint32
	number int32 // plus one; zero in a free slot
}

// locate returns the slot that has a string, or the free one where it would go.
func (n *numbering) locate(s string) (_ *slot, hash uint32) {
	hash = uint32(maphash.String(n.seed, s))
	for i, mask := hash, uint32(len(n.slots)-1); ; i++ {
		if at := &n.slots[i&mask]; at.number == 0 || at.hash == hash && n.atoms[at.number-1].String() == s {
			return at, hash
		}
	}
}

// find returns the number of an atom.
func (n *numbering) find(it xdm.Item) (number int, ok bool) {
	if !it.Type().IsText() {
		if i, ok := n.others.Find(it); ok {
			return int(n.numbers[i]), true
		}
	} else if n.texts > 0 {
		at, _ := n.locate(it.String())
		return int(at.number - 1), at.number != 0
	}
	return 0, false
}

// add returns the number of an atom, and whether it is new.
func (n *numbering) add(it xdm.Item) (number int, added bool) {
	number = len(n.atoms)
	if it.Type().IsText() {
		if 2*n.texts >= len(n.slots) {
			n.grow()
		}
		at, hash := n.locate(it.String())
		if at.number != 0 {
			return int(at.number - 1), false
		}
		*at, it = slot{hash, int32(number + 1)}, n.detach(it)
		n.texts++
	} else if i, added := n.others.Add(it); added {
		n.numbers = append(n.numbers, int32(number))
	} else {
		return int(n.numbers[i]), false
	}
	xdm.CheckItemCount(number + 1)
	n.atoms = append(n.atoms, it)
	return number, true
}

func (n *numbering) grow() {
	if n.slots == nil {
		n.seed = maphash.MakeSeed()
	}
	old := n.slots
	n.slots = make([]slot, max(4*len(old), 8))
	mask := uint32(len(n.slots) - 1)
	for _, s := range old {
		if s.number != 0 {
			i := s.hash
			for n.slots[i&mask].number != 0 {
				i++
			}
			n.slots[i&mask] = s
		}
	}
}

// detach copies a string, which may be part of a block and would keep all of that in memory.
func (n *numbering) detach(it xdm.Item) xdm.Item {
	const largestArena = 64 << 10
	if !isString(it) {
		return it
	}
	s := it.String()
	if size := n.arena.Cap(); n.arena.Len()+len(s) > size {
		n.arena.Reset()
		n.arena.Grow(max(len(s), min(2*size, largestArena)))
	}
	n.arena.WriteString(s)
	if s = n.arena.String()[n.arena.Len()-len(s):]; it.Type() == xdm.XSString {
		return xdm.NewString(s)
	}
	return xdm.NewUntyped(s)
}
