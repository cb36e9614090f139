package volume

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

const (
	// lentMemory bounds the values that one write keeps for later segments to borrow.
	lentMemory = 16 << 20
	// minBorrowed is the bytes of values for which a part of an earlier table
	// repays its entry in the directory, and a query's reading it.
	minBorrowed = 256
)

// lenders is what the segments of one write have that later ones may use.
type lenders struct {
	bySubset map[manifest.SubsetID]*lender
}

// A lender has a subset's last dictionary, and parts of its tables. Only the
// encoder of that subset uses it while a segment is being encoded.
type lender struct {
	dictionary *newDictionary
	parts      []*lentPart
}

type lentPart struct {
	*draft
	list *column.List
	idle int // segments since one used it
}

func (l *lenders) of(subset manifest.SubsetID) *lender {
	if l.bySubset == nil {
		l.bySubset = map[manifest.SubsetID]*lender{}
	}
	if l.bySubset[subset] == nil {
		l.bySubset[subset] = new(lender)
	}
	return l.bySubset[subset]
}

// trim forgets the parts that have been idle longest, beyond the memory for them.
func (l *lenders) trim() {
	var parts []*lentPart
	for _, subset := range slices.Sorted(maps.Keys(l.bySubset)) {
		parts = append(parts, l.bySubset[subset].parts...)
	}
	slices.SortStableFunc(parts, func(a, b *lentPart) int { return cmp.Compare(a.idle, b.idle) })
	memory := 0
	for _, part := range parts {
		if memory, part.idle = memory+part.list.Memory(), part.idle+1; memory > lentMemory {
			part.list = nil
		}
	}
	for _, lender := range l.bySubset {
		lender.parts = slices.DeleteFunc(lender.parts, func(part *lentPart) bool { return part.list == nil })
	}
}

// borrow starts t with the parts that have enough of the candidates. It returns
// the bytes that this saves, and the number of values in those parts.
func (l *lender) borrow(t *newTable, candidates []candidate) (gain int, count int32) {
	if len(l.parts) == 0 {
		return 0, 0
	}
	wanted := make(map[string]int32, len(candidates))
	for _, c := range candidates {
		wanted[c.value] = c.blocks
	}
	for _, part := range l.parts {
		saved := 0
		for row := range part.values {
			saved += len(part.list.At(row)) * int(min(wanted[part.list.At(row)], 1))
		}
		if saved < minBorrowed {
			continue
		}
		for row := range part.values {
			if value := part.list.At(row); wanted[value] > 0 {
				gain += len(value) * int(wanted[value])
				t.numbers[value], wanted[value] = count+int32(row), 0
			}
		}
		t.borrowed, count = append(t.borrowed, part), count+int32(part.values)
	}
	return gain, count
}

// share lists the dictionaries and the table that a group's blocks use, and
// offers the new ones to later segments.
func (g *groupEncoder) share(e *encodedGroup, t *newTable, parts []*draft, dictionary *newDictionary) {
	borrowed := map[manifest.Ref]*draft{}
	var list func(*draft) *draft
	list = func(d *draft) *draft {
		switch {
		case d == nil:
			return nil
		case !d.placed:
		case borrowed[d.Ref] != nil:
			return borrowed[d.Ref]
		default:
			d = &draft{Block: d.Block, uses: list(d.uses), placed: true, borrowed: true}
			borrowed[d.Ref] = d
		}
		e.shared = append(e.shared, d)
		return d
	}
	lend := g.sharedBlob != 0
	if dictionary != nil {
		if e.dictionary = list(dictionary.draft); lend {
			g.lender.dictionary = dictionary
		}
	}
	if t == nil {
		return
	}
	for _, part := range t.borrowed {
		list(part.draft)
		part.idle = 0
	}
	for i, part := range parts {
		if list(part).uses = e.dictionary; lend {
			g.lender.parts = append(g.lender.parts, &lentPart{draft: part, list: t.own[i]})
		}
	}
}

// placeShared returns a blob of the group's new dictionary and table, unless id is 0.
func (e *encodedGroup) placeShared(id disk.BlobID) []byte {
	blob := blobWriter{id: id}
	for _, d := range e.shared {
		if id != 0 && !d.placed {
			d.Ref, d.placed, d.stored = blob.add(d.stored), true, nil
		}
	}
	return blob.data
}
