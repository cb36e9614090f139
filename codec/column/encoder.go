package column

import (
	"encoding/binary"
	"slices"
)

// A Style says what kind of codec will follow the encoder.
type Style uint8

// The styles.
const (
	Quick    Style = iota // a fast one, so encoding must be fast too
	Matching              // one that finds repeats, and codes the rest byte by byte
	Sorting               // one that sorts by context
	Mixing                // one that mixes models of several contexts
)

// An Encoder writes the chunks of one block. The zero Encoder is ready.
type Encoder struct {
	Streams Streams
	// Cuts has, for each stream, the offsets at which its kind of data changes.
	Cuts [streams][]int

	style       Style
	generations []uint8 // of each chunk so far
	pool        pool
	state

	// Scratch memory, reused from chunk to chunk.
	numbers arena[int64]
	strings arena[string]
	table   table
	buffer  []byte
	inPair  bool // a half is not cut again
	trials  int  // that are under way
}

// state is the part of writing a chunk that a trial must be able to undo.
type state struct {
	cost       float64 // estimated bytes after compression; complete only in a trial
	columns    int     // tags written
	generation uint8
	offers     []offer // columns for later chunks to copy from
}

// Reset starts a new block.
func (e *Encoder) Reset(style Style) {
	e.style, e.generations = style, e.generations[:0]
	for s := range e.Streams {
		e.Streams[s], e.Cuts[s] = e.Streams[s][:0], e.Cuts[s][:0]
	}
	e.pool.reset()
}

// Size returns the bytes written since Reset.
func (e *Encoder) Size() (size int) {
	for _, stream := range e.Streams {
		size += len(stream)
	}
	return size
}

// A Sibling is an earlier chunk of the block that has the same rows of another list.
type Sibling struct {
	List     *List
	Back     int // how many chunks ago
	Relation Relation
}

// Add writes values lo up to hi of l as a chunk, which must keep to [MaxValues]
// and [MaxBytes] and not be empty. The sibling may be zero.
func (e *Encoder) Add(l *List, lo, hi int, sibling Sibling) {
	e.begin(hi - lo)
	s := e.seriesOf(l, lo, hi)
	if sibling.Relation != Unrelated && len(s.entries) > 1 && e.mayReferTo(sibling.Back) {
		e.related(s, e.seriesOf(sibling.List, lo, hi), sibling)
	} else {
		e.column(s)
	}
	e.end()
}

// begin starts a chunk of n values.
func (e *Encoder) begin(n int) {
	e.numbers.reset()
	e.strings.reset()
	e.state = state{offers: e.offers[:0]}
	e.uvarint(n)
}

func (e *Encoder) end() {
	if e.generation < maxGeneration {
		e.pool.admit(len(e.generations), e.offers)
	}
	e.generations = append(e.generations, e.generation)
}

func (e *Encoder) mayReferTo(back int) bool {
	return e.generations[len(e.generations)-back] < maxGeneration
}

// source writes a reference to an earlier chunk.
func (e *Encoder) source(back int) {
	e.generation = max(e.generation, e.generations[len(e.generations)-back]+1)
	e.uvarint(back)
}

func (e *Encoder) tag(tag encoding) {
	e.columns++
	e.uvarint(int(tag))
}

func (e *Encoder) uvarint(x int)  { e.uvarint64(uint64(x)) }
func (e *Encoder) varint(x int64) { e.uvarint64(zigzag(x)) }

func (e *Encoder) uvarint64(x uint64) {
	before := len(e.Streams[Meta])
	e.Streams[Meta] = binary.AppendUvarint(e.Streams[Meta], x)
	e.cost += metaCost * float64(len(e.Streams[Meta])-before)
}

func (e *Encoder) literal(s string) {
	e.uvarint(len(s))
	e.Streams[Text] = append(e.Streams[Text], s...)
	e.cost += float64(len(s))
}

// cut notes that the bytes of a stream from start on are of one kind.
func (e *Encoder) cut(stream, start int) {
	worthwhile := 1024 // bytes that repay tables of their own
	if stream == Text {
		// Sorting gains more from what one text shares with the next.
		if e.style == Sorting {
			return
		}
		worthwhile = 8192
	}
	if end := len(e.Streams[stream]); end-start >= worthwhile {
		e.Cuts[stream] = append(e.Cuts[stream], start, end)
	}
}

// A mark is a point to come back to.
type mark struct {
	state
	sizes, cuts [streams]int
}

func (e *Encoder) mark() mark {
	m := mark{state: e.state}
	for s := range streams {
		m.sizes[s], m.cuts[s] = len(e.Streams[s]), len(e.Cuts[s])
	}
	return m
}

func (e *Encoder) rewind(m mark) {
	e.state = m.state
	for s := range streams {
		e.Streams[s], e.Cuts[s] = e.Streams[s][:m.sizes[s]], e.Cuts[s][:m.cuts[s]]
	}
}

// cheaper writes by first, or by second if that costs less than margin times as much.
func (e *Encoder) cheaper(first, second func(), margin float64) {
	e.trials++
	defer func() { e.trials-- }()
	start, used := e.mark(), e.numbers.used
	first()
	e.numbers.release(used)
	kept := e.saveSince(start)
	e.rewind(start)
	if second(); e.cost-start.cost < margin*(kept.cost-start.cost) {
		return
	}
	e.rewind(start)
	e.state = kept.state
	for s := range streams {
		e.Streams[s], e.Cuts[s] = append(e.Streams[s], kept.bytes[s]...), append(e.Cuts[s], kept.cuts[s]...)
	}
}

// A draft is what was written after some mark.
type draft struct {
	state
	bytes Streams
	cuts  [streams][]int
}

func (e *Encoder) saveSince(m mark) draft {
	d := draft{state: e.state}
	d.offers = slices.Clone(e.offers)
	for s := range streams {
		d.bytes[s], d.cuts[s] = slices.Clone(e.Streams[s][m.sizes[s]:]), slices.Clone(e.Cuts[s][m.cuts[s]:])
	}
	return d
}

// An arena hands out slices that last until its reset.
type arena[T int64 | string] struct {
	slab []T
	used int
}

// take returns n elements, which may hold anything.
func (a *arena[T]) take(n int) []T {
	if a.used+n > len(a.slab) {
		a.slab, a.used = make([]T, 2*max(n, len(a.slab))), 0
	}
	a.used += n
	return a.slab[a.used-n : a.used : a.used]
}

func (a *arena[T]) reset() { a.used = 0 }

// release takes back all that was handed out since used had the given value.
func (a *arena[T]) release(used int) { a.used = used }
