package volume

import (
	"context"
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume/internal/records"
)

// A draft is a block on its way into a segment.
type draft struct {
	Block
	packed  block.Packed // until it is compressed
	stored  []byte
	filters [][]byte // by chunk

	// The rest is for dictionaries and tables.
	uses     *draft // as its dictionary
	placed   bool   // in a shared blob
	borrowed bool   // from an earlier segment
}

// An encodedGroup is all that a segment has of one subset.
type encodedGroup struct {
	subset     manifest.SubsetID
	blocks     []*draft
	shared     []*draft // dictionaries before their users, and the table in order
	dictionary *draft   // of the blocks
}

// A groupEncoder turns one group into blocks.
type groupEncoder struct {
	Group
	shape      *shape
	containers []*column.List // by path
	cores      cores
	lender     *lender
	sharedBlob disk.BlobID // 0 if there is nobody to lend to

	lists []*column.List // as in Paths
}

// encode is called on a core.
func (g *groupEncoder) encode(ctx context.Context) (*encodedGroup, error) {
	for _, p := range g.Paths {
		g.lists = append(g.lists, g.containers[p])
	}
	order, err := g.storageOrder()
	if err != nil {
		return nil, err
	}
	e := &encodedGroup{subset: g.ID}
	table := g.chooseTable(order)
	grouped, err := g.packRecords(ctx, order.records, table)
	if err != nil {
		return nil, err
	}
	columns, err := g.packColumns(ctx, order.columns, table)
	if err != nil {
		return nil, err
	}
	e.blocks = append(grouped, columns...)
	g.dropIdleBounds(e.blocks)
	parts, err := g.packTable(ctx, table)
	if err != nil {
		return nil, err
	}
	fresh := slices.Concat(e.blocks, parts)
	dictionary, err := g.chooseDictionary(ctx, fresh)
	if err != nil {
		return nil, err
	}
	err = g.cores.each(ctx, len(fresh), func(i int) error { return fresh[i].compress(g.Codec, dictionary) })
	g.share(e, table, parts, dictionary)
	return e, err
}

// packColumns fills blocks container after container.
func (g *groupEncoder) packColumns(ctx context.Context, columns []records.Span, table *newTable) ([]*draft, error) {
	lists := make([]*column.List, len(g.lists))
	for _, span := range columns {
		lists[span.Container] = g.lists[span.Container]
	}
	packed := block.PackShared(lists, block.Options{Codec: g.Codec, Size: g.BlockSize}, table.lookUp())
	drafts := make([]*draft, len(packed))
	return drafts, g.cores.each(ctx, len(packed), func(i int) (err error) {
		drafts[i], err = g.newDraft(packed[i], g.lists, nil)
		return err
	})
}

// packRecords gives each record group a block, or several if a record is large.
func (g *groupEncoder) packRecords(ctx context.Context, spans []records.Span, table *newTable) ([]*draft, error) {
	groups := records.Cut(spans, g.lists, g.BlockSize, table.has)
	drafts := make([][]*draft, len(groups))
	err := g.cores.each(ctx, len(groups), func(i int) error {
		lists, members := make([]*column.List, len(groups[i])), make([]int, len(groups[i]))
		for n, span := range groups[i] {
			lists[n], members[n] = new(column.List), span.Container
			for row := span.Lo; row < span.Hi; row++ {
				lists[n].AddString(g.lists[span.Container].At(row))
			}
		}
		for _, packed := range block.PackShared(lists, block.Options{Codec: g.Codec, Size: 2 * g.BlockSize}, table.lookUp()) {
			d, err := g.newDraft(packed, lists, members)
			if err != nil {
				return err
			}
			drafts[i] = append(drafts[i], d)
		}
		return nil
	})
	return slices.Concat(drafts...), err
}

// newDraft describes the chunks of a block. The lists are the group's own, or
// parts of the members that are given.
func (g *groupEncoder) newDraft(packed block.Packed, lists []*column.List, members []int) (d *draft, err error) {
	d = &draft{packed: packed, filters: make([][]byte, len(packed.Chunks))}
	d.Subset, d.Decoded, d.Chunks = g.ID, len(packed.Data), make([]Chunk, len(packed.Chunks))
	d.entries = int32(len(d.Chunks))
	for i, part := range packed.Chunks {
		c, list, member := &d.Chunks[i], lists[part.Container], part.Container
		if members != nil {
			member = members[member]
		}
		c.Path, c.Count, c.Size = g.Paths[member], int32(part.Hi-part.Lo), part.Size
		switch kind := g.shape.kinds[c.Path]; {
		case kind.HasStructure():
			if c.tally, err = structure.Count(list, part.Lo, part.Hi); err != nil {
				return nil, err
			}
		case !kind.IsSide() && worthBounds(c, g.lists[member]):
			c.bounds = column.AppendBounds(nil, list, part.Lo, part.Hi)
		}
		if g.Filtered[c.Path] {
			d.filters[i] = column.AppendFilter(nil, list, part.Lo, part.Hi)
			c.filter.Size = len(d.filters[i])
		}
	}
	return d, nil
}

func (d *draft) compress(c codec.ID, dictionary *newDictionary) (err error) {
	d.stored, d.Codec, err = dictionary.shared().Compress(d.packed, c)
	d.Size, d.packed = len(d.stored), block.Packed{}
	return err
}
