package records

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/column"
)

// Cut joins spans into groups of about size bytes. A group has one span for each
// of its containers, in their order. A value counts once in a group, and not at
// all if it is stored elsewhere.
func Cut(spans []Span, lists []*column.List, size int, elsewhere func(value string) bool) (groups [][]Span) {
	lastIn := make([][]int32, len(lists)) // by code: the last group that had it, from 1
	place := make([]int, len(lists))      // in the open group, from 1
	var open []Span
	weight := 0
	for i, span := range spans {
		l, number := lists[span.Container], int32(len(groups)+1)
		if lastIn[span.Container] == nil {
			lastIn[span.Container] = make([]int32, l.Entries())
		}
		for row := span.Lo; row < span.Hi; row++ {
			code := l.Code(row)
			if weight++; lastIn[span.Container][code] != number {
				if lastIn[span.Container][code] = number; !elsewhere(l.Entry(code)) {
					weight += len(l.Entry(code))
				}
			}
		}
		if at := place[span.Container]; at > 0 {
			open[at-1].Hi = span.Hi
		} else {
			open = append(open, span)
			place[span.Container] = len(open)
		}
		if i+1 == len(spans) || weight >= size && spans[i+1].Record != span.Record {
			for _, member := range open {
				place[member.Container] = 0
			}
			slices.SortFunc(open, func(a, b Span) int { return cmp.Compare(a.Container, b.Container) })
			groups, open, weight = append(groups, open), nil, 0
		}
	}
	return groups
}
