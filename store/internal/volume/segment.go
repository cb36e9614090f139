package volume

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

// minBounded is the least number of values for which bounds earn their bytes.
const minBounded = 1024

// A Group is the containers of one segment that belong to one subset.
type Group struct {
	manifest.Subset
	Paths    []structure.PathID // in packing order
	Filtered map[structure.PathID]bool
}

// A shape is what writing a segment needs of a summary that is still growing.
type shape struct {
	kinds      []structure.Kind
	children   [][]structure.PathID
	successors []structure.PathID
	final      bool // the summary has stopped growing
}

func shapeOf(s *structure.Summary, final bool) *shape {
	_, stepOf := numberSteps(s)
	sh := &shape{make([]structure.Kind, len(s.Paths)), make([][]structure.PathID, len(s.Paths)), successors(s, stepOf), final}
	for p := range s.Paths {
		sh.kinds[p], sh.children[p] = s.Paths[p].Kind, s.Paths[p].Children
	}
	return sh
}

// A draft is a block that has no place in a blob yet.
type draft struct {
	Block
	stored  []byte
	filters [][]byte // by chunk
}

// encodeGroups packs and compresses the groups on all cores, and returns the blocks of each.
func encodeGroups(ctx context.Context, groups []Group, containers []*column.List, s *shape) ([][]draft, error) {
	drafts := make([][]draft, len(groups))
	tasks, ctx := errgroup.WithContext(ctx)
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	onCore := func(work func() error) error {
		cores <- struct{}{}
		defer func() { <-cores }()
		if err := ctx.Err(); err != nil {
			return err
		}
		return work()
	}
	var spawning sync.WaitGroup
	for _, g := range costliestFirst(groups, containers) {
		cores <- struct{}{}
		spawning.Go(func() {
			defer func() { <-cores }()
			if ctx.Err() != nil {
				return
			}
			group := &groups[g]
			lists := make([]*column.List, len(group.Paths))
			for i, p := range group.Paths {
				lists[i] = containers[p]
			}
			packed := block.Pack(lists, block.Options{Codec: group.Codec, Size: group.BlockSize})
			drafts[g] = make([]draft, len(packed))
			for i := range packed {
				tasks.Go(func() error {
					return onCore(func() error { return drafts[g][i].encode(group, packed[i], lists, s) })
				})
			}
		})
	}
	spawning.Wait()
	cancelled := ctx.Err()
	return drafts, cmp.Or(tasks.Wait(), cancelled)
}

// costliestFirst orders the groups so that no long job starts last.
func costliestFirst(groups []Group, containers []*column.List) []int {
	order, costs := make([]int, len(groups)), make([]int64, len(groups))
	for g := range groups {
		size := 0
		for _, p := range groups[g].Paths {
			size += containers[p].Memory()
		}
		order[g], costs[g] = g, int64(groups[g].Codec.CompressTime(size))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(costs[b], costs[a]) })
	return order
}

func (d *draft) encode(g *Group, packed block.Packed, lists []*column.List, s *shape) (err error) {
	if d.stored, d.Codec, err = packed.Compress(g.Codec); err != nil {
		return err
	}
	d.Subset, d.Decoded = g.ID, len(packed.Data)
	d.Chunks, d.filters = make([]Chunk, len(packed.Chunks)), make([][]byte, len(packed.Chunks))
	for i, part := range packed.Chunks {
		c, list := &d.Chunks[i], lists[part.Container]
		c.Path, c.Count, c.Size = g.Paths[part.Container], int32(part.Hi-part.Lo), part.Size
		switch kind := s.kinds[c.Path]; {
		case kind.HasStructure():
			if c.tally, err = structure.Count(list, part.Lo, part.Hi); err != nil {
				return err
			}
		case !kind.IsSide() && (c.Count >= minBounded || int(c.Count) < list.Len()):
			c.bounds = column.AppendBounds(nil, list, part.Lo, part.Hi)
		}
		if g.Filtered[c.Path] {
			d.filters[i] = column.AppendFilter(nil, list, part.Lo, part.Hi)
		}
	}
	return nil
}

// writeSegment lays the drafts out in a blob, and adds it to the change.
func writeSegment(change *disk.Change, id disk.BlobID, drafts []draft, s *shape) (segment manifest.Segment, err error) {
	size := 0
	for i := range drafts {
		size += len(drafts[i].stored)
	}
	blob, blocks := blobWriter{id, make([]byte, 0, size+size/16)}, make([]Block, len(drafts))
	for i := range drafts {
		blocks[i] = drafts[i].Block
		blocks[i].Ref = blob.add(drafts[i].stored)
		segment.Decoded += int64(blocks[i].Decoded)
		segment.Subsets = append(segment.Subsets, blocks[i].Subset)
	}
	for i := range drafts {
		for j, filter := range drafts[i].filters {
			blocks[i].Chunks[j].filter = blob.add(filter)
		}
	}
	slices.Sort(segment.Subsets)
	segment.Format, segment.Blocks, segment.Subsets = manifest.Version, len(blocks), slices.Compact(segment.Subsets)
	if segment.Directory, err = blob.addRecord(encodeDirectory(blocks, s)...); err != nil {
		return segment, err
	}
	return segment, change.Add(id, blob.data)
}
