package nodeset

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A Set is a node-set: at most one run for each path, by PathID, none empty.
type Set []Run

// Of takes runs in any order, and reuses their slice.
func Of(runs ...Run) Set {
	runs = slices.DeleteFunc(runs, func(r Run) bool { return r.Lo == r.Hi })
	slices.SortFunc(runs, func(a, b Run) int { return cmp.Compare(a.Path, b.Path) })
	s := runs[:0]
	for i, j := 0, 0; i < len(runs); i = j {
		for j < len(runs) && runs[j].Path == runs[i].Path {
			j++
		}
		if j-i == 1 {
			s = append(s, runs[i])
		} else {
			s = append(s, Unite(runs[i:j]))
		}
	}
	return s
}

// Union returns the nodes of any of the sets.
func Union(sets ...Set) Set { return Of(slices.Concat(sets...)...) }

// Len returns the number of nodes.
func (s Set) Len() int {
	n := 0
	for i := range s {
		n += s[i].Len()
	}
	return n
}

// IsSingle reports whether s is one node.
func (s Set) IsSingle() bool { return len(s) == 1 && s[0].Len() == 1 }

// IsDocuments reports whether s has document nodes and no others.
func (s Set) IsDocuments() bool { return len(s) == 1 && s[0].Path == structure.Root }

// Index returns the place of the run of path p, or -1.
func (s Set) Index(p structure.PathID) int {
	lo, hi := 0, len(s)
	for lo < hi {
		switch mid := int(uint(lo+hi) >> 1); {
		case s[mid].Path == p:
			return mid
		case s[mid].Path < p:
			lo = mid + 1
		default:
			hi = mid
		}
	}
	return -1
}

// HasPath reports whether s has nodes of path p.
func (s Set) HasPath(p structure.PathID) bool { return s.Index(p) >= 0 }

// On returns the run of path p, which may be empty.
func (s Set) On(p structure.PathID) Run {
	if i := s.Index(p); i >= 0 {
		return s[i]
	}
	return Run{Path: p}
}

// manyRuns is where growing a set by small steps begins to cost.
const manyRuns = 256

// Narrow replaces each run by a part of it.
func (s Set) Narrow(part func(Run) Run) Set {
	var parts Set
	for i, r := range s {
		if r = part(r); r.Len() > 0 {
			if len(parts) == manyRuns { // most will pass, so grow only once
				parts = slices.Grow(parts, len(s)-i)
			}
			parts = append(parts, r)
		}
	}
	return parts
}

// Only keeps the runs of wanted paths.
func (s Set) Only(wanted func(structure.PathID) bool) Set {
	return slices.DeleteFunc(slices.Clone(s), func(r Run) bool { return !wanted(r.Path) })
}

// Intersect returns the nodes that are in both sets.
func (s Set) Intersect(other Set) Set {
	return s.Narrow(func(r Run) Run { return r.Intersect(other.On(r.Path)) })
}

// Without takes away some of s's own members.
func (s Set) Without(part Set) Set {
	return s.Narrow(func(r Run) Run { return r.Without(part.On(r.Path)) })
}

// A Finder locates nodes in a set, quickest if they come in ascending order.
type Finder struct {
	Set  Set
	rank int
}

// Find returns the index of n's run and n's index within it.
func (f *Finder) Find(n structure.Node) (index, rank int, ok bool) {
	if index = f.Set.Index(n.Path); index < 0 {
		return 0, 0, false
	}
	r := &f.Set[index]
	f.rank = r.Rank(n.Ordinal, f.rank)
	return index, f.rank, f.rank < r.Len() && r.At(f.rank) == n.Ordinal
}

// Has reports whether n is in the set.
func (f *Finder) Has(n structure.Node) bool {
	_, _, ok := f.Find(n)
	return ok
}

// A Table holds something for each node of a set.
type Table[T any] struct {
	Finder
	Rows [][]T // by run
}

// NewTable returns a table of zero values.
func NewTable[T any](s Set) *Table[T] {
	t, room := &Table[T]{Finder{Set: s}, make([][]T, len(s))}, make([]T, s.Len())
	for i := range s {
		t.Rows[i], room = room[:s[i].Len()], room[s[i].Len():]
	}
	return t
}

// Of returns the entry of a member.
func (t *Table[T]) Of(n structure.Node) *T {
	index, rank, _ := t.Find(n)
	return &t.Rows[index][rank]
}

// Anywhere is a context for expressions that never look at theirs.
func Anywhere() Set { return Set{Single(structure.Node{})} }

// Heads keeps the first k nodes of each run, and so the first k of all.
func Heads(s Set, k int) Set {
	return s.Narrow(func(r Run) Run { return r.Slice(0, min(k, r.Len())) })
}

// Tails keeps the last k nodes of each run, and so the last k of all.
func Tails(s Set, k int) Set {
	return s.Narrow(func(r Run) Run { return r.Slice(max(r.Len()-k, 0), r.Len()) })
}

// Paths returns the paths that s has nodes on, in ascending order.
func (s Set) Paths() []structure.PathID {
	paths := make([]structure.PathID, len(s))
	for i := range s {
		paths[i] = s[i].Path
	}
	return paths
}
