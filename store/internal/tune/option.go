package tune

import (
	"cmp"
	"math"
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/store/internal/manifest"
)

// An option is one way to store a cluster.
type option struct {
	shape
	cluster *cluster
	keep    bool    // as it is stored
	known   bool    // the shape is not a guess
	added   float64 // bytes
	opening float64 // nanoseconds that its directory entries add to every query
	demands []demand
}

// A demand is what one query asks of an option.
type demand struct {
	plain, narrowed        float64 // nanoseconds; see [run]
	blocks, narrowedBlocks float64
	// granules are the blocks with the text that the query searches, and beside
	// is how many other containers it reads for each of those that has it.
	granules, beside float64
	searched         float64 // the decoded bytes of that text
}

// The settings on offer.
const (
	smallestBlock, largestBlock = 2 << 10, 512 << 10
	// Every cold query decodes the dictionary, so a small one is on offer too.
	smallDictionary, largeDictionary = 32 << 10, 256 << 10
)

// settings returns the ways to store c that are worth a guess.
func (p *planner) settings(c *cluster) (all []manifest.Subset) {
	codecs := []codec.ID{p.Codec}
	for slow := codec.BWT; slow <= c.like.Codec && p.Codec == codec.ZstdBest; slow++ {
		codecs = append(codecs, slow)
	}
	for _, id := range codecs {
		for size := smallestBlock; size <= largestBlock && float64(size/2) <= max(c.decoded+c.values, smallestBlock); size *= 2 {
			all = append(all, manifest.Subset{Codec: id, BlockSize: size})
		}
	}
	vary := func(change func(*manifest.Subset) bool) {
		for _, s := range all {
			if change(&s) {
				all = append(all, s)
			}
		}
	}
	vary(func(s *manifest.Subset) bool {
		s.Records = true
		return float64(s.BlockSize) < c.decoded+c.values
	})
	all = slices.DeleteFunc(all, func(s manifest.Subset) bool { return c.parts != nil && !s.Records })
	vary(func(s *manifest.Subset) bool {
		s.Table = true
		return slices.ContainsFunc(c.unjoined(), func(part *cluster) bool { return part.asStored.table > 0 })
	})
	for _, size := range []int{smallDictionary, largeDictionary} {
		vary(func(s *manifest.Subset) bool {
			plain := s.Dictionary == 0
			s.Dictionary = size
			return plain && s.Codec == codec.ZstdBest && s.BlockSize < size && c.decoded/c.site.times > float64(6*size)
		})
	}
	return all
}

// laid is the workload over one layout of a cluster, by query.
type laid struct {
	plain, narrowed, guides []footprint
	searched                []float64 // see [demand]
	chunks                  float64
}

// A layoutKey is a grid, with its blocks rounded to a step of a quarter of a doubling, or the stored layout.
type layoutKey struct {
	stored, records bool
	step            int
}

func (p *planner) laidOver(c *cluster, key layoutKey) *laid {
	if l := c.layouts[key]; l != nil {
		return l
	}
	n := len(p.Queries)
	l := &laid{plain: make([]footprint, n), narrowed: make([]footprint, n), guides: make([]footprint, n), searched: make([]float64, n)}
	lay := func(all []reads) footprint { return p.layStored(all, c) }
	if !key.stored {
		g := p.newGrid(c, key.records, math.Exp2(float64(key.step)/4))
		lay, l.chunks = g.lay, g.chunks
	}
	for i, q := range p.Queries {
		share := 1 / float64(len(q.runs))
		for _, r := range q.runs {
			l.plain[i].add(lay(r.plain), share)
			if q.search != nil {
				l.narrowed[i].add(lay(r.narrowed), share)
			}
		}
		if x := p.indexOf[i]; x != nil {
			l.guides[i], l.searched[i] = lay(x.guides), x.bytesIn(c)
		}
	}
	c.layouts[key] = l
	return l
}

// options returns the ways to store c, as far as they are known now.
func (p *planner) options(c *cluster) (all []*option) {
	if c.parts == nil {
		all = append(all, &option{shape: c.asStored, cluster: c, keep: true, known: true})
	}
	for _, s := range p.settings(c) {
		if i := slices.IndexFunc(c.trials, func(t shape) bool { return t.Subset == s }); i >= 0 {
			all = append(all, &option{shape: c.trials[i], cluster: c, known: true})
		} else {
			all = append(all, &option{shape: c.guess(s), cluster: c})
		}
	}
	for _, o := range all {
		p.price(o)
	}
	return all
}

func (p *planner) price(o *option) {
	c, key := o.cluster, layoutKey{stored: true}
	if !o.keep {
		key = layoutKey{records: o.Records, step: int(math.Round(4 * math.Log2(max(o.blocks, 1))))}
	}
	l := p.laidOver(c, key)
	if !o.known {
		o.chunks = l.chunks
	}
	if !o.keep {
		o.added = o.bytes() - c.frees
		if !c.tried {
			o.added -= c.asStored.bytes() - c.stored
		}
	}
	o.opening = entryNanos * (o.chunks - c.asStored.chunks)
	block := blockCost(o.Codec, o.decoded/max(o.blocks, 1)).time
	time := func(f *footprint) float64 {
		if o.keep {
			return f.time + o.shared(f).time
		}
		return f.time + o.shared(f).time + f.blocks*block
	}
	o.demands = make([]demand, len(p.Queries))
	for i, q := range p.Queries {
		d := &o.demands[i]
		*d = demand{plain: time(&l.plain[i]), narrowed: time(&l.narrowed[i]), blocks: l.plain[i].blocks, narrowedBlocks: l.narrowed[i].blocks, granules: l.guides[i].blocks}
		d.searched = l.searched[i]
		if x := p.indexOf[i]; x != nil && !o.Records {
			const most = 6 // an element with more containers than this has them in few blocks
			d.beside = min(max(l.plain[i].containers-l.guides[i].containers, 0)/x.containers, most)
		}
		// Other values than the samples lead to containers that these did not.
		if d.blocks == 0 && p.touched[i][c] {
			d.plain = block / float64(2*len(q.runs)+2)
			d.narrowed = d.plain
		}
	}
}

func sortBy[T any](items []T, key func(T) float64) {
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}
