package volume

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/codec/structure"
)

// A container lists the chunks of one path. A layout for a workload has thousands,
// and a query reads few, so each is made when it is first asked for.
type container struct {
	ends []int32 // the values, or tokens, up to the end of each
	made []atomic.Pointer[Chunk]

	listed sync.Once
	all    []*Chunk
}

func (x *Index) container(p structure.PathID) *container {
	kept := &x.containers[p]
	if c := kept.Load(); c != nil {
		return c
	}
	n, end := x.CountChunks(p), int32(0)
	c := &container{ends: make([]int32, 0, n), made: make([]atomic.Pointer[Chunk], n)}
	for i := range x.directories {
		d := &x.directories[i]
		for _, entry := range d.entriesOf(p) {
			end += d.entries[entry].count
			c.ends = append(c.ends, end)
		}
	}
	kept.CompareAndSwap(nil, c)
	return kept.Load()
}

// CountChunks returns how many the container of p has.
func (x *Index) CountChunks(p structure.PathID) (n int) {
	for i := range x.directories {
		n += len(x.directories[i].entriesOf(p))
	}
	return n
}

// chunk returns one of the container of p, always at the same address.
func (x *Index) chunk(p structure.PathID, number int) *Chunk {
	list := x.container(p)
	kept := &list.made[number]
	if c := kept.Load(); c != nil {
		return c
	}
	segment, rank := 0, number
	for ; rank >= len(x.directories[segment].entriesOf(p)); segment++ {
		rank -= len(x.directories[segment].entriesOf(p))
	}
	c, d := new(Chunk), &x.directories[segment]
	d.describe(c, d.entriesOf(p)[rank])
	c.First = list.ends[number] - c.Count
	kept.CompareAndSwap(nil, c)
	return kept.Load()
}

// Chunks returns those of p's container, in order.
func (x *Index) Chunks(p structure.PathID) []*Chunk {
	list := x.container(p)
	list.listed.Do(func() {
		list.all = make([]*Chunk, len(list.made))
		for i := range list.all {
			list.all[i] = x.chunk(p, i)
		}
	})
	return list.all
}

// holding returns the chunk that has the value of n.
func (x *Index) holding(n structure.Node) *Chunk {
	number, _ := slices.BinarySearch(x.container(n.Path).ends, n.Ordinal+1)
	return x.chunk(n.Path, number)
}

// between yields the chunks of p that have any of the values from lo up to hi.
func (x *Index) between(p structure.PathID, lo, hi int32) iter.Seq[*Chunk] {
	return func(yield func(*Chunk) bool) {
		ends := x.container(p).ends
		i, _ := slices.BinarySearch(ends, lo+1)
		for more := lo < hi; more && i < len(ends); i++ {
			more = yield(x.chunk(p, i)) && ends[i] < hi
		}
	}
}

// firstChunk returns that of a block, or nil if it has none.
func (x *Index) firstChunk(b *Block) *Chunk {
	if b.entries == 0 {
		return nil
	}
	d := &x.directories[b.Segment]
	p := d.entries[b.firstEntry].path
	number, _ := slices.BinarySearch(d.entriesOf(p), b.firstEntry)
	for i := range b.Segment {
		number += len(x.directories[i].entriesOf(p))
	}
	return x.chunk(p, number)
}
