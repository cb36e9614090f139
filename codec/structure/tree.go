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
	// Values returns the chunk that has the value of n, and its first ordinal. The
	// values of a structure stream are its tokens.
	Values(n Node) (values *column.Values, first int32)
}

// A Tree navigates documents in stored form. It remembers the chunk it last
// read on each path, so it serves one goroutine. The methods that it shares
// with query.Source are specified there.
type Tree struct {
	outline *Outline
	chunks  Chunks
	cursors byPath[cursor]
	windows byPath[windows]
	walk    walk
}

// A window is a table for the ordinals from lo on.
type window[T any] struct {
	lo    int32
	table []T
}

func (w *window[T]) has(ordinal int32) bool { return uint32(ordinal-w.lo) < uint32(len(w.table)) }
func (w *window[T]) at(ordinal int32) T     { return w.table[ordinal-w.lo] }

// A cursor is what a tree remembers of the container of one path.
type cursor struct {
	links            *Links
	values           *column.Values
	valueLo, valueHi int32
	space            bool
	place
}

// windows are the tables that a tree last used for the steps of one path.
type windows struct {
	onePerParent, oneParent bool

	// The path as a child.
	parents, firsts, positions window[int32]
	positionBase               int64
	spaces                     window[int32] // mentions in spaceLinks
	spaceLinks                 *Links

	// The path as a parent.
	starts    window[int32]
	startBase int64
	entries   []Node
	entryBase int64
}

// NewTree returns a tree over the chunks that o describes.
func NewTree(o *Outline, chunks Chunks) *Tree {
	return &Tree{outline: o, chunks: chunks, cursors: newByPath[cursor](o.Summary), windows: newByPath[windows](o.Summary)}
}

// Summary returns the path summary.
func (t *Tree) Summary() *Summary { return t.outline.Summary }

func (t *Tree) cursor(p PathID) *cursor {
	if c := t.cursors.at(p); c != nil {
		return c
	}
	return t.newCursor(p)
}

func (t *Tree) newCursor(p PathID) *cursor {
	return t.cursors.set(p, &cursor{space: t.outline.Paths[p].Kind == Space})
}

func (t *Tree) windowsOf(p PathID) *windows {
	if w := t.windows.at(p); w != nil {
		return w
	}
	return t.newWindows(p)
}

func (t *Tree) newWindows(p PathID) *windows {
	return t.windows.set(p, &windows{onePerParent: t.outline.OnePerParent(p), oneParent: t.hasOneParent(p)})
}

func (t *Tree) hasOneParent(p PathID) bool {
	return p != Root && t.outline.Paths[t.outline.Paths[p].Parent].Count == 1
}

func (t *Tree) links(p PathID, chunk int) *Links {
	c := t.cursor(p)
	if c.links == nil || int(c.links.chunk) != chunk {
		c.links = t.chunks.Links(p, chunk)
	}
	return c.links
}

// mention returns the chunk of the parent's stream that lists n, and n's slot there.
func (t *Tree) mention(n Node) (l *Links, slot int32) {
	l = t.links(t.outline.Paths[n.Path].Parent, int(t.outline.mention(n).chunk))
	return l, l.slotOf(n.Path)
}

// mentioning is mention for a caller that needs the tables of n's slot some number of times.
func (t *Tree) mentioning(n Node, times int) (l *Links, slot, lo int32) {
	l, slot = t.mention(n)
	l = l.mentioning(slot, n.Ordinal, firstSlotColumn+slot, times)
	return l, slot, l.slots[slot].lo
}

// FirstChild counts the instances of child under earlier parents.
func (t *Tree) FirstChild(child PathID, parent int32) int32 {
	if w := t.windows.at(child); w != nil {
		if w.firsts.has(parent) {
			return w.firsts.at(parent)
		}
		if w.onePerParent {
			return parent
		}
	}
	return t.firstChild(child, parent, 1)
}

func (t *Tree) firstChild(child PathID, parent int32, times int) int32 {
	path := &t.outline.Paths[child]
	switch {
	case parent == 0:
		return 0
	case parent == t.outline.Paths[path.Parent].Count:
		return path.Count
	case t.windowsOf(child).onePerParent:
		return parent
	}
	r := t.outline.runIn(child, t.outline.opening(Node{path.Parent, parent}))
	if r.lo == r.hi || t.startsNextChunk(Node{path.Parent, parent}) != nil {
		return r.lo
	}
	l := t.links(path.Parent, int(r.chunk))
	slot := l.slotOf(child)
	l = l.opening(parent, firstSlotColumn+slot, times)
	if firsts := l.firsts(slot); firsts != nil {
		t.windowsOf(child).firsts = window[int32]{l.opensLo, firsts}
		return firsts[parent-l.opensLo]
	}
	before, _ := slices.BinarySearch(l.parents(slot), parent)
	return r.lo + int32(before)
}

