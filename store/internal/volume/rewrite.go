package volume

import (
	"cmp"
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
	for _, b := range x.Segments()[segment] {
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

// A Rewriter writes the revised segments of one replan, which share what they can.
type Rewriter struct {
	Change *disk.Change
	Next   *manifest.Manifest

	lenders lenders
}

// Rewrite writes a revised segment of s as a new blob. The blocks of subsets
// that did not change are copied as they are.
func (w *Rewriter) Rewrite(s *Source, r *Revision) (segment manifest.Segment, err error) {
	defer fault.Catch(&err)
	kept, err := s.keptGroups(r)
	if err != nil {
		return segment, err
	}
	segments, _, _ := w.Next.Totals()
	job := w.lenders.newSegment(w.Next, r.Changed, s.containers(r.segment, r.Changed), shapeOf(s.Index.Summary, true), segments > 1)
	return job.write(s.ctx, w.Change, kept)
}

// Try encodes groups of a stored segment's containers and writes nothing. It
// returns the blocks of each group, whose Size is what they would take. The
// chunks count their ordinals from the start of the volume.
func (s *Source) Try(segment int, groups []Group) (_ [][]Block, err error) {
	defer fault.Catch(&err)
	job := new(lenders).newSegment(manifest.New(), groups, s.containers(segment, groups), shapeOf(s.Index.Summary, true), false)
	encoded, err := job.encode(s.ctx)
	if err != nil {
		return nil, err
	}
	next := map[structure.PathID]int32{}
	for _, b := range slices.Backward(s.Index.Segments()[segment]) {
		for _, c := range slices.Backward(b.Chunks) {
			next[c.Path] = c.First
		}
	}
	blocks := make([][]Block, len(groups))
	for g, e := range encoded {
		for _, d := range slices.Concat(e.blocks, e.shared) {
			blocks[g] = append(blocks[g], d.Block)
		}
		for i := range blocks[g] {
			b := &blocks[g][i]
			for j := range b.Chunks {
				c := &b.Chunks[j]
				c.Block, c.Index, c.First = b, j, next[c.Path]
				next[c.Path] += c.Count
			}
		}
	}
	return blocks, nil
}

// containers reads a segment's containers for some groups, and the structure
// above those that are to be cut at records.
func (s *Source) containers(segment int, groups []Group) []*column.List {
	containers := make([]*column.List, len(s.Index.Paths))
	for _, g := range groups {
		for _, p := range g.Paths {
			containers[p] = new(column.List)
			for (g.Records || g.TryRecords) && p != structure.Root {
				p = s.Index.Paths[p].Parent
				containers[p] = new(column.List)
			}
		}
	}
	// In the order of the blocks, so that each is decoded once.
	for _, b := range s.Index.Segments()[segment] {
		for _, c := range b.Chunks {
			if containers[c.Path] != nil {
				s.AppendValues(containers[c.Path], c.Path, c.First, c.First+c.Count)
			}
		}
	}
	return containers
}

// keptGroups reads the subsets that stay as they are stored.
func (s *Source) keptGroups(r *Revision) (groups []*encodedGroup, err error) {
	bySubset, drafts := map[manifest.SubsetID]*encodedGroup{}, map[*Block]*draft{}
	blocks := s.Index.Segments()[r.segment]
	var addShared func(*encodedGroup, *Block) *draft
	addShared = func(g *encodedGroup, b *Block) *draft {
		if b == nil || drafts[b] != nil || err != nil {
			return drafts[b]
		}
		d := &draft{Block: *b}
		if b.Blob == blocks[0].Blob {
			d, err = s.volume.draftOf(b)
		} else {
			d.placed = true
		}
		d.uses, d.borrowed = addShared(g, b.dictionary), slices.Contains(s.Index.borrowed, b)
		drafts[b], g.shared = d, append(g.shared, d)
		return d
	}
	for i := 0; i < len(blocks) && err == nil; i++ {
		b := &blocks[i]
		if !r.kept[b.Subset] || len(b.Chunks) == 0 {
			continue
		}
		g := bySubset[b.Subset]
		if g == nil {
			g = &encodedGroup{subset: b.Subset}
			bySubset[b.Subset], groups = g, append(groups, g)
		}
		for _, part := range b.table.blocks() {
			addShared(g, part)
		}
		if b.dictionary != nil {
			g.dictionary = addShared(g, b.dictionary)
		}
		d, failed := s.volume.draftOf(b)
		g.blocks, err = append(g.blocks, d), cmp.Or(err, failed)
	}
	return groups, err
}

// draftOf reads a block and its filters as they are stored.
func (v *Volume) draftOf(b *Block) (d *draft, err error) {
	d = &draft{Block: *b, filters: make([][]byte, len(b.Chunks))}
	d.Chunks = slices.Clone(b.Chunks)
	d.stored, err = v.read(b.Ref, b.kind())
	for i := 0; i < len(b.Chunks) && err == nil; i++ {
		if b.Chunks[i].filtered() {
			d.filters[i], err = v.read(b.Chunks[i].filter, "a filter")
		}
	}
	return d, err
}
