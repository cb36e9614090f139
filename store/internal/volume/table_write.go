package volume

import (
	"context"
	"slices"

	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/store/internal/volume/internal/records"
)

const (
	// minShared is the length from which a value is worth a reference.
	minShared = 24
	// smallPart is for a table with a dictionary. A record has its few values from all over the table.
	smallPart = 16 << 10
	// A table must take this part of a group's text out of its blocks, and this many bytes.
	tableShare, minTableGain = 16, 8 << 10
)

// A newTable is the value table of a group that is being written. The nil one is none.
type newTable struct {
	numbers  map[string]int32
	borrowed []*lentPart
	own      []*column.List // a part each, numbered after the borrowed
}

func (t *newTable) has(value string) bool {
	if t == nil {
		return false
	}
	_, ok := t.numberOf(value)
	return ok
}

func (t *newTable) numberOf(value string) (int, bool) {
	if len(value) < minShared {
		return 0, false
	}
	number, ok := t.numbers[value]
	return int(number), ok
}

func (t *newTable) lookUp() func(string) (int, bool) {
	if t == nil {
		return nil
	}
	return t.numberOf
}

// A candidate is a long value of a group.
type candidate struct {
	value     string
	container int32 // that has it first
	// block is about the last one that has it, and blocks how many do.
	block, blocks int32
}

// chooseTable returns a table of the values that are in several blocks, or in a
// table of an earlier segment, if they come to enough.
func (g *groupEncoder) chooseTable(o order) *newTable {
	if !g.Table {
		return nil
	}
	candidates, total := g.findCandidates(slices.Concat(o.records, o.columns))
	t := &newTable{numbers: map[string]int32{}}
	gain, count := g.lender.borrow(t, candidates)
	partSize := min(g.BlockSize, column.MaxBytes/4)
	if g.Dictionary > 0 {
		partSize = min(partSize, smallPart)
	}
	var part *column.List
	for i, c := range candidates {
		if c.blocks < 2 || t.has(c.value) {
			continue
		}
		// Outside record groups a part ends early rather than mix containers.
		if part == nil || part.Bytes()+len(c.value) > partSize || part.Len() == column.MaxValues ||
			len(o.records) == 0 && c.container != candidates[i-1].container && part.Bytes() > partSize/2 {
			part = new(column.List)
			t.own = append(t.own, part)
		}
		part.AddString(c.value)
		t.numbers[c.value], count, gain = count, count+1, gain+len(c.value)*int(c.blocks-1)
	}
	if gain < max(total/tableShare, minTableGain) {
		return nil
	}
	return t
}

// findCandidates returns the distinct long values in the order of their first
// use, and about the size of the group with each stored once.
func (g *groupEncoder) findCandidates(spans []records.Span) (candidates []candidate, size int) {
	numbers := map[string]int32{}
	byCode := make([][]int32, len(g.lists)) // the candidate from 1, or -1 for a short value
	for _, span := range spans {
		l := g.lists[span.Container]
		if g.shape.kinds[g.Paths[span.Container]].HasStructure() {
			continue
		}
		if byCode[span.Container] == nil {
			byCode[span.Container] = make([]int32, l.Entries())
		}
		for row := span.Lo; row < span.Hi; row++ {
			size++
			number, block := &byCode[span.Container][l.Code(row)], int32(size/max(g.BlockSize, 1))
			if *number == 0 {
				value := l.At(row)
				if len(value) < minShared {
					*number, size = -1, size+len(value)
				} else if *number = numbers[value]; *number == 0 {
					candidates = append(candidates, candidate{value, int32(span.Container), block, 1})
					*number, size = int32(len(candidates)), size+len(value)
					numbers[value] = *number
				}
			}
			if *number > 0 && candidates[*number-1].block != block {
				candidates[*number-1].block = block
				candidates[*number-1].blocks++
			}
		}
	}
	return candidates, size
}

// packTable packs each of the table's own parts as a block of one chunk.
func (g *groupEncoder) packTable(ctx context.Context, t *newTable) ([]*draft, error) {
	if t == nil {
		return nil, nil
	}
	parts := make([]*draft, len(t.own))
	return parts, g.cores.each(ctx, len(parts), func(i int) error {
		packed := block.Pack(t.own[i:i+1], block.Options{Codec: g.Codec, Size: 2 * column.MaxBytes})[0]
		parts[i] = &draft{packed: packed, Block: Block{Subset: g.ID, Decoded: len(packed.Data), values: t.own[i].Len()}}
		return nil
	})
}
