package structure

import (
	"slices"

	"github.com/xcask/xcask/codec/column"
)

// Chunks hands out decoded chunks. Its methods panic with an error when a
// block cannot be read, and [Tree] lets such panics pass.
type Chunks interface {
	// Links returns a chunk of the structure stream of p.
	Links(p PathID, chunk int) *Links
	// Values returns the chunk that has the value of n, and its first ordinal.
	Values(n Node) (values *column.Values, first int32)
}

// A Tree navigates documents in stored form. It remembers the chunk it last
// read on each path, so it serves one goroutine. The methods that it shares
// with query.Source are specified there.
type Tree struct {
	outline *Outline
	chunks  Chunks
	cursors []*cursor
	walk    walk
}

// A window is a table for the ordinals from lo on.
type window[T any] struct {
	lo    int32
	table []T
}

func (w *window[T]) has(ordinal int32) bool { return uint32(ordinal-w.lo) < uint32(len(w.table)) }
func (w *window[T]) at(ordinal int32) T     { return w.table[ordinal-w.lo] }

// A cursor is what a tree remembers of one path.
type cursor struct {
	onePerParent, oneParent, space bool

	// The path as a child.
	parents, firsts, positions window[int32]
	positionBase               int64
	spaces                     window[*string]

	// The path as a parent.
	links     *Links
	starts    window[int32]
	startBase int64
	entries   []Node
	entryBase int64

	values           *column.Values
	valueLo, valueHi int32

	place
}

// NewTree returns a tree over the chunks that o describes.
func NewTree(o *Outline, chunks Chunks) *Tree {
	return &Tree{outline: o, chunks: chunks, cursors: make([]*cursor, len(o.Paths))}
}

// Summary returns the path summary.
func (t *Tree) Summary() *Summary { return t.outline.Summary }

func (t *Tree) cursor(p PathID) *cursor {
	if c := t.cursors[p]; c != nil {
		return c
	}
	return t.newCursor(p)
}

func (t *Tree) newCursor(p PathID) *cursor {
	path := &t.outline.Paths[p]
	t.cursors[p] = &cursor{
		onePerParent: t.outline.OnePerParent(p),
		oneParent:    p != Root && t.outline.Paths[path.Parent].Count == 1,
		space:        path.Kind == Space,
	}
	return t.cursors[p]
}

func (t *Tree) links(p PathID, chunk int) *Links {
	c := t.cursor(p)
	if c.links == nil || c.links.chunk != chunk {
		c.links = t.chunks.Links(p, chunk)
	}
	return c.links
}

// mention returns the chunk of the parent's stream that lists n, and n's slot there.
func (t *Tree) mention(n Node) (l *Links, slot, lo int32) {
	r := t.outline.mention(n)
	l = t.links(t.outline.Paths[n.Path].Parent, int(r.chunk))
	return l, l.slotOf(n.Path), r.lo
}

// FirstChild counts the instances of child under earlier parents.
func (t *Tree) FirstChild(child PathID, parent int32) int32 {
	c := t.cursor(child)
	if c.firsts.has(parent) {
		return c.firsts.at(parent)
	}
	if c.onePerParent || parent == 0 {
		return parent
	}
	path := &t.outline.Paths[child]
	if parent == t.outline.Paths[path.Parent].Count {
		return path.Count
	}
	r := t.outline.runIn(child, t.outline.opening(Node{path.Parent, parent}))
	if r.lo == r.hi {
		return r.lo
	}
	l := t.links(path.Parent, int(r.chunk))
	slot := l.slotOf(child)
	if firsts := l.firsts(slot); firsts != nil {
		c.firsts = window[int32]{l.opensLo, firsts}
		return c.firsts.at(parent)
	}
	before, _ := slices.BinarySearch(l.parents(slot), parent)
	return r.lo + int32(before)
}

// FirstChildren appends FirstChild of each of parents to dst.
func (t *Tree) FirstChildren(dst []int32, child PathID, parents []int32) []int32 {
	c := t.cursor(child)
	if c.onePerParent {
		return append(dst, parents...)
	}
	dst = slices.Grow(dst, len(parents))
	for _, parent := range parents {
		if c.firsts.has(parent) {
			dst = append(dst, c.firsts.at(parent))
		} else {
			dst = append(dst, t.FirstChild(child, parent))
		}
	}
	return dst
}

