package planner

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/xcask/xcask/planner/internal/paper"
)

// A part is some or all of a unit's containers.
type part struct {
	unit       *unit
	containers []int
	share      float64 // of the unit's bytes
	demands    []queryDemand
	filtered   []*container // if the subset has filters
	decoded    float64
	chunks     float64 // if no container is cut within a segment
	segments   int
	rows       int64 // of its container, if it is one that blocks may cut
}

type queryDemand struct {
	query int
	demand
}

func (p *planning) partOf(u *unit, containers []int) *part {
	pt := &part{unit: u, containers: containers}
	demands := map[int]demand{}
	for _, i := range containers {
		c := &p.containers[i]
		pt.share += c.size * c.growth / max(u.size, 1)
		pt.chunks, pt.segments = pt.chunks+float64(c.Segments), max(pt.segments, c.Segments)
		distinct, filtered := c.distinct(), false
		for _, use := range c.uses {
			filtered = filtered || use.access == Lookup
			if use.access == Lookup && 16*distinct < float64(c.Count) {
				use.access = Scan // the value is likely to be in every block
			}
			d := demands[use.query]
			d.add(use.access, c.decoded)
			demands[use.query] = d
		}
		if filtered {
			pt.filtered = append(pt.filtered, c)
		}
	}
	pt.decoded = pt.share * u.alone.decoded
	if c := &p.containers[containers[0]]; len(containers) == 1 && c.Class == Values && c.decoded > float64(blockSizes[0]) {
		pt.rows = c.Count
	}
	for _, q := range slices.Sorted(maps.Keys(demands)) {
		pt.demands = append(pt.demands, queryDemand{q, demands[q]})
	}
	return pt
}

// A group is a possible subset, before its codec and block size are chosen.
type group struct {
	parts    []*part
	spread   []float64 // by part: the bytes that it lies among, for each of its own
	demands  []queryDemand
	segments int

	// together is the group's sizes as ratios to those of its parts alone. It
	// holds for blocks of at least reach bytes; smaller ones gain less.
	together sizes
	reach    float64
	aligned  float64 // share of the stored bytes that is saved in blocks of any size
	tried    bool    // together comes from a trial
}

func newGroup(parts []*part) *group {
	g := &group{parts: parts, spread: make([]float64, len(parts)), together: sizes{1, 1}}
	var all []queryDemand
	for i, pt := range parts {
		g.segments, g.spread[i] = max(g.segments, pt.segments), spreadOf(pt, parts)
		for _, d := range pt.demands {
			for a := range d.bytes {
				d.bytes[a] *= g.spread[i]
			}
			all = append(all, d)
		}
	}
	slices.SortStableFunc(all, func(a, b queryDemand) int { return cmp.Compare(a.query, b.query) })
	for _, d := range all {
		if n := len(g.demands); n > 0 && g.demands[n-1].query == d.query {
			g.demands[n-1].merge(d.demand)
		} else {
			g.demands = append(g.demands, d)
		}
	}
	return g
}

// spreadOf allows for the packer, which may lay containers of one length side
// by side, so that a scan of one decodes them all.
func spreadOf(pt *part, parts []*part) float64 {
	if pt.rows == 0 {
		return 1
	}
	beside := 0.0
	for _, other := range parts {
		if other.rows == pt.rows {
			beside += other.decoded
		}
	}
	return beside / pt.decoded
}

// groupOf returns the group of the given containers, in that order.
func (p *planning) groupOf(containers []int) *group {
	var parts []*part
	for start, end := 0, 0; start < len(containers); start = end {
		u := p.containers[containers[start]].unit
		for end < len(containers) && p.containers[containers[end]].unit == u {
			end++
		}
		parts = append(parts, p.partOf(u, containers[start:end]))
	}
	return newGroup(parts)
}

func (g *group) containers() []int {
	var all []int
	for _, pt := range g.parts {
		all = append(all, pt.containers...)
	}
	return all
}

// sampleBytes is the decoded bytes that a trial of g goes through.
func (g *group) sampleBytes() float64 {
	total := 0.0
	for _, pt := range g.parts {
		total += pt.share * pt.unit.curve.sample.decoded
	}
	return total
}

// ratioAt returns g.together for a block size.
func (g *group) ratioAt(blockSize float64) sizes {
	if blockSize >= g.reach {
		return g.together
	}
	seen := math.Sqrt(blockSize / g.reach)
	fade := func(ratio float64) float64 {
		near := max(ratio, 1-g.aligned)
		return near - (near-ratio)*seen
	}
	return sizes{fade(g.together.stored), fade(g.together.decoded)}
}

// Estimates of what a unit gains by joining others, apart from shared text. Without
// wordingShare, bench/fit found a security guide 4% larger, and two API listings the same.
const (
	frameBytes    = 30   // a codec's headers and tables
	wordingShare  = 0.15 // share of its bytes that prose saves after much more prose
	mixingPenalty = 0.01 // share of its bytes lost among units of another flavor
)

// estimate returns the group of some whole units, sized without a trial.
func (p *planning) estimate(units []*unit) *group {
	parts := make([]*part, len(units))
	var s paper.Set
	for i, u := range units {
		parts[i], s = u.whole, s|paper.Only(u.index)
	}
	var alone sizes
	var largest *unit
	saved, aligned, proseBytes := 0.0, 0.0, 0.0
	for i := range s.All() {
		u, wording := p.units[i], 0.0
		if u.flavor == prose {
			wording = wordingShare * u.alone.stored * proseBytes / (proseBytes + u.alone.stored + 1)
			proseBytes += u.alone.stored
		}
		if alone = alone.plus(u.alone); largest == nil {
			largest = u
			continue
		}
		beside := 0.0
		if s&u.correlated.with != 0 {
			beside = u.correlated.bytes
		}
		saved += max(beside, min(max(p.shared(i, s), wording)+frameBytes, 0.9*u.alone.stored))
		aligned += beside
		if u.flavor != largest.flavor {
			saved -= mixingPenalty * u.alone.stored
		}
	}
	g := newGroup(parts)
	g.together.stored, g.aligned = 1-saved/max(alone.stored, 1), aligned/max(alone.stored, 1)
	g.reach, g.tried = min(alone.decoded/float64(g.segments), largestBlock), len(parts) == 1
	return g
}

// tryGroup corrects the estimate of g by a trial at the given block size.
func (p *planning) tryGroup(g *group, blockSize int) error {
	decoded := 0.0
	for _, pt := range g.parts {
		decoded += pt.decoded
	}
	// Blocks shrink with the sample, so that as many containers meet in each.
	seen, reach := min(g.sampleBytes()/max(decoded, 1), 1), min(float64(blockSize), decoded/float64(g.segments))
	size := max(float64(blockSize)*min(seen*float64(g.segments), 1), float64(blockSizes[0]))
	var expected sizes
	for _, pt := range g.parts {
		c := &pt.unit.curve
		expected = expected.plus(c.sample.times(c.growth(min(size, max(c.sample.decoded, 1)))).scaled(pt.share))
	}
	found, err := p.try(p.trialLists(g.containers()), p.terms.usual, int(size))
	// Samples miss most of the text that fingerprints found in other rows.
	estimate, ratio := g.ratioAt(reach).stored, found.over(expected)
	if estimate < ratio.stored {
		ratio.stored = max(estimate, ratio.stored-(1-seen)*max(1-g.aligned-estimate, 0))
	}
	g.together, g.reach, g.tried = ratio, reach, true
	return err
}