// startsNextChunk returns the chunk last read of n's path if n opens right after its
// end, or nil. Finding the end of a chunk's last instance then takes no other block,
// which matters for the short chunks of record groups. It passes over those with pages.
func (t *Tree) startsNextChunk(n Node) *Links {
	c := t.cursors.at(n.Path)
	if c == nil || c.links == nil || len(c.links.codes) == 0 || c.links.opensLo+c.links.opens != n.Ordinal {
		return nil
	}
	if !c.links.tokens[c.links.codes[len(c.links.codes)-1]].closes {
		return nil
	}
	return c.links
}

// FirstChildren appends FirstChild of each of parents to dst.
func (t *Tree) FirstChildren(dst []int32, child PathID, parents []int32) []int32 {
	if t.outline.OnePerParent(child) {
		return append(dst, parents...)
	}
	w := t.windowsOf(child)
	dst = slices.Grow(dst, len(parents))
	for i, parent := range parents {
		if w.firsts.has(parent) {
			dst = append(dst, w.firsts.at(parent))
		} else {
			dst = append(dst, t.firstChild(child, parent, 1+(len(parents)-i)/manyNodes))
		}
	}
	return dst
}

// manyNodes is how many nodes of a list count as one more request for a table.
const manyNodes = 16

// Parent returns the ordinal of n's parent.
func (t *Tree) Parent(n Node) int32 {
	w := t.windowsOf(n.Path)
	switch {
	case w.onePerParent:
		return n.Ordinal
	case w.oneParent:
		return 0
	case !w.parents.has(n.Ordinal):
		t.loadParents(w, n, 1)
	}
	return w.parents.at(n.Ordinal)
}

func (t *Tree) loadParents(w *windows, n Node, times int) {
	l, slot, lo := t.mentioning(n, times)
	w.parents = window[int32]{lo, l.parents(slot)}
}

// Parents appends Parent of each of ordinals to dst.
func (t *Tree) Parents(dst []int32, child PathID, ordinals []int32) []int32 {
	if t.outline.OnePerParent(child) {
		return append(dst, ordinals...)
	}
	if t.hasOneParent(child) {
		return append(dst, make([]int32, len(ordinals))...)
	}
	w := t.windowsOf(child)
	dst = slices.Grow(dst, len(ordinals))
	for i, ordinal := range ordinals {
		if !w.parents.has(ordinal) {
			t.loadParents(w, Node{child, ordinal}, 1+(len(ordinals)-i)/manyNodes)
		}
		dst = append(dst, w.parents.at(ordinal))
	}
	return dst
}

// ChildSpan returns the part of the child list that belongs to n.
func (t *Tree) ChildSpan(n Node) (lo, hi int64) {
	return t.listStart(n), t.listStart(Node{n.Path, n.Ordinal + 1})
}

func (t *Tree) listStart(n Node) int64 {
	w := t.windowsOf(n.Path)
	if !w.starts.has(n.Ordinal) {
		if n.Ordinal == 0 {
			return 0
		}
		if n.Ordinal == t.outline.Paths[n.Path].Count {
			extents := t.outline.stream(n.Path).extents
			return extents[len(extents)-1].entriesHi
		}
		if l := t.startsNextChunk(n); l != nil {
			return l.entriesLo + int64(l.entries)
		}
		l := t.links(n.Path, t.outline.opening(n)).opening(n.Ordinal, entriesColumn, 1)
		w.starts, w.startBase = window[int32]{l.opensLo, l.ordered().starts}, l.entriesLo
	}
	return w.startBase + int64(w.starts.at(n.Ordinal))
}

// ChildAt returns an entry of the child list of path parent.
func (t *Tree) ChildAt(parent PathID, position int64) Node {
	w := t.windowsOf(parent)
	if uint64(position-w.entryBase) >= uint64(len(w.entries)) {
		l := t.links(parent, t.outline.listing(parent, position)).listing(position)
		w.entries, w.entryBase = l.ordered().entries, l.entriesLo
	}
	return w.entries[position-w.entryBase]
}

// Position returns n's place in the child list of its parent path.
func (t *Tree) Position(n Node) int64 {
	w := t.windowsOf(n.Path)
	if !w.positions.has(n.Ordinal) {
		l, slot := t.mention(n)
		l = l.mentioning(slot, n.Ordinal, entriesColumn, 1)
		w.positions, w.positionBase = window[int32]{l.slots[slot].lo, l.ordered().positions[slot]}, l.entriesLo
	}
	return w.positionBase + int64(w.positions.at(n.Ordinal))
}

// Value returns the value of n.
func (t *Tree) Value(n Node) string {
	if !t.cursor(n.Path).space {
		values, first := t.Chunk(n)
		return values.At(int(n.Ordinal - first))
	}
	w := t.windowsOf(n.Path)
	if !w.spaces.has(n.Ordinal) {
		l, slot, lo := t.mentioning(n, 1)
		w.spaces, w.spaceLinks = window[int32]{lo, l.spaces(slot)}, l.whole
	}
	return w.spaceLinks.space(w.spaces.at(n.Ordinal))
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
		l, slot, lo := t.mentioning(n, 1)
		c.values, c.valueLo = l.spaceColumn(slot), lo
	} else {
		c.values, c.valueLo = t.chunks.Values(n)
	}
	c.valueHi = c.valueLo + int32(c.values.Len())
}
