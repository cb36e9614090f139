// Package records finds where to cut a segment's containers so that the values
// of one record stay together. Any cut stores the same values: what is found
// here decides only how few blocks a record takes.
package records

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// A Span is the rows Lo up to Hi of a container.
type Span struct {
	Container, Lo, Hi int
	Record            int // the same in spans that must not be parted
}

// A Tree is a segment's containers and their paths. All slices are by path.
type Tree struct {
	Kinds      []structure.Kind
	Parents    []structure.PathID
	Children   [][]structure.PathID
	Containers []*column.List // nil where empty
}

const (
	// minRecords is how many records a group should have, so that groups come out about even.
	minRecords = 2
	// maxRecords is how many are told apart within a group. More are taken in runs.
	maxRecords = 16
)

// A start is the row at which a record's part of a container begins.
type start struct{ row, record int }

// A stream is the container of a document or element path.
type stream struct {
	tokens    *column.List
	tallies   []structure.Tally // by code
	instances int
	// starts has those of the children that are wanted, by slot, in their own instances.
	starts [][]start
}

type finder struct {
	*Tree
	groups  int
	streams map[structure.PathID]*stream
	records int // numbers that are taken
	own     map[structure.PathID][]start
}

// Spans returns the rows of some whole containers, record by record, for about
// the given number of groups. The records above a container are the instances of
// its highest ancestor that has enough of them. Paths has each container's.
func (t *Tree) Spans(paths []structure.PathID, whole []Span, groups int) (spans []Span, err error) {
	f := finder{Tree: t, groups: groups, streams: map[structure.PathID]*stream{}, own: map[structure.PathID][]start{}}
	for _, w := range whole {
		container, rows := w.Container, w.Hi
		starts, err := f.startsOf(paths[container])
		if err != nil {
			return nil, err
		}
		if starts == nil {
			starts = f.newRecords(rows)
		}
		starts[0].row = 0 // the segment may begin within an instance
		for i, s := range starts {
			span := Span{container, min(s.row, rows), rows, s.record}
			if i+1 < len(starts) {
				span.Hi = min(starts[i+1].row, rows)
			}
			if span.Lo < span.Hi {
				spans = append(spans, span)
			}
		}
	}
	slices.SortStableFunc(spans, func(a, b Span) int { return cmp.Compare(a.Record, b.Record) })
	return spans, nil
}

// newRecords numbers runs of n things.
func (f *finder) newRecords(n int) []start {
	starts := []start{{0, f.records}}
	step := max(n/(maxRecords*f.groups), 1)
	for row := step; row < n; row += step {
		starts = append(starts, start{row, f.records + len(starts)})
	}
	f.records += len(starts)
	return starts
}

// startsOf returns where the records begin in the container of p, or nil if it is not within any.
func (f *finder) startsOf(p structure.PathID) (starts []start, err error) {
	if starts, known := f.own[p]; known {
		return starts, nil
	}
	if p != structure.Root {
		if starts, err = f.inherited(p); err != nil {
			return nil, err
		}
	}
	if f.Kinds[p].HasStructure() && f.Containers[p] != nil {
		s, err := f.stream(p)
		if err != nil {
			return nil, err
		}
		if starts == nil && s.instances >= minRecords*f.groups {
			starts = f.newRecords(s.instances)
		}
		s.toTokens(starts)
	}
	f.own[p] = starts
	return starts, nil
}

// inherited returns the starts that p has from its parent, in instances.
func (f *finder) inherited(p structure.PathID) ([]start, error) {
	parent := f.Parents[p]
	above, err := f.startsOf(parent)
	if err != nil || above == nil || f.Containers[parent] == nil {
		return nil, err
	}
	s := f.streams[parent]
	if s.starts == nil {
		s.handDown(above, len(f.Children[parent]))
	}
	slot, _ := slices.BinarySearch(f.Children[parent], p)
	return s.starts[slot], nil
}

func (f *finder) stream(p structure.PathID) (_ *stream, err error) {
	tokens := f.Containers[p]
	s := &stream{tokens: tokens, tallies: make([]structure.Tally, tokens.Entries())}
	for code := range s.tallies {
		var one column.List
		one.AddString(tokens.Entry(code))
		if s.tallies[code], err = structure.Count(&one, 0, 1); err != nil {
			return nil, err
		}
	}
	for row := range tokens.Len() {
		s.instances += int(s.tallies[tokens.Code(row)].Opens)
	}
	f.streams[p] = s
	return s, nil
}

// toTokens turns starts from instances into the tokens that open those.
func (s *stream) toTokens(starts []start) {
	row, opened := 0, 0
	for i := range starts {
		for ; row < s.tokens.Len(); row++ {
			opens := int(s.tallies[s.tokens.Code(row)].Opens)
			if opened+opens > starts[i].row {
				break
			}
			opened += opens
		}
		starts[i].row = row
	}
}

// handDown notes which instance of each child the stream mentions first in each record.
func (s *stream) handDown(own []start, slots int) {
	s.starts = make([][]start, slots)
	counts := make([]int, slots)
	for row := range s.tokens.Len() {
		for len(own) > 1 && own[1].row <= row {
			own = own[1:]
		}
		for _, m := range s.tallies[s.tokens.Code(row)].Slots {
			if starts := s.starts[m.Slot]; len(starts) == 0 || starts[len(starts)-1].record != own[0].record {
				s.starts[m.Slot] = append(starts, start{counts[m.Slot], own[0].record})
			}
			counts[m.Slot] += int(m.Count)
		}
	}
}
