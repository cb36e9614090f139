package tune

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// A cluster is containers that the workload reads, and that may become a subset.
type cluster struct {
	paths []structure.PathID // merged, in packing order
	has   map[structure.PathID]bool
	// parts are the clusters that it joins, each from one stored subset. It is nil for such a one.
	parts []*cluster
	like  manifest.Subset // the stored subset that has most of it

	stored, decoded, values float64
	members                 [][]member // by volume
	shares                  []float64  // of decoded, by volume
	contents                map[structure.PathID]content

	asStored shape
	site     site
	// frees is the bytes that the stored subsets lose with it, once tried is set.
	frees   float64
	tried   bool
	trials  []shape
	layouts map[layoutKey]*laid
}

// A member is a container in one volume.
type member struct {
	path    structure.PathID
	decoded float64
}

// How the workload reads a container.
type role uint8

const (
	unread role = iota
	fetched
	scanned
)

func (p *planner) roles() []role {
	roles := make([]role, len(p.Paths))
	for _, q := range p.Queries {
		for _, touch := range q.touches {
			if roles[touch.Path] = max(roles[touch.Path], fetched); touch.Access != query.Fetch {
				roles[touch.Path] = scanned
			}
		}
	}
	return roles
}

// formClusters returns the ways to divide the containers that are read. Those
// that are scanned, and those that are fetched from, either stay divided as the
// stored subsets are, which compress well, or are joined, for record groups.
func (p *planner) formClusters() (divisions [][]*cluster) {
	const smallRest = 1.0 / 32 // of a subset, that is not worth leaving behind
	roles := p.roles()
	var byRole [scanned + 1][]*cluster
	for i := range p.Subsets {
		var paths [scanned + 1][]structure.PathID
		var decoded [scanned + 1]float64
		for _, c := range p.Subsets[i].Containers {
			if p.Newest(c.Path) == i {
				r := roles[c.Path]
				paths[r], decoded[r] = append(paths[r], c.Path), decoded[r]+float64(c.Decoded)
			}
		}
		main := fetched
		if decoded[scanned] > decoded[fetched] {
			main = scanned
		}
		if decoded[unread] < smallRest*decoded[main] {
			paths[main] = append(paths[main], paths[unread]...)
		}
		for r := fetched; r <= scanned; r++ {
			if len(paths[r]) > 0 {
				byRole[r] = append(byRole[r], p.newCluster(paths[r], p.Subsets[i].Subset))
			}
		}
	}
	ways := func(clusters []*cluster) [][]*cluster {
		if len(clusters) < 2 {
			return [][]*cluster{clusters}
		}
		return [][]*cluster{clusters, {p.join(clusters)}}
	}
	scans := ways(byRole[scanned])
	for _, fetches := range ways(byRole[fetched]) {
		for _, scan := range scans {
			divisions = append(divisions, slices.Concat(fetches, scan))
		}
	}
	// Where either is small, joining the two would only spend trials on much the same layout.
	if least := min(decodedOf(byRole[fetched]), decodedOf(byRole[scanned])); least > decodedOf(divisions[0])/8 {
		divisions = append(divisions, []*cluster{p.join(divisions[0])})
	}
	return divisions
}

func decodedOf(clusters []*cluster) (total float64) {
	for _, c := range clusters {
		total += c.decoded
	}
	return total
}

func (p *planner) join(parts []*cluster) *cluster {
	var paths []structure.PathID
	largest := parts[0]
	for _, part := range parts {
		if paths = append(paths, part.paths...); part.stored > largest.stored {
			largest = part
		}
	}
	c := p.newCluster(paths, largest.like)
	c.parts = parts
	return c
}

func (p *planner) newCluster(paths []structure.PathID, like manifest.Subset) *cluster {
	c := &cluster{
		paths: paths, like: like, has: map[structure.PathID]bool{}, contents: p.contents, layouts: map[layoutKey]*laid{},
		members: make([][]member, len(p.Volumes)), shares: make([]float64, len(p.Volumes)),
	}
	for _, path := range paths {
		c.has[path] = true
		for _, part := range p.Parts[path] {
			m := member{part.Path, 1}
			for _, chunk := range p.Indexes[part.Volume].Chunks(part.Path) {
				m.decoded, c.stored = m.decoded+float64(chunk.Size), c.stored+float64(chunk.Stored()+chunk.FilterSize())
			}
			c.values += float64(p.Indexes[part.Volume].Length(part.Path))
			c.members[part.Volume] = append(c.members[part.Volume], m)
			c.shares[part.Volume], c.decoded = c.shares[part.Volume]+m.decoded, c.decoded+m.decoded
		}
		p.noteContent(path)
	}
	for v := range c.shares {
		c.shares[v] /= c.decoded
	}
	c.site = p.siteOf(c)
	c.asStored, c.frees = p.storedShape(c), c.stored
	return c
}

// A content is what a look at a few values of a container shows.
type content struct {
	long  float64 // the share that are long enough for a table
	lists bool
}

func (p *planner) noteContent(path structure.PathID) {
	const looks, long = 16, 24 // the store's writer puts no shorter value into a table
	part := p.Parts[path][0]
	chunks := p.Indexes[part.Volume].Chunks(part.Path)
	if _, seen := p.contents[path]; seen || !p.Paths[path].Kind.HasValues() || len(chunks) == 0 {
		return
	}
	values, _ := p.source(part.Volume).Chunk(structure.Node{Path: part.Path, Ordinal: chunks[len(chunks)/2].First})
	c := content{lists: volume.HasLists(values)}
	for i := range looks {
		if len(values.At(i*values.Len()/looks)) >= long {
			c.long += 1.0 / looks
		}
	}
	p.contents[path] = c
}
