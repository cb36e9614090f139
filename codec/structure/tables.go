package structure

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/codec/column"
)

const (
	// wideChunk is the number of child paths above which one pass that orders
	// them all beats a pass for each.
	wideChunk = 64
	// sparseChild is how many parents to a child make a table of first children
	// dearer than searching.
	sparseChild = 32
)

// tables are those of a chunk or page as a whole.
type tables struct {
	starts lazy[[]int32]
	order  lazy[order]
}

// slotTables are those of one child path.
type slotTables struct {
	effects lazy[[]effect] // only in a whole chunk
	parents lazy[[]int32]
	firsts  lazy[[]int32]
	spaces  lazy[[]int32]
	column  lazy[*column.Values]
}

// order is a chunk's part of the child list. Its positions count from entriesLo.
type order struct {
	entries   []Node
	starts    []int32   // of each instance that begins here
	positions [][]int32 // by slot, of each child
}

type lazy[T any] struct {
	once  sync.Once
	value T
}

func (l *lazy[T]) get(build func() T) T {
	l.once.Do(func() { l.value = build() })
	return l.value
}

// tablesAt returns what p points to, which is made when first needed: with many
// paths, most never are.
func tablesAt[T any](l *Links, p *atomic.Pointer[T]) *T {
	if p.Load() == nil && p.CompareAndSwap(nil, new(T)) {
		l.whole.memory.Add(176)
	}
	return p.Load()
}

func (l *Links) slotTables(slot int32) *slotTables { return tablesAt(l, &l.slots[slot].tables) }

func (l *Links) table(n int32) []int32 {
	l.whole.memory.Add(4 * int64(n))
	return make([]int32, n)
}

// tokenOf returns the index in the chunk of the token with which an instance begins.
func (l *Links) tokenOf(ordinal int32) int {
	if l.opens == l.length {
		return int(ordinal - l.opensLo)
	}
	if ordinal == 0 {
		return 0
	}
	l = l.opening(ordinal, opensColumn, 1)
	return int(l.tokensLo + tablesAt(l, &l.tables).starts.get(func() []int32 {
		starts, n := l.table(l.opens+1), int32(0)
		for i, code := range l.allCodes() {
			starts[n] = int32(i)
			n += l.tokens[code].opens
		}
		return starts
	})[ordinal-l.opensLo])
}

// parents returns the parent of each child in a slot.
func (l *Links) parents(slot int32) []int32 {
	s := &l.slots[slot]
	return l.slotTables(slot).parents.get(func() []int32 {
		parents := l.table(s.hi - s.lo)
		if len(l.slots) > wideChunk && !s.kind.IsSide() {
			o := l.ordered()
			for i, position := range o.positions[slot] {
				begun, _ := slices.BinarySearch(o.starts, position+1)
				parents[i] = l.opensLo + int32(begun) - 1
			}
			return parents
		}
		effects, parent, n := l.effects(slot), l.opensLo-1, 0
		for _, code := range l.allCodes() {
			effect := effects[code]
			parent += effect.opens
			for range effect.mentions {
				parents[n] = parent
				n++
			}
		}
		return parents
	})
}

// An effect is what one token does to the counts of a path and one of its children.
type effect struct{ opens, mentions int32 }

func (l *Links) effects(slot int32) []effect {
	return l.whole.slotTables(slot).effects.get(func() []effect {
		effects := make([]effect, len(l.tokens))
		l.whole.memory.Add(8 * int64(len(effects)))
		for code := range l.tokens {
			t := &l.tokens[code]
			effects[code].opens = t.opens
			for _, m := range l.mentions[t.lo:t.hi] {
				if m.slot == slot {
					effects[code].mentions++
				}
			}
		}
		return effects
	})
}

// firsts returns the first child in a slot for each instance that begins
// here, or nil if such children are so rare that parents should be searched.
func (l *Links) firsts(slot int32) []int32 {
	s := &l.slots[slot]
	if l == l.whole && l.opens/sparseChild > s.hi-s.lo {
		return nil
	}
	return l.slotTables(slot).firsts.get(func() []int32 {
		firsts := l.table(l.opens + 1)
		effects, child, n := l.effects(slot), s.lo, int32(0)
		for _, code := range l.allCodes() {
			firsts[n] = child
			n += effects[code].opens
			child += effects[code].mentions
		}
		return firsts[:l.opens]
	})
}

func (l *Links) ordered() order { return tablesAt(l, &l.tables).order.get(l.buildOrder) }

func (l *Links) buildOrder() order {
	l.whole.memory.Add(8*int64(l.entries) + 24*int64(len(l.slots)))
	room := l.table(l.opens + l.entries)
	o := order{entries: make([]Node, l.entries), starts: room[:0:l.opens], positions: make([][]int32, len(l.slots))}
	room = room[l.opens:]
	var few [16]int32
	taken := append(few[:0], make([]int32, len(l.slots))...)
	for i := range l.slots {
		if s := &l.slots[i]; !s.kind.IsSide() {
			o.positions[i], room = room[:s.hi-s.lo], room[s.hi-s.lo:]
		}
	}
	position := int32(0)
	for _, code := range l.allCodes() {
		t := &l.tokens[code]
		if t.opens > 0 {
			o.starts = append(o.starts, position)
		}
		for _, m := range l.mentions[t.lo:t.side] {
			n := taken[m.slot]
			o.positions[m.slot][n], o.entries[position] = position, Node{m.path, l.slots[m.slot].lo + n}
			taken[m.slot], position = n+1, position+1
		}
	}
	return o
}

// spaces returns the mention of each child in the slot of a Space path.
func (l *Links) spaces(slot int32) []int32 {
	s := &l.slots[slot]
	return l.slotTables(slot).spaces.get(func() []int32 {
		spaces := l.table(s.hi - s.lo)[:0]
		for _, code := range l.allCodes() {
			for i := l.tokens[code].lo; i < l.tokens[code].side; i++ {
				if l.mentions[i].slot == slot {
					spaces = append(spaces, i)
				}
			}
		}
		return spaces
	})
}

// spaceColumn is spaces in the form that other values have.
func (l *Links) spaceColumn(slot int32) *column.Values {
	return l.slotTables(slot).column.get(func() *column.Values {
		var list column.List
		for _, mention := range l.spaces(slot) {
			list.AddString(l.whole.space(mention))
		}
		l.whole.memory.Add(int64(list.Memory()))
		return list.Values()
	})
}
