package structure

import (
	"sort"
	"sync/atomic"

	"github.com/xcask/xcask/codec/column"
)

const (
	// pageTokens is the least size of a page. Tables for all of a chunk were half the
	// time to read one record, whereas noting where pages end is nearly free.
	pageTokens = 128
	// A table is made for the whole chunk once it has been asked for this often for
	// each page, since a cursor then has to move less.
	requestsPerPage, freeRequests = 4, 64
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
	codes    column.Codes
	allCodes lazy[[]uint32]
	ends     []int32 // a row of zeros, and one for each page
	made     []atomic.Pointer[Links]
	requests []atomic.Int32 // by column
}

func newPages(l *Links, codes *column.Codes) *pages {
	size := max(pageTokens, 8*len(l.slots))
	n, columns := (int(l.length)+size-1)/size, firstSlotColumn+len(l.slots)
	if n < 2 {
		return nil
	}
	l.memory.Add(int64(n * (8 + 4*columns)))
	return &pages{
		size: size, codes: *codes, columns: columns, ends: make([]int32, columns, (n+1)*columns),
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
func (l *Links) opening(ordinal int32, table int32, times int) *Links {
	return l.locate(opensColumn, ordinal-l.opensLo, table, times)
}

// listing is opening for a position of the child list.
func (l *Links) listing(position int64) *Links {
	return l.locate(entriesColumn, int32(position-l.entriesLo), entriesColumn, 1)
}

// mentioning is opening for a child.
func (l *Links) mentioning(slot, ordinal int32, table int32, times int) *Links {
	return l.locate(firstSlotColumn+slot, ordinal-l.slots[slot].lo, table, times)
}

// holding is opening for the codes from a token on.
func (l *Links) holding(token int32) *Links {
	if l.wantsWhole(opensColumn, 1) {
		return l
	}
	return l.page(int(token) / l.pages.size)
}

func (l *Links) locate(by, count, table int32, times int) *Links {
	if l.wantsWhole(table, times) {
		return l
	}
	return l.page(l.pages.find(by, count))
}

// find returns the page in which a column passes a count.
func (p *pages) find(by, count int32) int {
	return sort.Search(len(p.made), func(i int) bool { return p.ends[(i+1)*p.columns+int(by)] > count })
}

func (l *Links) wantsWhole(table int32, times int) bool {
	p := l.pages
	if p == nil {
		return true
	}
	most, requests := int32(freeRequests+requestsPerPage*len(p.made)), &p.requests[table]
	return requests.Load() > most || requests.Add(int32(min(times, int(most)+1))) > most
}

func (l *Links) page(i int) *Links {
	p := l.pages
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
		outline: l.outline, path: l.path, chunk: l.chunk, whole: l, tokens: l.tokens, mentions: l.mentions,
		tokensLo: int32(i * p.size), length: min(int32(p.size), l.length-int32(i*p.size)),
		opensLo: l.opensLo + lo[opensColumn], opens: hi[opensColumn] - lo[opensColumn],
		entriesLo: l.entriesLo + int64(lo[entriesColumn]), entries: hi[entriesColumn] - lo[entriesColumn],
		slots: make([]slotLinks, len(l.slots)),
	}
	page.codes = l.readCodes(&p.codes, page.tokensLo, page.length)
	for slot := range l.slots {
		s, at := &l.slots[slot], firstSlotColumn+slot
		page.slots[slot] = slotLinks{path: s.path, kind: s.kind, lo: s.lo + lo[at], hi: s.lo + hi[at]}
	}
	l.memory.Add(int64(linksSize + 24*len(l.slots)))
	return page
}
