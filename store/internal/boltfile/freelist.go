package boltfile

import (
	"cmp"
	"slices"
)

// longCount in a page's header says that the count is the first entry.
const longCount = 0xFFFF

// freePages returns the pages that the freelist names, and those that it lies in.
func (t *Tree) freePages() (free []Span, own Span, err error) {
	head, own, err := t.head(t.Meta.freelist, headerSize+8)
	if err != nil {
		return nil, own, err
	}
	kind, short := kindAndCount(head)
	start, count := uint64(headerSize), uint64(short)
	if count == longCount {
		start, count = start+8, order.Uint64(head[headerSize:])
	}
	if kind != freelistPage || count > t.Meta.pages || start+8*count > own.Count*uint64(t.Meta.PageSize) {
		return nil, own, ErrPage
	}
	page := make([]byte, start+8*count)
	if err := t.readAt(page, own.First); err != nil {
		return nil, own, err
	}
	for id := range slices.Chunk(page[start:], 8) {
		if last := len(free) - 1; last >= 0 && free[last].end() == order.Uint64(id) {
			free[last].Count++
		} else {
			free = append(free, Span{order.Uint64(id), 1})
		}
	}
	return free, own, nil
}

// CheckFreelist checks that every page is either in use or free, and only once.
// It is given the pages of all values that are not inline.
func (t *Tree) CheckFreelist(values []Span) error {
	free, own, err := t.freePages()
	if err != nil {
		return err
	}
	next := uint64(metaPages)
	for _, s := range sorted(free, values, t.pages, []Span{own}) {
		if s.First != next {
			return ErrPage
		}
		next = s.end()
	}
	if next != t.Meta.pages {
		return ErrPage
	}
	return nil
}

func sorted(lists ...[]Span) []Span {
	spans := slices.Concat(lists...)
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.First, b.First) })
	return spans
}

// gaps returns the runs between sorted spans, and where the last span ends.
func gaps(used []Span) (free []Span, end uint64) {
	end = metaPages
	for _, s := range used {
		if s.First > end {
			free = append(free, Span{end, s.First - end})
		}
		end = max(end, s.end())
	}
	return free, end
}

func countPages(spans []Span) (n uint64) {
	for _, s := range spans {
		n += s.Count
	}
	return n
}

func freelistPages(free uint64) uint64 { return pagesFor(headerSize + 8*int64(free+1)) }

func encodeFreelist(own Span, free []Span) []byte {
	count := countPages(free)
	page := appendHeader(make([]byte, 0, own.Count*PageSize), own, freelistPage, int(min(count, longCount)))
	if count >= longCount {
		page = order.AppendUint64(page, count)
	}
	for _, s := range free {
		for id := s.First; id < s.end(); id++ {
			page = order.AppendUint64(page, id)
		}
	}
	return page[:own.Count*PageSize]
}
