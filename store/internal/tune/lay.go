package tune

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/volume"
)

// A footprint is what some reads touch of one cluster in one layout.
type footprint struct {
	cost               // of the blocks and chunks, without dictionaries and tables
	blocks, containers float64
	segments           float64 // that are entered
	lookups            float64 // that may each lead to another part of a value table
}

func (f *footprint) add(g footprint, times float64) {
	f.cost.add(g.cost, times)
	f.blocks, f.containers = f.blocks+times*g.blocks, f.containers+times*g.containers
	f.segments, f.lookups = f.segments+times*g.segments, f.lookups+times*g.lookups
}

// byContainer returns the places of some reads in order, and of those only the
// cluster's, unless it is nil.
func (s *Store) byContainer(v int, r reads, c *cluster) (groups [][]volume.Place) {
	places := slices.Collect(maps.Keys(r))
	places = slices.DeleteFunc(places, func(at volume.Place) bool { return c != nil && !c.has[s.Lifted[v][at.Container]] })
	slices.SortFunc(places, func(a, b volume.Place) int { return int(cmp.Or(a.Container-b.Container, a.At-b.At)) })
	for start, end := 0, 0; start < len(places); start = end {
		for end < len(places) && places[end].Container == places[start].Container {
			end++
		}
		groups = append(groups, places[start:end])
	}
	return groups
}

// addLookups allows for a container whose values may lie in a table. Neighbours
// often first occurred together, so their parts grow more slowly than they do.
func (f *footprint) addLookups(long float64, bounds []int32, chunks int) {
	values := 0.0
	for i := 0; i < len(bounds); i += 2 {
		values += float64(bounds[i+1] - bounds[i])
	}
	f.containers++
	f.lookups += long * math.Sqrt(values*float64(chunks))
}

// layStored lays reads over the blocks as they are stored. A nil cluster stands for all containers.
func (s *Store) layStored(all []reads, c *cluster) (f footprint) {
	for v, x := range s.Indexes {
		blocks, segments := map[*volume.Block]bool{}, map[int]bool{}
		for _, places := range s.byContainer(v, all[v], c) {
			p := places[0].Container
			chunks, length, used := x.Chunks(p), int64(x.Length(p)), map[int]bool{}
			var held content
			if c != nil {
				held = c.contents[s.Lifted[v][p]]
			}
			for _, at := range places {
				bounds, count := all[v][at], int64(max(x.Paths[at.At].Count, 1))
				for i := 0; i < len(bounds); i += 2 {
					lo, hi := int32(int64(bounds[i])*length/count), int32(int64(bounds[i+1])*length/count)
					n := sort.Search(len(chunks), func(n int) bool { return chunks[n].First+chunks[n].Count > lo })
					for ; n < len(chunks) && chunks[n].First < max(hi, lo+1); n++ {
						if b := chunks[n].Block; !blocks[b] {
							blocks[b], segments[b.Segment] = true, true
							f.cost.add(blockCost(b.Codec, float64(b.Decoded)), 1)
						}
						if !used[n] {
							used[n], f.time = true, f.time+chunkTime(x.Paths[p].Kind, held.lists, float64(chunks[n].Count), float64(chunks[n].Size))
						}
					}
				}
			}
			f.addLookups(held.long, all[v][places[0]], len(used))
		}
		f.blocks, f.segments = f.blocks+float64(len(blocks)), f.segments+float64(len(segments))
	}
	return f
}

// A grid is a cluster cut into blocks that do not exist. In each volume, its
// containers form families that follow one another, and those of a family are
// cut at the same instances of one path, their anchor. Without record groups,
// each container is a family.
type grid struct {
	*planner
	cluster *cluster
	cells   []map[structure.PathID]cell // by volume and container
	chunks  float64
}

// A cell places a container's family, in units of blocks.
type cell struct {
	anchor          structure.PathID
	ruler           structure.PathID // the family's largest container, by which records count as large or small
	start, width    float64
	chunks, decoded float64
}

// recordsPerBlock is how many instances make a path an anchor, as the store's writer has it.
const recordsPerBlock = 2

