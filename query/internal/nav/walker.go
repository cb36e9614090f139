package nav

import (
	"maps"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// A Walker merges the runs of a set into the source's document order, lazily
// and with memory only for each path. It walks the tree of the set's paths,
// comparing positions only where two of them meet under one node.
type Walker struct {
	*Navigator
	set     nodeset.Set
	top, at *branch
	// kept is the depth down to which the last stretch has the same ancestors as
	// the one before it, or as that one's node. It is -1 in a new document.
	kept int32
}

// A Stretch is consecutive members of one run with no other node of the set between them.
type Stretch struct {
	Index    int32 // of the run
	From, To int32
	Doc      int32
}

// A branch is a path of the set, one where the ways to two of them part, or Root.
type branch struct {
	walker   *Walker
	path     structure.PathID
	index    int // of its run, or -1
	next     int // in that run
	up       *branch
	via      structure.PathID // the child of up.path that leads here
	inTag    bool             // via is an attribute
	kids     branchHeap       // those with nodes left
	instance int32            // the first with nodes left at or below it
	parent   int32            // the instance of up that holds that one
	position int64            // of via's instance under parent, or -1 until needed
}

const exhausted = math.MaxInt32

// NewWalker returns a walker at the first node of s.
func (e *Navigator) NewWalker(s nodeset.Set) *Walker {
	w := &Walker{Navigator: e, set: s}
	branches := w.branches()
	for _, p := range slices.Backward(slices.Sorted(maps.Keys(branches))) {
		b := branches[p]
		for i := len(b.kids)/2 - 1; i >= 0; i-- {
			b.kids.sink(i)
		}
		if p == structure.Root {
			break
		}
		for b.via = p; branches[e.Path(b.via).Parent] == nil; {
			b.via = e.Path(b.via).Parent
		}
		b.up, b.inTag = branches[e.Path(b.via).Parent], !e.IsChild(b.via)
		b.up.kids = append(b.up.kids, b)
		w.settle(b)
	}
	w.top = branches[structure.Root]
	w.settle(w.top)
	return w
}

func (w *Walker) branches() map[structure.PathID]*branch {
	branches := make(map[structure.PathID]*branch, len(w.set)+1)
	add := func(p structure.PathID) {
		if branches[p] == nil {
			branches[p] = &branch{walker: w, path: p, index: w.set.Index(p)}
		}
	}
	add(structure.Root)
	passed := map[structure.PathID]bool{structure.Root: true}
	for _, r := range w.set {
		add(r.Path)
		p := r.Path
		for ; !passed[p]; p = w.Path(p).Parent {
			passed[p] = true
		}
		add(p)
	}
	return branches
}

// head returns the next ordinal of b's own run.
func (w *Walker) head(b *branch) int32 {
	if b.index < 0 || b.next == w.set[b.index].Len() {
		return exhausted
	}
	return w.set[b.index].At(b.next)
}

// settle moves b on to its next instance, and reports whether there is one.
func (w *Walker) settle(b *branch) bool {
	if b.instance = w.head(b); len(b.kids) > 0 {
		b.instance = min(b.instance, b.kids[0].parent)
	}
	if b.instance != exhausted && b.up != nil {
		w.Spend(int(w.Path(b.path).Depth - w.Path(b.via).Depth))
		b.parent, b.position = w.AncestorOn(structure.Node{Path: b.path, Ordinal: b.instance}, b.up.path), -1
	}
	return b.instance != exhausted
}

// Next returns the next stretch in document order, if there is one.
func (w *Walker) Next() (Stretch, bool) {
	b := w.at
	if b == nil {
		b, w.kept = w.top, -1
	} else {
		w.kept = w.Path(b.path).Depth
	}
	for w.top.instance != exhausted {
		switch w.Spend(0); {
		case w.head(b) == b.instance:
			w.at = b
			return w.take(b), true
		case len(b.kids) > 0 && b.kids[0].parent == b.instance:
			b = b.kids[0]
		case b == w.top:
			w.settle(b)
			w.kept = -1
		default:
			if w.settle(b) {
				b.up.kids.sink(0)
			} else {
				b.up.kids.pop()
			}
			b = b.up
			w.kept = min(w.kept, w.Path(b.path).Depth)
		}
	}
	return Stretch{}, false
}

// take returns b's next node, and with it all its fellows under the same
// instance of b.up if no other branch has anything there.
func (w *Walker) take(b *branch) Stretch {
	r, from := &w.set[b.index], b.next
	b.next++
	if len(b.kids) == 0 && b.up != nil && b.next < r.Len() && b.up.kids.alone() {
		b.next = r.Rank(w.firstBelow(b.path, b.up.path, b.parent+1), b.next)
	}
	return Stretch{int32(b.index), int32(from), int32(b.next), w.top.instance}
}

func (b *branch) place() int64 {
	if w := b.walker; b.position < 0 {
		ordinal := w.AncestorOn(structure.Node{Path: b.path, Ordinal: b.instance}, b.via)
		b.position = w.Src.Position(structure.Node{Path: b.via, Ordinal: ordinal})
	}
	return b.position
}

// A branchHeap has the branch that comes first in document order on top.
type branchHeap []*branch

// alone reports whether the top is the only branch left under its parent.
func (h *branchHeap) alone() bool {
	b := *h
	return (len(b) < 2 || b[1].parent != b[0].parent) && (len(b) < 3 || b[2].parent != b[0].parent)
}

// before reports whether the next node below b comes before that below a sibling.
func (b *branch) before(other *branch) bool {
	switch {
	case b.parent != other.parent:
		return b.parent < other.parent
	case b.inTag != other.inTag:
		return b.inTag // attributes come first, which takes no reading
	}
	return b.place() < other.place()
}

// sink restores the heap after entry i has moved on.
func (h branchHeap) sink(i int) {
	for b := h[i]; ; {
		least := 2*i + 1
		if least+1 < len(h) && h[least+1].before(h[least]) {
			least++
		}
		if least >= len(h) || !h[least].before(b) {
			h[i] = b
			return
		}
		h[i], i = h[least], least
	}
}

func (h *branchHeap) pop() {
	last := len(*h) - 1
	if (*h)[0], *h = (*h)[last], (*h)[:last]; last > 0 {
		h.sink(0)
	}
}
