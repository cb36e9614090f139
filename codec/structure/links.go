package structure

import (
	"cmp"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/xcask/xcask/codec/column"
)

// Links is one decoded chunk of a structure stream, or a page of one. It works out
// the tables that navigation needs as they are asked for, and is safe for concurrent use.
type Links struct {
	outline *Outline
	path    PathID
	chunk   int32

	opensLo, opens int32 // instances that began before it, and that begin in it
	tokensLo       int32 // where a page begins in its chunk
	entries        int32 // its part of the child list,
	entriesLo      int64 // and where that begins

	tokens []token // by code
	codes  []uint32
	slots  []slotLinks // the child paths that the chunk mentions, ascending

	whole  *Links // the chunk of a page, or itself
	pages  *pages // nil for a page, and for a chunk too short to have any
	tables atomic.Pointer[tables]
	memory atomic.Int64
}

// A token is a parsed value of a structure stream. The slots in its items
// index Links.slots.
type token struct {
	items   []item // nil if the chunk does not use it
	opens   int32  // 1 if it begins an instance
	program atomic.Pointer[[]instruction]
}

// slotLinks is the ordinals of one child path that a chunk or page mentions.
type slotLinks struct {
	path   PathID
	kind   Kind
	lo, hi int32
	tables atomic.Pointer[slotTables]
}

// onlyCode is the codes of every chunk of one token.
var onlyCode = [1]uint32{}

// NewLinks parses a chunk of the structure stream of p, and checks it against the outline.
func NewLinks(o *Outline, p PathID, chunk int, values *column.Values) (*Links, error) {
	e := &o.extents[p][chunk]
	l := &Links{
		outline: o, path: p, chunk: int32(chunk), slots: make([]slotLinks, len(e.tally.Slots)),
		opensLo: e.opensLo, opens: e.tally.Opens, entriesLo: e.entriesLo, entries: int32(e.entriesHi - e.entriesLo),
	}
	l.whole = l
	for i, s := range e.tally.Slots {
		child := o.Paths[p].Children[s.Slot]
		r := o.runIn(child, chunk)
		l.slots[i] = slotLinks{path: child, kind: o.Paths[child].Kind, lo: r.lo, hi: r.hi}
	}
	entries, ok := values, values.Len() == 1
	if l.codes = onlyCode[:]; !ok {
		entries, l.codes, ok = values.Dictionary()
	}
	if !ok {
		entries, l.codes = values, make([]uint32, values.Len())
		for i := range l.codes {
			l.codes[i] = uint32(i)
		}
	}
	l.tokens = make([]token, entries.Len())
	l.memory.Store(int64(160 + 40*len(l.tokens) + 24*len(l.slots)))
	parser := chunkParser{Links: l, tally: &e.tally, entries: entries}
	if err := parser.parse(); err != nil {
		return nil, err
	}
	return l, nil
}

// A chunkParser makes the one pass over all of a chunk that any use of it needs.
type chunkParser struct {
	*Links
	tally   *Tally
	entries *column.Values
	items   []item // room for those of the next tokens
}

// parse reads the tokens that are in use, notes the counts at which each page
// ends, and checks that they add up to the tally.
func (c *chunkParser) parse() error {
	var (
		fewUses [16]int32
		fewSums [16]int64
	)
	uses := append(fewUses[:0], make([]int32, len(c.tokens))...)
	sums := append(fewSums[:0], make([]int64, firstSlotColumn+len(c.slots))...)
	c.pages = newPages(c.Links)
	size := len(c.codes)
	if c.pages != nil {
		size = c.pages.size
	}
	for lo := 0; lo < len(c.codes); lo += size {
		page := c.codes[lo:min(lo+size, len(c.codes))]
		for _, code := range page {
			uses[code]++
		}
		for i := range min(len(page), len(uses)) {
			code := i
			if len(uses) > len(page) {
				code = int(page[i])
			}
			if uses[code] > 0 {
				if err := c.add(sums, code, int64(uses[code])); err != nil {
					return err
				}
				uses[code] = 0
			}
		}
		if c.pages != nil {
			c.pages.end(sums)
		}
	}
	sameCount := func(n int64, s SlotCount) bool { return n == int64(s.Count) }
	if sums[opensColumn] != int64(c.tally.Opens) || !slices.EqualFunc(sums[firstSlotColumn:], c.tally.Slots, sameCount) {
		return errOutline
	}
	return nil
}

// add counts n uses of a token.
func (c *chunkParser) add(sums []int64, code int, n int64) error {
	t := &c.tokens[code]
	if t.items == nil {
		if err := c.parseToken(t, c.entries.At(code)); err != nil {
			return err
		}
	}
	sums[opensColumn] += n * int64(t.opens)
	for i := range t.items {
		if it := &t.items[i]; it.op() == opNode {
			if sums[firstSlotColumn+it.slot] += n; !c.slots[it.slot].kind.IsSide() {
				sums[entriesColumn] += n
			}
			if it.has(flagPatch) {
				sums[firstSlotColumn+it.patch] += n
			}
		}
	}
	return nil
}

func (c *chunkParser) parseToken(t *token, text string) error {
	var few [16]item
	items, err := parseToken(few[:0], text)
	if err != nil {
		return err
	}
	for i := range items {
		it, known := &items[i], true
		if it.op() == opOpen {
			t.opens = 1
		} else if it.op() == opNode {
			it.slot, known = c.slotIndex(it.slot)
		}
		if known && it.has(flagPatch) {
			it.patch, known = c.slotIndex(it.patch)
			known = known && c.slots[it.patch].kind == Patch
		}
		if !known {
			return errOutline
		}
	}
	if len(c.items) < len(items) {
		c.items = make([]item, len(items)*min(len(c.tokens), max(256/len(items), 1)))
		c.memory.Add(int64(48 * len(c.items)))
	}
	t.items, c.items = append(c.items[:0:len(items)], items...), c.items[len(items):]
	return nil
}

func (c *chunkParser) slotIndex(slot int32) (int32, bool) {
	if int(slot) < len(c.tally.Slots) && c.tally.Slots[slot].Slot == slot {
		return slot, true
	}
	i, ok := slices.BinarySearchFunc(c.tally.Slots, slot, func(s SlotCount, slot int32) int { return cmp.Compare(s.Slot, slot) })
	return int32(i), ok
}

// Memory estimates the bytes that the tables hold now.
func (l *Links) Memory() int { return int(l.memory.Load()) }

// slotOf returns the index of a child path that the chunk mentions.
func (l *Links) slotOf(child PathID) int32 {
	slot := l.outline.Paths[child].Slot
	if int(slot) < len(l.slots) && l.slots[slot].path == child {
		return slot
	}
	return int32(sort.Search(len(l.slots), func(i int) bool { return l.outline.Paths[l.slots[i].path].Slot >= slot }))
}