func (p *planner) newGrid(c *cluster, records bool, blocks float64) *grid {
	g := &grid{planner: p, cluster: c}
	for v, x := range p.Indexes {
		cells, widths := map[structure.PathID]cell{}, map[structure.PathID]float64{}
		var anchors []structure.PathID
		rulers := map[structure.PathID]member{}
		for _, m := range c.members[v] {
			anchor := m.path
			for up := m.path; records && up >= 0; up = x.Paths[up].Parent {
				if float64(x.Paths[up].Count) >= recordsPerBlock*blocks*c.shares[v] {
					anchor = up
				}
			}
			if _, seen := widths[anchor]; !seen {
				anchors = append(anchors, anchor)
			}
			if cells[m.path] = (cell{anchor: anchor, decoded: m.decoded}); m.decoded > rulers[anchor].decoded {
				rulers[anchor] = m
			}
			widths[anchor] += blocks * m.decoded / c.decoded
		}
		starts, start := map[structure.PathID]float64{}, 0.0
		for _, anchor := range anchors {
			starts[anchor], start = start, start+widths[anchor]
		}
		for _, m := range c.members[v] {
			// The values of a rare path come in bursts of a few, and so miss many record groups.
			const burst = 4
			at := cells[m.path]
			at.ruler, at.start, at.width = rulers[at.anchor].path, starts[at.anchor], widths[at.anchor]
			at.chunks = max(at.width*(1-math.Exp(-float64(x.Length(m.path))/burst/max(at.width, 1))), 1)
			cells[m.path], g.chunks = at, g.chunks+at.chunks
		}
		g.cells = append(g.cells, cells)
	}
	return g
}

// lay lays reads over the grid. The cost has only the chunks.
func (g *grid) lay(all []reads) (f footprint) {
	var own, spans [][2]int
	for v, x := range g.Indexes {
		var segments [][2]int
		spans = spans[:0]
		for _, places := range g.byContainer(v, all[v], g.cluster) {
			p := places[0].Container
			at := g.cells[v][p]
			own = own[:0]
			for _, place := range places {
				bounds, on := all[v][place], place.At
				if at.ruler != p && on == p {
					bounds, on = g.translate(v, bounds, on, at), at.ruler
				}
				count := float64(x.Paths[on].Count)
				for i := 0; i < len(bounds); i += 2 {
					from, to := (float64(bounds[i])+0.5)/count, (float64(bounds[i+1])-0.5)/count
					own = append(own, [2]int{int(at.start + from*at.width), int(at.start + to*at.width)})
					if n := float64(x.CountSegments()); n > 1 || len(segments) == 0 {
						segments = append(segments, [2]int{int(from * n), int(to * n)})
					}
				}
			}
			chunks := min(covered(own), int(math.Ceil(at.chunks)))
			held := g.contents[g.Lifted[v][p]]
			f.time += float64(chunks) * chunkTime(x.Paths[p].Kind, held.lists, float64(x.Length(p))/at.chunks, at.decoded/at.chunks)
			f.addLookups(held.long, all[v][places[0]], chunks)
			spans = append(spans, own...)
		}
		f.blocks, f.segments = f.blocks+float64(max(covered(spans), covered(segments))), f.segments+float64(covered(segments))
	}
	return f
}

// covered counts the numbers in some closed intervals.
func covered(spans [][2]int) (n int) {
	slices.SortFunc(spans, func(a, b [2]int) int { return a[0] - b[0] })
	next := 0
	for _, span := range spans {
		n, next = n+max(span[1]+1-max(span[0], next), 0), max(next, span[1]+1)
	}
	return n
}

type translation struct {
	bounds        *int32
	anchor, ruler structure.PathID
}

// translate turns ranges of a path into those of a cell's ruler that lie in the same records.
func (p *planner) translate(v int, bounds []int32, from structure.PathID, to cell) []int32 {
	if len(bounds) == 0 {
		return nil
	}
	key := translation{&bounds[0], to.anchor, to.ruler}
	if p.translated[key] != nil {
		return p.translated[key]
	}
	source := p.source(v)
	var descend func(path structure.PathID, record int32) int32
	descend = func(path structure.PathID, record int32) int32 {
		if path == to.anchor {
			return record
		}
		return source.FirstChild(path, descend(source.Index.Paths[path].Parent, record))
	}
	start := func(ordinal int32) int32 {
		record := source.Ancestor(structure.Node{Path: from, Ordinal: ordinal}, to.anchor)
		return min(descend(to.ruler, record), source.Index.Paths[to.ruler].Count-1)
	}
	for i := 0; i < len(bounds); i += 2 {
		p.translated[key] = volume.AppendRange(p.translated[key], start(bounds[i]), start(bounds[i+1]-1)+1, 0)
	}
	return p.translated[key]
}
