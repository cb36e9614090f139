package structure

import (
	"errors"
	"math"
	"sort"
	"sync/atomic"
)

var errOutline = errors.New("structure counts do not fit the path summary")

// An Outline is a summary together with the tallies of all structure chunks:
// enough to find the chunk that has any node.
type Outline struct {
	*Summary
	tallies func(PathID) []Tally
	added   [][]Tally // by path, where AddChunk brings them
	opens   []int32   // likewise
	streams []atomic.Pointer[streamOutline]
}

// A streamOutline places the chunks of one structure stream. It is made when first needed.
type streamOutline struct {
	extents []extent // one for each chunk
	runs    []run    // slot by slot, one for each chunk that mentions it
	starts  []int32  // of each slot's runs, and their end
}

// An extent places a chunk within its stream.
type extent struct {
	tally     Tally
	opensLo   int32 // instances that began before
	entriesLo int64 // the chunk's part of the child list
	entriesHi int64
}

func (e *extent) opensHi() int32 { return e.opensLo + e.tally.Opens }

// A run is the ordinals of a path that one chunk of its parent mentions.
type run struct{ chunk, lo, hi int32 }

// NewOutline starts an outline. The counts of s must be zero: AddChunk sums them.
func NewOutline(s *Summary) *Outline {
	o := OutlineOf(s, nil)
	o.added, o.opens = make([][]Tally, len(s.Paths)), make([]int32, len(s.Paths))
	o.tallies = func(p PathID) []Tally { return o.added[p] }
	return o
}

// OutlineOf returns a finished outline, which asks for the tallies of a stream only
// when that is first read. They must add up to the counts of s.
func OutlineOf(s *Summary, tallies func(PathID) []Tally) *Outline {
	return &Outline{Summary: s, tallies: tallies, streams: make([]atomic.Pointer[streamOutline], len(s.Paths))}
}

// AddChunk notes the next chunk of p's structure stream, in an outline from [NewOutline].
func (o *Outline) AddChunk(p PathID, tally Tally) error {
	if tally.Opens >= math.MaxInt32-o.opens[p] {
		return errOutline
	}
	children, previous := o.Paths[p].Children, int32(-1)
	for _, s := range tally.Slots {
		if s.Slot <= previous || int(s.Slot) >= len(children) {
			return errOutline
		}
		child := &o.Paths[children[s.Slot]]
		if s.Count <= 0 || s.Count >= math.MaxInt32-child.Count {
			return errOutline
		}
		previous, child.Count = s.Slot, child.Count+s.Count
	}
	o.added[p], o.opens[p] = append(o.added[p], tally), o.opens[p]+tally.Opens
	o.streams[p].Store(nil)
	o.Paths[Root].Count = o.opens[Root]
	return nil
}

// Check reports whether every element that a parent lists is there.
func (o *Outline) Check() error {
	for p, opens := range o.opens {
		if o.Paths[p].Kind.HasStructure() && opens != o.Paths[p].Count {
			return errOutline
		}
	}
	return nil
}

func (o *Outline) stream(p PathID) *streamOutline {
	s := o.streams[p].Load()
	if s == nil {
		s = o.newStream(p)
		o.streams[p].Store(s)
	}
	return s
}

func (o *Outline) newStream(p PathID) *streamOutline {
	tallies, children := o.tallies(p), o.Paths[p].Children
	s := &streamOutline{extents: make([]extent, len(tallies)), starts: make([]int32, len(children)+2)}
	for _, tally := range tallies {
		for _, mentioned := range tally.Slots {
			s.starts[mentioned.Slot+2]++
		}
	}
	for i := 2; i < len(s.starts); i++ {
		s.starts[i] += s.starts[i-1]
	}
	s.runs = make([]run, s.starts[len(children)+1])
	var few [32]int32
	counts, at := append(few[:0], make([]int32, len(children))...), extent{}
	for chunk, tally := range tallies {
		at = extent{tally, at.opensHi(), at.entriesHi, at.entriesHi}
		for _, m := range tally.Slots {
			// Filling a slot's runs moves the start of the next to where it belongs.
			s.runs[s.starts[m.Slot+1]] = run{int32(chunk), counts[m.Slot], counts[m.Slot] + m.Count}
			s.starts[m.Slot+1]++
			if counts[m.Slot] += m.Count; !o.Paths[children[m.Slot]].Kind.IsSide() {
				at.entriesHi += int64(m.Count)
			}
		}
		s.extents[chunk] = at
	}
	return s
}

func (o *Outline) runs(child PathID) []run {
	path := &o.Paths[child]
	s := o.stream(path.Parent)
	return s.runs[s.starts[path.Slot]:s.starts[path.Slot+1]]
}

// opening returns the chunk in which n begins.
func (o *Outline) opening(n Node) int {
	extents := o.stream(n.Path).extents
	return sort.Search(len(extents), func(i int) bool { return extents[i].opensHi() > n.Ordinal })
}

// listing returns the chunk of p that has a position of the child list.
func (o *Outline) listing(p PathID, position int64) int {
	extents := o.stream(p).extents
	return sort.Search(len(extents), func(i int) bool { return extents[i].entriesHi > position })
}

// mention returns the run that has n.
func (o *Outline) mention(n Node) run {
	runs := o.runs(n.Path)
	return runs[sort.Search(len(runs), func(i int) bool { return runs[i].hi > n.Ordinal })]
}

// runIn returns the part of child in a chunk of its parent, which may be empty.
func (o *Outline) runIn(child PathID, chunk int) run {
	runs := o.runs(child)
	i := sort.Search(len(runs), func(i int) bool { return int(runs[i].chunk) >= chunk })
	switch {
	case i == len(runs):
		return run{int32(chunk), o.Paths[child].Count, o.Paths[child].Count}
	case int(runs[i].chunk) > chunk:
		return run{int32(chunk), runs[i].lo, runs[i].lo}
	}
	return runs[i]
}
