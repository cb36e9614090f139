package structure

import (
	"errors"
	"math"
	"sort"
)

var errOutline = errors.New("structure counts do not fit the path summary")

// An Outline is a summary together with the tallies of all structure chunks:
// enough to find the chunk that has any node.
type Outline struct {
	*Summary
	extents [][]extent // by element path, one for each chunk
	runs    [][]run    // by child path, one for each chunk of the parent that mentions it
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
	n := len(s.Paths)
	o := &Outline{Summary: s, extents: make([][]extent, n), runs: make([][]run, n)}
	// Most paths have one chunk; giving each room for it saves an allocation a path.
	streams := 0
	for p := range s.Paths {
		if s.Paths[p].Kind.HasStructure() {
			streams++
		}
	}
	runs, extents := make([]run, n), make([]extent, streams)
	for p := range o.runs {
		if o.runs[p] = runs[p : p : p+1]; s.Paths[p].Kind.HasStructure() {
			o.extents[p], extents = extents[:0:1], extents[1:]
		}
	}
	return o
}

// AddChunk notes the next chunk of p's structure stream.
func (o *Outline) AddChunk(p PathID, tally Tally) error {
	chunk, next := len(o.extents[p]), extent{tally: tally}
	if chunk > 0 {
		last := &o.extents[p][chunk-1]
		next.opensLo, next.entriesLo = last.opensHi(), last.entriesHi
	}
	if tally.Opens >= math.MaxInt32-next.opensLo {
		return errOutline
	}
	next.entriesHi = next.entriesLo
	children, previous := o.Paths[p].Children, int32(-1)
	for _, s := range tally.Slots {
		if s.Slot <= previous || int(s.Slot) >= len(children) {
			return errOutline
		}
		previous = s.Slot
		id := children[s.Slot]
		child := &o.Paths[id]
		if s.Count <= 0 || s.Count >= math.MaxInt32-child.Count {
			return errOutline
		}
		o.runs[id] = append(o.runs[id], run{int32(chunk), child.Count, child.Count + s.Count})
		child.Count += s.Count
		if !child.Kind.IsSide() {
			next.entriesHi += int64(s.Count)
		}
	}
	o.extents[p] = append(o.extents[p], next)
	if p == Root {
		o.Paths[Root].Count = next.opensHi()
	}
	return nil
}

// Check reports whether every element that a parent lists is there.
func (o *Outline) Check() error {
	for p, extents := range o.extents {
		opens := int32(0)
		if len(extents) > 0 {
			opens = extents[len(extents)-1].opensHi()
		}
		if o.Paths[p].Kind.HasStructure() && opens != o.Paths[p].Count {
			return errOutline
		}
	}
	return nil
}

// opening returns the chunk in which n begins.
func (o *Outline) opening(n Node) int {
	extents := o.extents[n.Path]
	return sort.Search(len(extents), func(i int) bool { return extents[i].opensHi() > n.Ordinal })
}

// listing returns the chunk of p that has a position of the child list.
func (o *Outline) listing(p PathID, position int64) int {
	extents := o.extents[p]
	return sort.Search(len(extents), func(i int) bool { return extents[i].entriesHi > position })
}

// mention returns the run that has n.
func (o *Outline) mention(n Node) run {
	runs := o.runs[n.Path]
	return runs[sort.Search(len(runs), func(i int) bool { return runs[i].hi > n.Ordinal })]
}

// runIn returns the part of child in a chunk of its parent, which may be empty.
func (o *Outline) runIn(child PathID, chunk int) run {
	runs := o.runs[child]
	i := sort.Search(len(runs), func(i int) bool { return int(runs[i].chunk) >= chunk })
	switch {
	case i == len(runs):
		return run{int32(chunk), o.Paths[child].Count, o.Paths[child].Count}
	case int(runs[i].chunk) > chunk:
		return run{int32(chunk), runs[i].lo, runs[i].lo}
	}
	return runs[i]
}
