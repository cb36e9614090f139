package structure

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"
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
	length         int32 // in tokens
	tokensLo       int32 // where a page begins in its chunk
	entries        int32 // its part of the child list,
	entriesLo      int64 // and where that begins

	tokens   []token // by code
	mentions []mention
	blanks   string      // the values of the mentions of Space paths
	codes    []uint32    // nil if it has pages; see allCodes
	slots    []slotLinks // the child paths that the chunk mentions, ascending

	texts     *column.Values // of the tokens, by code
	spellings atomic.Pointer[[]spelling]

	whole  *Links // the chunk of a page, or itself
	pages  *pages // nil for a page, and for a chunk too short to have any
	tables atomic.Pointer[tables]
	memory atomic.Int64
}

// A token is what navigation needs of a value of a structure stream. It has no
// pointers, since the collector would spend more on a cache of them than queries do.
type token struct {
	lo, side, hi int32 // its mentions: those of nodes, then those of side streams
	opens        int32 // 1 if it begins an instance
	closes       bool
	parsed       bool // the chunk uses it
}

// A mention is a child in a token.
type mention struct {
	path      PathID
	slot      int32 // index in Links.slots
	blank     int32 // where its value begins in Links.blanks
	blankSize uint16
	kind      Kind
}

// space returns the value of a mention of a Space path.
func (l *Links) space(mention int32) string {
	m := &l.mentions[mention]
	return l.blanks[m.blank : m.blank+int32(m.blankSize)]
}

// slotLinks is the ordinals of one child path that a chunk or page mentions.
type slotLinks struct {
	path   PathID
	kind   Kind
	lo, hi int32
	tables atomic.Pointer[slotTables]
}

// linksSize is about the bytes of a Links itself.
const linksSize = 208

// NewLinks parses a chunk of the structure stream of p, and checks it against the outline.
func NewLinks(o *Outline, p PathID, chunk int, values *column.Values) (*Links, error) {
	e := &o.stream(p).extents[chunk]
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
	parser := chunkParser{Links: l, tally: &e.tally, source: values.Codes()}
	l.length, l.tokens = int32(values.Len()), make([]token, parser.source.Entries.Len())
	l.texts, l.mentions = parser.source.Entries, make([]mention, 0, len(l.tokens)+len(l.slots))
	if l.pages = newPages(l, &parser.source); l.pages == nil {
		l.codes = l.readCodes(&parser.source, 0, l.length)
	}
	if err := parser.parse(); err != nil {
		return nil, err
	}
	l.blanks = stringOf(parser.spaces)
	l.memory.Add(int64(linksSize + 20*len(l.tokens) + 24*len(l.slots) + 16*cap(l.mentions) + cap(parser.spaces)))
	return l, nil
}

func (l *Links) readCodes(source *column.Codes, lo, n int32) []uint32 {
	codes := make([]uint32, n)
	source.Read(codes, int(lo))
	l.whole.memory.Add(4 * int64(n))
	return codes
}

// allCodes returns the code of each token.
func (l *Links) allCodes() []uint32 {
	if l.pages == nil {
		return l.codes
	}
	return l.pages.allCodes.get(func() []uint32 { return l.readCodes(&l.pages.codes, 0, l.length) })
}

// A chunkParser makes the one pass over all of a chunk that any use of it needs.
type chunkParser struct {
	*Links
	tally  *Tally
	source column.Codes
	spaces []byte // the blanks so far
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
	size, page := int(c.length), c.codes
	if c.pages != nil {
		size = c.pages.size
	}
	if c.pages != nil && len(uses) > size {
		page = make([]uint32, size)
	}
	for lo := 0; lo < int(c.length); lo += size {
		n := min(size, int(c.length)-lo)
		c.source.Count(uses, lo, lo+n)
		candidates := len(uses)
		if len(uses) > size { // fewer codes in a page than tokens to look at
			c.source.Read(page[:n], lo)
			candidates = n
		}
		for code := range candidates {
			if len(uses) > size {
				code = int(page[code])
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
	if !t.parsed {
		if err := c.parseToken(t, c.texts.At(code)); err != nil {
			return err
		}
	}
	sums[opensColumn] += n * int64(t.opens)
	sums[entriesColumn] += n * int64(t.side-t.lo)
	for i := t.lo; i < t.hi; i++ {
		sums[firstSlotColumn+c.mentions[i].slot] += n
	}
	return nil
}

func (c *chunkParser) parseToken(t *token, text string) error {
	var (
		few      [16]item
		fewSides [4]mention
	)
	items, err := parseToken(few[:0], text)
	if err != nil {
		return err
	}
	t.lo, t.parsed, t.closes = int32(len(c.mentions)), true, items[len(items)-1].op() == opClose
	sides := fewSides[:0]
	for i := range items {
		it := &items[i]
		if it.op() == opOpen {
			t.opens = 1
		}
		if it.op() != opNode {
			continue
		}
		m, known := c.mentionOf(it.slot)
		if m.kind == Space {
			known = len(it.space) <= math.MaxUint16
			m.blank, m.blankSize = c.addBlank(it.space), uint16(len(it.space))
		}
		if m.kind.IsSide() {
			sides = append(sides, m)
		} else {
			c.mentions = append(c.mentions, m)
		}
		if it.has(flagPatch) {
			patch, _ := c.mentionOf(it.patch)
			sides, known = append(sides, patch), known && patch.kind == Patch
		}
		if !known {
			return errOutline
		}
	}
	t.side, c.mentions = int32(len(c.mentions)), append(c.mentions, sides...)
	t.hi = int32(len(c.mentions))
	return nil
}

// addBlank returns where c.spaces has a value. Most are the indentation of the last again.
func (c *chunkParser) addBlank(value string) int32 {
	if !strings.HasSuffix(stringOf(c.spaces), value) {
		c.spaces = append(c.spaces, value...)
	}
	return int32(len(c.spaces) - len(value))
}

// mentionOf takes a slot as it is stored, and fails if the tally lacks it.
func (c *chunkParser) mentionOf(slot int32) (_ mention, known bool) {
	i := int(slot)
	if i >= len(c.slots) || c.tally.Slots[i].Slot != slot {
		if i, known = slices.BinarySearchFunc(c.tally.Slots, slot, func(s SlotCount, slot int32) int { return cmp.Compare(s.Slot, slot) }); !known {
			return mention{}, false
		}
	}
	return mention{path: c.slots[i].path, slot: int32(i), kind: c.slots[i].kind}, true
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
