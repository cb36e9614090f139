package tune

import (
	"math"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/skipindex"
	"github.com/xcask/xcask/store/internal/volume"
)

// An index is one that could serve the searches of some queries.
type index struct {
	paths   []structure.PathID // merged, ascending
	whole   bool
	queries []int
	text    *textSample

	guides     []reads // all of the containers that decide its granules
	containers float64 // how many those are
	offers     []skipindex.Settings
	stats      map[statsKey]*granuleStats
}

type statsKey struct{ query, gram, step int }

// formIndexes joins the searches of one kind that have a path in common.
func (p *planner) formIndexes() {
	p.indexOf = make([]*index, len(p.Queries))
	for i, q := range p.Queries {
		if q.search == nil {
			continue
		}
		n := slices.IndexFunc(p.indexes, func(x *index) bool {
			return x.whole == q.search.whole && slices.ContainsFunc(q.search.paths, func(path structure.PathID) bool { return slices.Contains(x.paths, path) })
		})
		if n < 0 {
			n, p.indexes = len(p.indexes), append(p.indexes, &index{whole: q.search.whole, text: &q.search.text, stats: map[statsKey]*granuleStats{}})
		}
		x := p.indexes[n]
		if q.search.text.bytes > x.text.bytes {
			x.text = &q.search.text
		}
		x.paths = slices.Compact(slices.Sorted(slices.Values(slices.Concat(x.paths, q.search.paths))))
		x.queries, p.indexOf[i] = append(x.queries, i), x
	}
	for _, x := range p.indexes {
		x.guides = make([]reads, len(p.Volumes))
		for v, stored := range p.Indexes {
			x.guides[v] = reads{}
			for _, path := range x.paths {
				if local, ok := p.local(v, path); ok {
					guide, _ := stored.MainText(local)
					x.guides[v][volume.Place{Container: guide, At: guide}] = []int32{0, stored.Paths[guide].Count}
				}
			}
			x.containers += float64(len(x.guides[v]))
		}
		x.offers = p.offers(x)
	}
}

// bytesIn returns the decoded bytes of the index's guides that a cluster has.
func (x *index) bytesIn(c *cluster) (bytes float64) {
	for v, members := range c.members {
		for _, m := range members {
			if x.guides[v][volume.Place{Container: m.path, At: m.path}] != nil {
				bytes += m.decoded
			}
		}
	}
	return bytes
}

// gramSparsities run from an index that hardly helps to one whose errors are mostly real n-grams.
var gramSparsities = [...]float64{0.4, 0.55, 0.75, 1, 1.4, 2, 3, 5, 8, 16}

// offers returns the sizes that an index comes in.
func (p *planner) offers(x *index) (all []skipindex.Settings) {
	if x.whole {
		for sparsity := 4.0; sparsity <= 1<<14; sparsity *= 4 {
			all = append(all, skipindex.Settings{Sparsity: sparsity})
		}
		return all
	}
	shortest := math.MaxInt
	for _, q := range x.queries {
		for _, test := range p.Queries[q].search.tests {
			shortest = min(shortest, longestWord(test))
		}
	}
	// Other needles may be shorter than the samples, and one without an n-gram is a scan.
	const leastGram, greatestGram, margin = 3, 5, 2
	for gram := leastGram; gram <= min(max(shortest-margin, leastGram), greatestGram); gram++ {
		for _, sparsity := range gramSparsities {
			all = append(all, skipindex.Settings{Gram: gram, Sparsity: sparsity})
		}
	}
	return all
}

func longestWord(t column.Test) (longest int) {
	for word := range strings.FieldsSeq(t.Text) {
		longest = max(longest, len(word))
	}
	return longest
}

func (p *planner) statsOf(x *index, query, gram int, granules float64) *granuleStats {
	key := statsKey{query, gram, int(math.Round(math.Log2(max(float64(x.text.bytes)/granules, 1))))}
	if x.stats[key] == nil {
		x.stats[key] = new(x.text.stats(gram, 1<<key.step, p.Queries[query].search.tests))
	}
	return x.stats[key]
}

// indexBytes predicts the size of an index with so many granules.
func (p *planner) indexBytes(x *index, s skipindex.Settings, granules float64) float64 {
	const runBytes, blobBytes = 4, 600 // a blob ends in a page that is partly empty
	keys := p.statsOf(x, x.queries[0], s.Gram, granules).keysPerByte * float64(x.text.bytes)
	return keys*s.BitsPerKey()/8 + runBytes*(granules+x.containers) + blobBytes*float64(len(p.Volumes))
}

// passRate predicts the share of granules that an index names in vain for a query.
func (p *planner) passRate(x *index, query int, s skipindex.Settings, granules float64) (rate float64) {
	chance, each := 1.0, s.Chance()
	for _, share := range p.statsOf(x, query, s.Gram, granules).lacking {
		rate, chance = rate+share*chance, chance*each
	}
	return rate
}

// time returns what a demand takes under an index of so many granules, of which
// some have a node that passes and others are named in vain.
func (d *demand) time(granules, hit, vain float64) float64 {
	if d.blocks == 0 || d.plain <= d.narrowed {
		return d.plain
	}
	// A granule takes its part of the blocks, and a block of each container beside it.
	spread := d.blocks/granules + d.beside
	if d.granules == 0 {
		spread = max(spread, 1)
	}
	blocks := vain*spread + max(hit*spread-d.narrowedBlocks, 0)
	return d.narrowed + (d.plain-d.narrowed)*(1-math.Exp(-blocks/d.blocks))
}

// Resize returns the indexes of m with those of n-grams grown or shrunk by nearly
// so many bytes in the volumes from first on. It reports false if that is too
// little to be worth it, or too much to take away.
func Resize(m *manifest.Manifest, first int, room int64) ([]manifest.Index, bool) {
	indexes, stored := slices.Clone(m.Plan.Tuning.Indexes), 0.0
	for _, v := range m.Volumes[first:] {
		for _, ref := range v.Indexes {
			if slices.ContainsFunc(indexes, func(x manifest.Index) bool { return x.ID == ref.ID && x.Gram > 0 }) {
				stored += float64(ref.Head.Offset)
			}
		}
	}
	const margin, leastGrowth, leastLeft, step = 0.97, 1.15, 0.6, 1.02
	factor, changed := margin*(1+float64(room)/max(stored, 1)), false
	if stored == 0 || factor < leastLeft || room >= 0 && factor < leastGrowth {
		return nil, false
	}
	for i := range indexes {
		x := &indexes[i]
		if x.Gram == 0 {
			continue
		}
		was, bits := x.Sparsity, factor*x.BitsPerKey()
		for x.Sparsity = gramSparsities[len(gramSparsities)-1]; x.BitsPerKey() > bits; {
			x.Sparsity /= step
		}
		changed = changed || x.Sparsity != was
	}
	return indexes, changed
}
