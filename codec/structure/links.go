package structure

import (
	"cmp"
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

// Links is one decoded chunk of a structure stream. It works out the tables
// that navigation needs as they are asked for, and is safe for concurrent use.
type Links struct {
	outline *Outline
	path    PathID
	chunk   int
	*extent

	tokens []token
	codes  []uint32
	slots  []slotLinks // as in the tally

	starts   lazy[[]int32]
	order    lazy[order]
	programs lazy[[][]instruction]
	memory   atomic.Int64
}

// A token is a parsed value of a structure stream. The slots in its items
// index Links.slots.
type token struct {
	items []item
	opens int32 // 1 if it begins an instance
}

// slotLinks holds the tables of one child path.
type slotLinks struct {
	path PathID
	run
	parents lazy[[]int32]
	firsts  lazy[[]int32]
	spaces  lazy[[]*string]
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

// NewLinks parses a chunk of the structure stream of p, and checks it against the outline.
func NewLinks(o *Outline, p PathID, chunk int, values *column.Values) (*Links, error) {
	l := &Links{outline: o, path: p, chunk: chunk, extent: &o.extents[p][chunk]}
	l.slots = make([]slotLinks, len(l.tally.Slots))
	for i, s := range l.tally.Slots {
		child := o.Paths[p].Children[s.Slot]
		l.slots[i].path, l.slots[i].run = child, o.runIn(child, chunk)
	}
	entries, codes, ok := values.Dictionary()
	if !ok {
		entries, codes = values, make([]uint32, values.Len())
		for i := range codes {
			codes[i] = uint32(i)
		}
	}
	l.codes, l.tokens = codes, make([]token, entries.Len())
	if err := l.parse(entries); err != nil {
		return nil, err
	}
	return l, nil
}

// parse reads the tokens that are in use, and checks that they add up to the tally.
func (l *Links) parse(entries *column.Values) error {
	uses := make([]int64, len(l.tokens))
	for _, code := range l.codes {
		uses[code]++
	}
	counts, opens, known := make([]int64, len(l.slots)), int64(0), true
	resolve := func(slot *int32, n int64) {
		i, ok := l.slotIndex(*slot)
		if known = known && ok; ok {
			*slot = int32(i)
			counts[i] += n
		}
	}
	var scratch []item
	for code, n := range uses {
		if n == 0 {
			continue
		}
		var err error
		if scratch, err = parseToken(scratch[:0], entries.At(code)); err != nil {
			return err
		}
		t := &l.tokens[code]
		t.items = slices.Clone(scratch)
		l.memory.Add(int64(32 + 48*len(t.items)))
		for i := range t.items {
			switch it := &t.items[i]; {
			case it.op() == opOpen:
				t.opens, opens = 1, opens+n
			case it.has(flagPatch):
				resolve(&it.patch, n)
				known = known && l.kind(it.patch) == Patch
				fallthrough
			case it.op() == opNode:
				resolve(&it.slot, n)
			}
		}
	}
	sameCount := func(n int64, s SlotCount) bool { return n == int64(s.Count) }
	if !known || opens != int64(l.tally.Opens) || !slices.EqualFunc(counts, l.tally.Slots, sameCount) {
		return errOutline
	}
	return nil
}

// Memory estimates the bytes that the tables hold now.
func (l *Links) Memory() int { return int(l.memory.Load()) + 160*len(l.slots) }

func (l *Links) slotIndex(slot int32) (int, bool) {
	return slices.BinarySearchFunc(l.tally.Slots, slot, func(s SlotCount, slot int32) int { return cmp.Compare(s.Slot, slot) })
}

// slotOf returns the index of a child path that the chunk mentions.
func (l *Links) slotOf(child PathID) int32 {
	i, _ := l.slotIndex(l.outline.Paths[child].Slot)
	return int32(i)
}

func (l *Links) kind(slot int32) Kind { return l.outline.Paths[l.slots[slot].path].Kind }

func (l *Links) table(n int32) []int32 {
	l.memory.Add(4 * int64(n))
	return make([]int32, n)
}

// tokenOf returns the index of the token with which an instance begins.
func (l *Links) tokenOf(ordinal int32) int {
	if int(l.tally.Opens) == len(l.codes) {
		return int(ordinal - l.opensLo)
	}
	return int(l.starts.get(func() []int32 {
		starts, n := l.table(l.tally.Opens+1), int32(0)
		for i, code := range l.codes {
			starts[n] = int32(i)
			n += l.tokens[code].opens
		}
		return starts
	})[ordinal-l.opensLo])
}

// parents returns the parent of each child in a slot.
func (l *Links) parents(slot int32) []int32 {
	s := &l.slots[slot]
	return s.parents.get(func() []int32 {
		parents := l.table(s.hi - s.lo)
		if len(l.slots) > wideChunk && !l.kind(slot).IsSide() {
			o := l.ordered()
			for i, position := range o.positions[slot] {
				begun, _ := slices.BinarySearch(o.starts, position+1)
				parents[i] = l.opensLo + int32(begun) - 1
			}
			return parents
		}
		effects, parent, n := l.effects(slot), l.opensLo-1, 0
		for _, code := range l.codes {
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
	effects := make([]effect, len(l.tokens))
	for code, t := range l.tokens {
		effects[code].opens = t.opens
		for i := range t.items {
			if it := &t.items[i]; it.op() == opNode && (it.slot == slot || it.has(flagPatch) && it.patch == slot) {
				effects[code].mentions++
			}
		}
	}
	return effects
}

// firsts returns the first child in a slot for each instance that begins
// here, or nil if such children are so rare that parents should be searched.
func (l *Links) firsts(slot int32) []int32 {
	s := &l.slots[slot]
	if l.tally.Opens/sparseChild > s.hi-s.lo {
		return nil
	}
	return s.firsts.get(func() []int32 {
		firsts := l.table(l.tally.Opens + 1)
		effects, child, n := l.effects(slot), s.lo, int32(0)
		for _, code := range l.codes {
			firsts[n] = child
			n += effects[code].opens
			child += effects[code].mentions
		}
		return firsts[:l.tally.Opens]
	})
}

func (l *Links) ordered() order { return l.order.get(l.buildOrder) }

func (l *Links) buildOrder() order {
	total := int32(l.entriesHi - l.entriesLo)
	l.memory.Add(8 * int64(total))
	o := order{
		entries:   make([]Node, 0, total),
		starts:    l.table(l.tally.Opens)[:0],
		positions: make([][]int32, len(l.slots)),
	}
	room := l.table(total)
	for i := range l.slots {
		if n := l.slots[i].hi - l.slots[i].lo; !l.kind(int32(i)).IsSide() {
			o.positions[i], room = room[:0:n], room[n:]
		}
	}
	for _, code := range l.codes {
		t := &l.tokens[code]
		if t.opens > 0 {
			o.starts = append(o.starts, int32(len(o.entries)))
		}
		for i := range t.items {
			it := &t.items[i]
			if it.op() != opNode || o.positions[it.slot] == nil {
				continue
			}
			s, positions := &l.slots[it.slot], &o.positions[it.slot]
			ordinal := s.lo + int32(len(*positions))
			*positions = append(*positions, int32(len(o.entries)))
			o.entries = append(o.entries, Node{s.path, ordinal})
		}
	}
	return o
}

// spaces returns the value of each child in the slot of a Space path.
func (l *Links) spaces(slot int32) []*string {
	s := &l.slots[slot]
	return s.spaces.get(func() []*string {
		l.memory.Add(8 * int64(s.hi-s.lo))
		spaces := make([]*string, 0, s.hi-s.lo)
		for _, code := range l.codes {
			items := l.tokens[code].items
			for i := range items {
				if it := &items[i]; it.op() == opNode && it.slot == slot {
					spaces = append(spaces, &it.space)
				}
			}
		}
		return spaces
	})
}

// spaceColumn is spaces in the form that other values have.
func (l *Links) spaceColumn(slot int32) *column.Values {
	return l.slots[slot].column.get(func() *column.Values {
		var list column.List
		for _, space := range l.spaces(slot) {
			list.AddString(*space)
		}
		l.memory.Add(int64(list.Memory()))
		return list.Values()
	})
}
