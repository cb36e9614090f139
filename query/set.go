package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A set is a node-set: at most one run for each path, by PathID, none empty.
type set []run

// setOf takes runs in any order, and reuses their slice.
func setOf(runs ...run) set {
	runs = slices.DeleteFunc(runs, func(r run) bool { return r.lo == r.hi })
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.path, b.path) })
	s := runs[:0]
	for i, j := 0, 0; i < len(runs); i = j {
		for j < len(runs) && runs[j].path == runs[i].path {
			j++
		}
		if j-i == 1 {
			s = append(s, runs[i])
		} else {
			s = append(s, unite(runs[i:j]))
		}
	}
	return s
}

func union(sets ...set) set { return setOf(slices.Concat(sets...)...) }

func (s set) len() int {
	n := 0
	for i := range s {
		n += s[i].len()
	}
	return n
}

// isSingle reports whether s is one node.
func (s set) isSingle() bool { return len(s) == 1 && s[0].len() == 1 }

// isDocuments reports whether s has document nodes and no others.
func (s set) isDocuments() bool { return len(s) == 1 && s[0].path == structure.Root }

// index returns the place of the run of path p, or -1.
func (s set) index(p structure.PathID) int {
	lo, hi := 0, len(s)
	for lo < hi {
		switch mid := int(uint(lo+hi) >> 1); {
		case s[mid].path == p:
			return mid
		case s[mid].path < p:
			lo = mid + 1
		default:
			hi = mid
		}
	}
	return -1
}

func (s set) hasPath(p structure.PathID) bool { return s.index(p) >= 0 }

// on returns the run of path p, which may be empty.
func (s set) on(p structure.PathID) run {
	if i := s.index(p); i >= 0 {
		return s[i]
	}
	return run{path: p}
}

// narrow replaces each run by a part of it.
func (s set) narrow(part func(run) run) set {
	var parts set
	for _, r := range s {
		if r = part(r); r.len() > 0 {
			parts = append(parts, r)
		}
	}
	return parts
}

// only keeps the runs of wanted paths.
func (s set) only(wanted func(structure.PathID) bool) set {
	return slices.DeleteFunc(slices.Clone(s), func(r run) bool { return !wanted(r.path) })
}

func (s set) intersect(other set) set {
	return s.narrow(func(r run) run { return r.intersect(other.on(r.path)) })
}

// without takes away some of s's own members.
func (s set) without(part set) set {
	return s.narrow(func(r run) run { return r.without(part.on(r.path)) })
}

// A finder locates nodes in a set, quickest if they come in ascending order.
type finder struct {
	set  set
	rank int
}

// find returns the index of n's run and n's index within it.
func (f *finder) find(n structure.Node) (index, rank int, ok bool) {
	if index = f.set.index(n.Path); index < 0 {
		return 0, 0, false
	}
	r := &f.set[index]
	f.rank = r.rank(n.Ordinal, f.rank)
	return index, f.rank, f.rank < r.len() && r.at(f.rank) == n.Ordinal
}

func (f *finder) has(n structure.Node) bool {
	_, _, ok := f.find(n)
	return ok
}

// A table holds something for each node of a set.
type table[T any] struct {
	finder
	rows [][]T // by run
}

func newTable[T any](s set) *table[T] {
	t, room := &table[T]{finder{set: s}, make([][]T, len(s))}, make([]T, s.len())
	for i := range s {
		t.rows[i], room = room[:s[i].len()], room[s[i].len():]
	}
	return t
}

// of returns the entry of a member.
func (t *table[T]) of(n structure.Node) *T {
	index, rank, _ := t.find(n)
	return &t.rows[index][rank]
}
