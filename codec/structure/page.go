package structure

import (
	"sort"
	"sync/atomic"
)

const (
	// pageTokens is the least size of a page. Tables for all of a chunk were half the
	// time to read one record, whereas noting where pages end is nearly free.
	pageTokens = 256
	// A table is made for the whole chunk once it has been asked for this often for
	// each page, since a cursor then has to move less.
	requestsPerPage = 4
)

// The counts that are noted at the end of each page.
const (
	opensColumn = iota
	entriesColumn
	firstSlotColumn
)

// pages cuts a chunk into parts that have tables of their own.
type pages struct {
	size     int // in tokens
	columns  int
	ends     []int32 // a row of zeros, and one for each page
	made     []atomic.Pointer[Links]
	requests []atomic.Int32 // by column
}

func newPages(l *Links) *pages {
	size := max(pageTokens, 8*len(l.slots))
	n, columns := (len(l.codes)+size-1)/size, firstSlotColumn+len(l.slots)
	if n < 2 {
		return nil
	}
	l.memory.Add(int64(n * (8 + 4*columns)))
	return &pages{
		size: size, columns: columns, ends: make([]int32, columns, (n+1)*columns),
		made: make([]atomic.Pointer[Links], n), requests: make([]atomic.Int32, columns),
	}
}

func (p *pages) end(sums []int64) {
	for _, sum := range sums {
		p.ends = append(p.ends, int32(sum))
	}
}

// opening returns the page of l, or l itself, in which an instance begins. The
// caller is about to ask it for the table of a column, some number of times.
func (l *Links) opening(ordinal int32, column int32, times int) *Links {
	return l.locate(opensColumn, ordinal-l.opensLo, column, times)
}

// listing is opening for a position of the child list.
func (l *Links) listing(position int64) *Links {
	return l.locate(entriesColumn, int32(position-l.entriesLo), entriesColumn, 1)
}

// mentioning is opening for a child.
func (l *Links) mentioning(slot, ordinal int32, column int32, times int) *Links {
	return l.locate(firstSlotColumn+slot, ordinal-l.slots[slot].lo, column, times)
}

func (l *Links) locate(by, count, column int32, times int) *Links {
	p := l.pages
	if p == nil {
		return l
	}
	most, requests := int32(requestsPerPage*len(p.made)), &p.requests[column]
	if requests.Load() > most || requests.Add(int32(min(times, int(most)+1))) > most {
		return l
	}
	i := sort.Search(len(p.made), func(i int) bool { return p.ends[(i+1)*p.columns+int(by)] > count })
	if page := p.made[i].Load(); page != nil {
		return page
	}
	p.made[i].CompareAndSwap(nil, l.newPage(i))
	return p.made[i].Load()
}

func (l *Links) newPage(i int) *Links {
	p := l.pages
	lo, hi := p.ends[i*p.columns:], p.ends[(i+1)*p.columns:]
	page := &Links{
		outline: l.outline, path: l.path, chunk: l.chunk, whole: l, tokens: l.tokens,
		tokensLo: int32(i * p.size), codes: l.codes[i*p.size : min((i+1)*p.size, len(l.codes))],
		opensLo: l.opensLo + lo[opensColumn], opens: hi[opensColumn] - lo[opensColumn],
		entriesLo: l.entriesLo + int64(lo[entriesColumn]), entries: hi[entriesColumn] - lo[entriesColumn],
		slots: make([]slotLinks, len(l.slots)),
	}
	for slot := range l.slots {
		s, column := &l.slots[slot], firstSlotColumn+slot
		page.slots[slot] = slotLinks{path: s.path, kind: s.kind, lo: s.lo + lo[column], hi: s.lo + hi[column]}
	}
	l.memory.Add(int64(160 + 24*len(l.slots)))
	return page
}
