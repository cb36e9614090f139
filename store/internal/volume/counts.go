package volume

import (
	"math"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/wire"
)

// encodeCounts writes how many values each chunk has, and the tallies. Most of
// these numbers follow from the tallies of the parent, which come earlier.
func encodeCounts(w []wire.Writer, byPath [][]*Chunk, s *shape) {
	expected, counts := make([]int32, len(byPath)), &w[countSection]
	for p, chunks := range byPath {
		for _, c := range chunks {
			if !s.kinds[p].HasStructure() {
				writeGuessed(counts, c.Count, expected[p])
				expected[p] -= c.Count
				continue
			}
			opens, slots := c.tally.Opens, c.tally.Slots
			writeGuessed(counts, opens, expected[p])
			expected[p] -= opens
			// The reader knows the children that later segments add, too.
			leading := len(slots) == 0 || int(slots[len(slots)-1].Slot) == len(slots)-1
			if s.final && len(slots) == len(s.children[p]) {
				counts.Int(0)
			} else if leading {
				counts.Int(2*len(slots) + 1)
			} else {
				counts.Int(2*len(slots) + 2)
			}
			next, ends := int32(0), int32(0)
			for _, slot := range slots {
				if !leading {
					w[slotSection].Int(int(slot.Slot - next))
				}
				child := s.children[p][slot.Slot]
				writeGuessed(&w[sectionOf(s.kinds[child], opens)], slot.Count, opens)
				expected[child] += slot.Count
				next, ends = slot.Slot+1, ends+tokensEnded(s.kinds[child], slot.Count)
			}
			writeGuessed(counts, c.Count, max(opens, ends))
		}
	}
}

func sectionOf(child structure.Kind, opens int32) int {
	if child != structure.Element || opens == 1 {
		return sureSection
	}
	return mentionSection
}

// tokensEnded says how many tokens end with n children of a kind.
func tokensEnded(kind structure.Kind, n int32) int32 {
	if kind == structure.Element || kind == structure.Comment || kind == structure.Instruction || kind == structure.Literal {
		return n
	}
	return 0
}

// writeGuessed writes 0 if n is the guess, and else n+1.
func writeGuessed(w *wire.Writer, n, guess int32) {
	if n == guess {
		n = -1
	}
	w.Int(int(n + 1))
}

func readGuessed(r *wire.Reader, guess int32) int32 {
	if n := r.Int(); n > 0 {
		return int32(n - 1)
	}
	r.Require(guess >= 0)
	return max(guess, 0)
}

// readCounts reads the counts of a directory's entries, and adds them to those of the paths.
func (x *Index) readCounts(sections []wire.Reader, d *directory) {
	d.slots = make([]structure.SlotCount, 0, sections[sureSection].Len()+sections[mentionSection].Len())
	r, expected := &sections[countSection], make([]int32, len(x.Paths))
	for p := range x.Paths {
		kind := x.Paths[p].Kind
		for _, number := range d.entriesOf(structure.PathID(p)) {
			e := &d.entries[number]
			e.count = readGuessed(r, expected[p])
			if expected[p] -= e.count; kind.HasStructure() {
				x.readTally(sections, d, e, expected)
			}
			if !r.Require((kind.HasValues() || kind.HasStructure()) && e.count > 0 && e.count < math.MaxInt32-x.lengths[p] && e.opens < math.MaxInt32-x.opens[p]) {
				return
			}
			x.lengths[p], x.opens[p] = x.lengths[p]+e.count, x.opens[p]+e.opens
		}
	}
	x.Paths[structure.Root].Count = x.opens[structure.Root]
}

// readTally reads the rest of a structure chunk's tally, whose instances are in the
// entry's count so far, and then how many tokens it has.
func (x *Index) readTally(sections []wire.Reader, d *directory, e *entry, expected []int32) {
	r, children := &sections[countSection], x.Paths[e.path].Children
	n, leading := len(children), true
	if code := r.Below(2*len(children) + 3); code > 0 {
		n, leading = (code-1)/2, code%2 == 1
	}
	opens, slots, next, ends := e.count, d.slots, 0, int32(0)
	for range n {
		if next++; !leading {
			next += sections[slotSection].Int()
		}
		if !r.Require(next <= len(children)) {
			return
		}
		child := &x.Paths[children[next-1]]
		count := readGuessed(&sections[sectionOf(child.Kind, opens)], opens)
		if !r.Require(count > 0 && count < math.MaxInt32-child.Count) {
			return
		}
		slots = append(slots, structure.SlotCount{Slot: int32(next - 1), Count: count})
		child.Count += count
		expected[children[next-1]] += count
		ends += tokensEnded(child.Kind, count)
	}
	e.opens, e.slotsLo, e.slotsHi, d.slots = opens, int32(len(d.slots)), int32(len(slots)), slots
	e.count = readGuessed(r, max(opens, ends))
}
