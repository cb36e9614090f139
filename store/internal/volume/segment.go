package volume

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

// A Group is the containers of one segment that belong to one subset.
type Group struct {
	manifest.Subset
	Paths    []structure.PathID // in packing order
	Filtered map[structure.PathID]bool
}

// A shape is what writing a segment needs of a summary that is still growing.
type shape struct {
	kinds      []structure.Kind
	parents    []structure.PathID
	children   [][]structure.PathID
	successors []structure.PathID
	final      bool // the summary has stopped growing
}

func shapeOf(s *structure.Summary, final bool) *shape {
	_, stepOf := numberSteps(s)
	n := len(s.Paths)
	sh := &shape{make([]structure.Kind, n), make([]structure.PathID, n), make([][]structure.PathID, n), successors(s, stepOf), final}
	for p := range s.Paths {
		sh.kinds[p], sh.parents[p], sh.children[p] = s.Paths[p].Kind, s.Paths[p].Parent, s.Paths[p].Children
	}
	return sh
}

// A segmentJob is a segment about to be written. It has all the blob IDs that
// it may need, and so does not touch the manifest.
type segmentJob struct {
	id      disk.BlobID
	shape   *shape
	groups  []*groupEncoder
	lenders *lenders
}

// newSegment prepares a segment. If later ones may follow, it lends them its dictionaries and tables.
func (l *lenders) newSegment(next *manifest.Manifest, groups []Group, containers []*column.List, s *shape, lend bool) *segmentJob {
	job := &segmentJob{id: next.NewBlob(), shape: s, lenders: l}
	cores := newCores()
	for _, g := range groups {
		e := &groupEncoder{Group: g, shape: s, containers: containers, cores: cores, lender: new(lender)}
		if g.Table || g.Dictionary > 0 {
			if e.lender = l.of(g.ID); lend {
				e.sharedBlob = next.NewBlob()
			}
		}
		job.groups = append(job.groups, e)
	}
	return job
}

// encode packs and compresses the groups on all cores.
func (j *segmentJob) encode(ctx context.Context) ([]*encodedGroup, error) {
	encoded, order, costs := make([]*encodedGroup, len(j.groups)), make([]int, len(j.groups)), make([]int64, len(j.groups))
	for i, g := range j.groups {
		size := 0
		for _, p := range g.Paths {
			size += g.containers[p].Memory()
		}
		order[i], costs[i] = i, int64(g.Codec.CompressTime(size))
	}
	// The costliest go first, so that no long job starts last.
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(costs[b], costs[a]) })
	tasks, ctx := errgroup.WithContext(ctx)
	for _, i := range order {
		g := j.groups[i]
		g.cores.take()
		tasks.Go(func() (err error) {
			defer g.cores.leave()
			encoded[i], err = g.encode(ctx)
			return err
		})
	}
	return encoded, tasks.Wait()
}

// write encodes the groups, lays them out after the kept ones, and adds the blobs to the change.
func (j *segmentJob) write(ctx context.Context, change *disk.Change, kept []*encodedGroup) (segment manifest.Segment, err error) {
	fresh, err := j.encode(ctx)
	if err != nil {
		return segment, err
	}
	for i, g := range j.groups {
		if blob := fresh[i].placeShared(g.sharedBlob); len(blob) > 0 {
			if err := change.Add(g.sharedBlob, blob); err != nil {
				return segment, err
			}
		}
	}
	j.lenders.trim()
	groups := slices.Concat(kept, fresh)
	blob, blocks := layOut(j.id, groups)
	segment = describe(groups)
	if segment.Directory, err = blob.addRecord(encodeDirectory(blocks, encodeShared(groups), j.shape)...); err != nil {
		return segment, err
	}
	return segment, change.Add(j.id, blob.data)
}

// layOut puts the blocks, then the filters, then the shared blocks that have no place yet into a blob.
func layOut(id disk.BlobID, groups []*encodedGroup) (blob blobWriter, blocks []Block) {
	var drafts, shared []*draft
	for _, g := range groups {
		drafts, shared = append(drafts, g.blocks...), append(shared, g.shared...)
	}
	shared = slices.DeleteFunc(shared, func(d *draft) bool { return d.placed })
	size := 0
	for _, d := range slices.Concat(drafts, shared) {
		size += len(d.stored)
	}
	blob, blocks = blobWriter{id, make([]byte, 0, size+size/16)}, make([]Block, len(drafts))
	for i, d := range drafts {
		blocks[i] = d.Block
		blocks[i].Ref = blob.add(d.stored)
	}
	for i, d := range drafts {
		for c, filter := range d.filters {
			blocks[i].Chunks[c].filter = blob.add(filter)
		}
	}
	for _, d := range shared {
		d.Ref = blob.add(d.stored)
	}
	return blob, blocks
}

// describe returns the manifest's entry for a segment, without its directory.
func describe(groups []*encodedGroup) manifest.Segment {
	segment := manifest.Segment{Format: manifest.Version}
	for _, g := range groups {
		for _, d := range slices.Concat(g.blocks, g.shared) {
			size := 0
			if !d.borrowed {
				segment.Blocks, segment.Decoded, size = segment.Blocks+1, segment.Decoded+int64(d.Decoded), d.Size
			}
			if !d.placed {
				continue
			}
			if i := slices.IndexFunc(segment.Shared, func(b manifest.SharedBlob) bool { return b.ID == d.Blob }); i >= 0 {
				segment.Shared[i].Size += size
			} else {
				segment.Shared = append(segment.Shared, manifest.SharedBlob{ID: d.Blob, Size: size})
			}
		}
		if len(g.blocks) > 0 {
			segment.Subsets = append(segment.Subsets, g.subset)
		}
	}
	slices.Sort(segment.Subsets)
	segment.Subsets = slices.Compact(segment.Subsets)
	return segment
}