// Parent returns the ordinal of n's parent.
func (t *Tree) Parent(n Node) int32 {
	c := t.cursor(n.Path)
	switch {
	case c.onePerParent:
		return n.Ordinal
	case c.oneParent:
		return 0
	case !c.parents.has(n.Ordinal):
		l, slot, lo := t.mention(n)
		c.parents = window[int32]{lo, l.parents(slot)}
	}
	return c.parents.at(n.Ordinal)
}

// Parents appends Parent of each of ordinals to dst.
func (t *Tree) Parents(dst []int32, child PathID, ordinals []int32) []int32 {
	c := t.cursor(child)
	if c.onePerParent {
		return append(dst, ordinals...)
	}
	dst = slices.Grow(dst, len(ordinals))
	for _, ordinal := range ordinals {
		if c.parents.has(ordinal) {
			dst = append(dst, c.parents.at(ordinal))
		} else {
			dst = append(dst, t.Parent(Node{child, ordinal}))
		}
	}
	return dst
}

// ChildSpan returns the part of the child list that belongs to n.
func (t *Tree) ChildSpan(n Node) (lo, hi int64) {
	return t.listStart(n), t.listStart(Node{n.Path, n.Ordinal + 1})
}

func (t *Tree) listStart(n Node) int64 {
	c := t.cursor(n.Path)
	if !c.starts.has(n.Ordinal) {
		if n.Ordinal == 0 {
			return 0
		}
		if extents := t.outline.extents[n.Path]; n.Ordinal == t.outline.Paths[n.Path].Count {
			return extents[len(extents)-1].entriesHi
		}
		l := t.links(n.Path, t.outline.opening(n))
		c.starts, c.startBase = window[int32]{l.opensLo, l.ordered().starts}, l.entriesLo
	}
	return c.startBase + int64(c.starts.at(n.Ordinal))
}

// ChildAt returns an entry of the child list of path parent.
func (t *Tree) ChildAt(parent PathID, position int64) Node {
	c := t.cursor(parent)
	if uint64(position-c.entryBase) >= uint64(len(c.entries)) {
		l := t.links(parent, t.outline.listing(parent, position))
		c.entries, c.entryBase = l.ordered().entries, l.entriesLo
	}
	return c.entries[position-c.entryBase]
}

// Position returns n's place in the child list of its parent path.
func (t *Tree) Position(n Node) int64 {
	c := t.cursor(n.Path)
	if !c.positions.has(n.Ordinal) {
		l, slot, lo := t.mention(n)
		c.positions, c.positionBase = window[int32]{lo, l.ordered().positions[slot]}, l.entriesLo
	}
	return c.positionBase + int64(c.positions.at(n.Ordinal))
}

// Value returns the value of n.
func (t *Tree) Value(n Node) string {
	c := t.cursor(n.Path)
	if !c.space {
		values, first := t.Chunk(n)
		return values.At(int(n.Ordinal - first))
	}
	if !c.spaces.has(n.Ordinal) {
		l, slot, lo := t.mention(n)
		c.spaces = window[*string]{lo, l.spaces(slot)}
	}
	return *c.spaces.at(n.Ordinal)
}

// Chunk returns the run of values that has n's, and the ordinal of its first.
func (t *Tree) Chunk(n Node) (values *column.Values, first int32) {
	c := t.cursor(n.Path)
	if n.Ordinal < c.valueLo || n.Ordinal >= c.valueHi {
		t.loadChunk(c, n)
	}
	return c.values, c.valueLo
}

func (t *Tree) loadChunk(c *cursor, n Node) {
	if c.space {
		l, slot, lo := t.mention(n)
		c.values, c.valueLo = l.spaceColumn(slot), lo
	} else {
		c.values, c.valueLo = t.chunks.Values(n)
	}
	c.valueHi = c.valueLo + int32(c.values.Len())
}
