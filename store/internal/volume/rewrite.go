package volume

import (
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
)

// A Revision is the work of bringing one segment under another plan.
type Revision struct {
	segment int
	kept    map[manifest.SubsetID]bool
	// Changed lists the groups that have to be compressed anew.
	Changed []Group
}

// Revise compares a segment with the groups that layout makes of its containers.
func (x *Index) Revise(segment int, layout func([]structure.PathID) []Group) *Revision {
	r := &Revision{segment: segment, kept: map[manifest.SubsetID]bool{}}
	type placed struct {
		subset   manifest.SubsetID
		filtered bool
	}
	var paths []structure.PathID
	old, members := map[structure.PathID]placed{}, map[manifest.SubsetID]int{}
	for _, b := range x.Segments[segment] {
		for i := range b.Chunks {
			c := &b.Chunks[i]
			if _, seen := old[c.Path]; !seen {
				old[c.Path] = placed{b.Subset, c.filtered()}
				paths = append(paths, c.Path)
				members[b.Subset]++
			}
		}
	}
	for _, g := range layout(paths) {
		moved := func(p structure.PathID) bool { return old[p] != placed{g.ID, g.Filtered[p]} }
		if members[g.ID] == len(g.Paths) && !slices.ContainsFunc(g.Paths, moved) {
			r.kept[g.ID] = true
		} else {
			r.Changed = append(r.Changed, g)
		}
	}
	return r
}

// Rewrite writes the revised segment as a new blob. The blocks of subsets that
// did not change are copied as they are.
func (s *Source) Rewrite(change *disk.Change, id disk.BlobID, r *Revision) (segment manifest.Segment, err error) {
	defer fault.Catch(&err)
	var drafts []draft
	blocks := s.Index.Segments[r.segment]
	for i := range blocks {
		if r.kept[blocks[i].Subset] {
			d, err := s.volume.draftOf(&blocks[i])
			if err != nil {
				return segment, err
			}
			drafts = append(drafts, d)
		}
	}
	containers := make([]*column.List, len(s.Index.Paths))
	for _, g := range r.Changed {
		for _, p := range g.Paths {
			containers[p] = new(column.List)
		}
	}
	// In the order of the blocks, so that each is decoded once.
	for i := range blocks {
		for _, c := range blocks[i].Chunks {
			if containers[c.Path] != nil {
				s.AppendValues(containers[c.Path], c.Path, c.First, c.First+c.Count)
			}
		}
	}
	sh := shapeOf(s.Index.Summary, true)
	fresh, err := encodeGroups(s.ctx, r.Changed, containers, sh)
	if err != nil {
		return segment, err
	}
	return writeSegment(change, id, append(drafts, slices.Concat(fresh...)...), sh)
}

// draftOf reads a block and its filters as they are stored.
func (v *Volume) draftOf(b *Block) (d draft, err error) {
	d = draft{Block: *b, filters: make([][]byte, len(b.Chunks))}
	d.Chunks = slices.Clone(b.Chunks)
	d.stored, err = v.read(b.Ref, "a block")
	for i := 0; i < len(b.Chunks) && err == nil; i++ {
		if b.Chunks[i].filtered() {
			d.filters[i], err = v.read(b.Chunks[i].filter, "a filter")
		}
	}
	return d, err
}
