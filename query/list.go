package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A sequence is nodes that lists are windows of: those spelled out, or if
// that is nil, those of a run.
type sequence struct {
	nodes []structure.Node
	run   run
	// scratch marks a sequence that its relation overwrites on the next call.
	scratch bool
}

func (s *sequence) len() int {
	if s.nodes != nil {
		return len(s.nodes)
	}
	return s.run.len()
}

func (s *sequence) at(i int) structure.Node {
	if s.nodes != nil {
		return s.nodes[i]
	}
	return s.run.node(i)
}

func newScratch() *sequence { return &sequence{scratch: true} }

// hold makes nodes the content of a scratch sequence.
func (s *sequence) hold(nodes []structure.Node) list {
	s.nodes = nodes
	return list{s, 0, len(nodes)}
}

// A list is the nodes that one context node selects, in document order. The
// lists of different context nodes often overlap in one sequence, which is
// what keeps the sibling, following and preceding axes from being quadratic.
type list struct {
	seq    *sequence
	lo, hi int
}

func (l list) len() int                { return l.hi - l.lo }
func (l list) at(i int) structure.Node { return l.seq.at(l.lo + i) }

// touches reports whether two windows of one sequence overlap or meet.
func (l list) touches(other list) bool {
	return l.seq == other.seq && l.lo <= other.hi && other.lo <= l.hi
}

func (l list) appendTo(dst []structure.Node) []structure.Node {
	for i := range l.len() {
		dst = append(dst, l.at(i))
	}
	return dst
}

func (l list) equals(nodes []structure.Node) bool {
	if l.len() != len(nodes) {
		return false
	}
	for i, n := range nodes {
		if l.at(i) != n {
			return false
		}
	}
	return true
}

// A digests keeps something worked out for whole sequences, once going
// through their lists one by one has cost more than that would.
type digests[T any] map[*sequence]*digest[T]

type digest[T any] struct {
	spent int
	value *T
}

// of returns the digest of l's sequence, or nil if l is better gone through.
func (d digests[T]) of(l list, build func(*sequence) *T) *T {
	if l.len() < 2 || l.seq.scratch {
		return nil
	}
	entry := d[l.seq]
	if entry == nil {
		entry = new(digest[T])
		d[l.seq] = entry
	}
	if entry.spent += l.len(); entry.value == nil && entry.spent > 2*l.seq.len() {
		entry.value = build(l.seq)
	}
	return entry.value
}

// collect returns the nodes in the list of any node of ctx.
func (e *fast) collect(rel relation, ctx set) set {
	c := collector{buckets: make(map[structure.PathID]*bucket), windows: make(map[*sequence][]list)}
	for _, r := range ctx {
		for i := range r.len() {
			switch l := rel(r.node(i)); {
			case l.len() == 0:
				e.spend(1)
			case l.seq.scratch || l.len() == 1:
				e.spend(l.len())
				c.addNodes(l)
			default:
				e.spend(1)
				c.addWindow(l)
			}
		}
	}
	return c.finish()
}

// A collector gathers lists into a set, at a cost that does not grow with their overlap.
type collector struct {
	buckets map[structure.PathID]*bucket
	last    *bucket
	windows map[*sequence][]list
	open    list // the latest windows, merged
}

type bucket struct {
	path     structure.PathID
	ordinals []int32
	unsorted bool
}

func (c *collector) addNodes(l list) {
	for i := range l.len() {
		n := l.at(i)
		if c.last == nil || c.last.path != n.Path {
			if c.last = c.buckets[n.Path]; c.last == nil {
				c.last = &bucket{path: n.Path}
				c.buckets[n.Path] = c.last
			}
		}
		c.last.add(n.Ordinal)
	}
}

func (b *bucket) add(ordinal int32) {
	if n := len(b.ordinals); n > 0 && b.ordinals[n-1] == ordinal {
		return
	} else if n == cap(b.ordinals) && b.unsorted {
		slices.Sort(b.ordinals)
		b.ordinals, b.unsorted = slices.Compact(b.ordinals), false
		b.ordinals = slices.Grow(b.ordinals, len(b.ordinals))
	}
	b.unsorted = b.unsorted || len(b.ordinals) > 0 && b.ordinals[len(b.ordinals)-1] > ordinal
	b.ordinals = append(b.ordinals, ordinal)
}

func (c *collector) addWindow(l list) {
	if l.touches(c.open) {
		c.open.lo, c.open.hi = min(c.open.lo, l.lo), max(c.open.hi, l.hi)
		return
	}
	if c.open.seq != nil {
		c.windows[c.open.seq] = append(c.windows[c.open.seq], c.open)
	}
	c.open = l
}

func (c *collector) finish() set {
	c.addWindow(list{})
	var runs []run
	for seq, windows := range c.windows {
		if len(windows) == 1 && seq.nodes == nil {
			runs = append(runs, seq.run.slice(windows[0].lo, windows[0].hi))
			continue
		}
		slices.SortFunc(windows, func(a, b list) int { return cmp.Compare(a.lo, b.lo) })
		done := 0
		for _, l := range windows {
			c.addNodes(list{seq, min(max(l.lo, done), l.hi), l.hi})
			done = max(done, l.hi)
		}
	}
	for _, b := range c.buckets {
		runs = append(runs, sortedRun(b.path, b.ordinals))
	}
	return setOf(runs...)
}
