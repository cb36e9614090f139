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

// readCounts reads the counts of each path's chunks from the given start on.
func (x *Index) readCounts(sections []wire.Reader, starts []int32) {
	mentions := sections[sureSection].Len() + sections[mentionSection].Len()
	t := tallyReader{x, sections, make([]int32, len(x.Paths)), make([]structure.SlotCount, 0, mentions)}
	r := &sections[countSection]
	for p, chunks := range x.Chunks {
		for i := int(starts[p]); i < len(chunks); i++ {
			c := chunks[i]
			if i > 0 {
				c.First = chunks[i-1].First + chunks[i-1].Count
			}
			c.Count = readGuessed(r, t.expected[p])
			if t.expected[p] -= c.Count; x.Paths[p].Kind.HasStructure() {
				t.read(c, c.Count)
				r.Require(x.AddChunk(c.Path, c.tally) == nil)
			}
			if !r.Require(c.Count > 0 && c.Count < math.MaxInt32-c.First) {
				return
			}
		}
	}
}

type tallyReader struct {
	*Index
	sections []wire.Reader
	expected []int32
	slots    []structure.SlotCount // shared by the tallies
}

// read reads the tally of a structure chunk, and then how many tokens it has.
func (t *tallyReader) read(c *Chunk, opens int32) {
	r, children := &t.sections[countSection], t.Paths[c.Path].Children
	n, leading := len(children), true
	if code := r.Below(2*len(children) + 3); code > 0 {
		n, leading = (code-1)/2, code%2 == 1
	}
	start, next, ends := len(t.slots), 0, int32(0)
	for range n {
		if next++; !leading {
			next += t.sections[slotSection].Int()
		}
		if !r.Require(next <= len(children)) {
			return
		}
		child := children[next-1]
		kind := t.Paths[child].Kind
		count := readGuessed(&t.sections[sectionOf(kind, opens)], opens)
		t.slots = append(t.slots, structure.SlotCount{Slot: int32(next - 1), Count: count})
		t.expected[child] += count
		ends += tokensEnded(kind, count)
	}
	c.tally, c.Count = structure.Tally{Opens: opens, Slots: t.slots[start:]}, readGuessed(r, max(opens, ends))
}
