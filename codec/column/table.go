package column

import "hash/maphash"

// The seed moves strings about in a table, and never changes their numbers.
var seed = maphash.MakeSeed()

// A table numbers distinct strings in order of arrival. Its user keeps the
// strings, so the table has no pointers for the collector to follow.
type table struct {
	slots []uint64 // hash<<32 | number+1, or zero
	used  int
}

// reset empties the table and makes room for n strings.
func (t *table) reset(n int) {
	size := 16
	for size < 2*n {
		size *= 2
	}
	if cap(t.slots) < size {
		t.slots = make([]uint64, size)
	}
	t.slots, t.used = t.slots[:size], 0
	clear(t.slots)
}

// intern returns the number of s, giving it the next one if it has none.
func (t *table) intern(s string, numbered func(int) string) int {
	if 2*t.used >= len(t.slots) {
		t.grow()
	}
	slot, hash := t.slot(s, numbered)
	if *slot == 0 {
		t.used++
		*slot = hash<<32 | uint64(t.used)
	}
	return int(uint32(*slot)) - 1
}

// find returns the number of s, or -1.
func (t *table) find(s string, numbered func(int) string) int {
	if t.used == 0 {
		return -1
	}
	slot, _ := t.slot(s, numbered)
	return int(uint32(*slot)) - 1
}

func (t *table) slot(s string, numbered func(int) string) (slot *uint64, hash uint64) {
	hash = maphash.String(seed, s) >> 32
	mask := uint64(len(t.slots) - 1)
	for i := hash; ; i++ {
		slot = &t.slots[i&mask]
		if *slot == 0 || *slot>>32 == hash && numbered(int(uint32(*slot))-1) == s {
			return slot, hash
		}
	}
}

func (t *table) grow() {
	old := t.slots
	t.slots = make([]uint64, max(2*len(old), 32))
	mask := uint64(len(t.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := slot >> 32
		for t.slots[i&mask] != 0 {
			i++
		}
		t.slots[i&mask] = slot
	}
}
