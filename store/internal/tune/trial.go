package tune

import (
	"cmp"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// A shape is what a cluster comes to under some settings, in the whole store.
type shape struct {
	manifest.Subset
	stored, decoded float64 // of the blocks, with the dictionaries and tables in stored
	blocks, chunks  float64
	// What a segment has for its blocks to share, decoded.
	dictionary, table, tableParts float64
	tableShare                    float64 // of all decoded bytes
}

// The stored bytes of a directory's entries.
const blockEntryBytes, chunkEntryBytes = 12, 2.5

func (s *shape) bytes() float64 {
	return s.stored + blockEntryBytes*s.blocks + chunkEntryBytes*s.chunks
}

// shapeOf sums up some blocks of one segment, as a part of a store that has so many times as much.
func shapeOf(settings manifest.Subset, blocks []volume.Block, times float64) shape {
	s := shape{Subset: settings}
	for i := range blocks {
		b := &blocks[i]
		switch s.stored += times * float64(b.Size); {
		case len(b.Chunks) > 0:
			s.decoded, s.blocks, s.chunks = s.decoded+times*float64(b.Decoded), s.blocks+times, s.chunks+times*float64(len(b.Chunks))
		case b.IsDictionary():
			s.dictionary += float64(b.Decoded)
		default:
			s.table, s.tableParts = s.table+float64(b.Decoded), s.tableParts+1
		}
	}
	s.tableShare = times * s.table / max(times*s.table+s.decoded, 1)
	return s
}

// shared returns what a footprint adds in dictionaries and parts of tables.
func (s *shape) shared(f *footprint) (c cost) {
	if s.dictionary > 0 {
		c.add(blockCost(s.Codec, s.dictionary), f.segments)
	}
	if parts := s.tableParts * f.segments; parts > 0 {
		// A value is in a table because it recurs, so more references than bytes are there.
		const recurrence = 3
		lookups := f.lookups * min(recurrence*s.tableShare, 1)
		c.add(blockCost(s.Codec, s.table/s.tableParts), parts*(1-math.Exp(-lookups/parts)))
	}
	return c
}

// A site is the segment that a cluster is tried on.
type site struct {
	volume, segment int
	times           float64 // as much is in the store
}

// siteOf chooses the segment with the most of c. One that borrows from another counts for less, since a trial cannot.
func (p *planner) siteOf(c *cluster) (best site) {
	most := -1.0
	for v, x := range p.Indexes {
		decoded := make([]float64, x.CountSegments())
		for _, m := range c.members[v] {
			for _, chunk := range x.Chunks(m.path) {
				decoded[chunk.Block.Segment] += float64(chunk.Size + 1)
			}
		}
		for segment, size := range decoded {
			rank := size
			if slices.ContainsFunc(p.Manifest.Volumes[v].Segments[segment].Shared, func(b manifest.SharedBlob) bool { return b.Size == 0 }) {
				rank /= 4
			}
			if rank > most {
				best, most = site{v, segment, max(c.decoded/max(size, 1), 1)}, rank
			}
		}
	}
	return best
}

// storedShape describes c as it is stored.
func (p *planner) storedShape(c *cluster) shape {
	s := shapeOf(c.like, p.blocksAt(c.site, c.like.ID), c.site.times)
	s.Records = s.Records || s.TryRecords && p.Indexes[c.site.volume].InRecordGroups()[s.ID]
	s.stored, s.blocks, s.decoded, s.chunks = c.stored, s.blocks*c.decoded/max(s.decoded, 1), c.decoded, 0
	for v, members := range c.members {
		for _, m := range members {
			s.chunks += float64(p.Indexes[v].CountChunks(m.path))
		}
	}
	return s
}

func (p *planner) blocksAt(at site, subset manifest.SubsetID) []volume.Block {
	return slices.DeleteFunc(slices.Clone(p.Indexes[at.volume].Segments()[at.segment]), func(b volume.Block) bool { return b.Subset != subset })
}

// pathsAt returns the containers that a site has of some merged paths.
func (p *planner) pathsAt(at site, paths []structure.PathID) (locals []structure.PathID) {
	for _, path := range paths {
		local, ok := p.local(at.volume, path)
		if ok && slices.ContainsFunc(p.Indexes[at.volume].Chunks(local), func(c *volume.Chunk) bool { return c.Block.Segment == at.segment }) {
			locals = append(locals, local)
		}
	}
	return locals
}

// An experiment encodes a group at a site.
type experiment struct {
	site
	group volume.Group
	done  func([]volume.Block)
}

// experiments returns what has to be encoded to know the real bytes of an option.
func (p *planner) experiments(o *option) (all []experiment) {
	c := o.cluster
	all = append(all, experiment{c.site, volume.Group{Subset: o.Subset, Paths: p.pathsAt(c.site, c.paths)}, func(blocks []volume.Block) {
		c.trials = append(c.trials, shapeOf(o.Subset, blocks, c.site.times))
	}})
	if c.tried {
		return all
	}
	// What it frees is what its stored subsets take, less what their other containers then would.
	c.tried, c.frees = true, 0
	var subsets []manifest.SubsetID
	for _, local := range p.pathsAt(c.site, c.paths) {
		for _, chunk := range p.Indexes[c.site.volume].Chunks(local) {
			if chunk.Block.Segment == c.site.segment && !slices.Contains(subsets, chunk.Block.Subset) {
				subsets = append(subsets, chunk.Block.Subset)
			}
		}
	}
	for _, id := range subsets {
		i, _ := p.Manifest.Plan.Index(id)
		settings, blocks := p.Manifest.Plan.Subsets[i], p.blocksAt(c.site, id)
		rest, seen := volume.Group{Subset: settings}, map[structure.PathID]bool{}
		for _, b := range blocks {
			for _, chunk := range b.Chunks {
				if !seen[chunk.Path] && !c.has[p.Lifted[c.site.volume][chunk.Path]] {
					seen[chunk.Path], rest.Paths = true, append(rest.Paths, chunk.Path)
				}
			}
		}
		whole := shapeOf(settings, blocks, c.site.times)
		if c.frees += whole.bytes(); len(rest.Paths) > 0 {
			all = append(all, experiment{c.site, rest, func(blocks []volume.Block) {
				left := shapeOf(settings, blocks, c.site.times)
				c.frees -= left.bytes()
			}})
		}
	}
	return all
}

// try encodes the options of a choice that have had no trial, and reports whether there were any.
func (p *planner) try(ch *choice) bool {
	if ch == nil {
		return false
	}
	var all []experiment
	for _, o := range ch.options {
		if !o.known {
			all, p.effort = append(all, p.experiments(o)...), p.effort+o.decoded/o.cluster.site.times
		}
	}
	order := func(a, b experiment) int { return cmp.Or(a.volume-b.volume, a.segment-b.segment) }
	slices.SortStableFunc(all, order)
	for start, end := 0, 0; start < len(all); start = end {
		var groups []volume.Group
		for ; end < len(all) && order(all[start], all[end]) == 0; end++ {
			groups = append(groups, all[end].group)
			groups[end-start].ID = manifest.SubsetID(end + 1)
		}
		blocks, err := p.source(all[start].volume).Try(all[start].segment, groups)
		fault.Raise(err)
		for i, e := range all[start:end] {
			e.done(blocks[i])
		}
	}
	return len(all) > 0
}
