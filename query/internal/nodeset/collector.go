package nodeset

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A Collector gathers lists into a set, at a cost that does not grow with their overlap.
type Collector struct {
	buckets map[structure.PathID]*bucket
	last    *bucket
	windows map[*Sequence][]List
	open    List // the latest windows, merged
}

// NewCollector returns an empty collector.
func NewCollector() *Collector {
	return &Collector{buckets: make(map[structure.PathID]*bucket), windows: make(map[*Sequence][]List)}
}

type bucket struct {
	path     structure.PathID
	ordinals []int32
	unsorted bool
}

// AddNodes adds the members of l one by one.
func (c *Collector) AddNodes(l List) {
	for i := range l.Len() {
		n := l.At(i)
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

// AddWindow adds l as a whole, joined with the last window if they touch.
func (c *Collector) AddWindow(l List) {
	if l.Touches(c.open) {
		c.open.Lo, c.open.Hi = min(c.open.Lo, l.Lo), max(c.open.Hi, l.Hi)
		return
	}
	if c.open.Seq != nil {
		c.windows[c.open.Seq] = append(c.windows[c.open.Seq], c.open)
	}
	c.open = l
}

// Finish returns all that was added.
func (c *Collector) Finish() Set {
	c.AddWindow(List{})
	var runs []Run
	for seq, windows := range c.windows {
		if len(windows) == 1 && seq.Nodes == nil {
			runs = append(runs, seq.Run.Slice(windows[0].Lo, windows[0].Hi))
			continue
		}
		slices.SortFunc(windows, func(a, b List) int { return cmp.Compare(a.Lo, b.Lo) })
		done := 0
		for _, l := range windows {
			c.AddNodes(List{seq, min(max(l.Lo, done), l.Hi), l.Hi})
			done = max(done, l.Hi)
		}
	}
	for _, b := range c.buckets {
		runs = append(runs, SortedRun(b.path, b.ordinals))
	}
	return Of(runs...)
}
