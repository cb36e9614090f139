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
	filters    float64 // bytes, if the subset has them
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
		distinct, filtered := float64(c.Sample.Entries())*c.growth, false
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
			pt.filters += distinct // a byte each
		}
	}
	for _, q := range slices.Sorted(maps.Keys(demands)) {
		pt.demands = append(pt.demands, queryDemand{q, demands[q]})
	}
	return pt
}

// A group is a possible subset, before its codec and block size are chosen.
type group struct {
	parts   []*part
	demands []queryDemand

	// together is the group's sizes as ratios to those of its parts alone. It
	// holds for blocks of at least reach bytes; smaller ones gain less.
	together sizes
	reach    float64
	tried    bool // together comes from a trial
}

func newGroup(parts []*part) *group {
	g := &group{parts: parts, together: sizes{1, 1}}
	var all []queryDemand
	for _, pt := range parts {
		all = append(all, pt.demands...)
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
	fade := func(ratio float64) float64 { return max(ratio, 1-(1-ratio)*seen) }
	return sizes{fade(g.together.stored), fade(g.together.decoded)}
}

// Estimates of what a unit gains by joining others, apart from shared text.
const (
	frameBytes    = 30   // a codec's headers and tables
	mixingPenalty = 0.01 // share of its bytes lost among units of another flavor
)

// estimate returns the group of some whole units, sized without a trial.
func (p *planning) estimate(s paper.Set) *group {
	var parts []*part
	var alone sizes
	saved := 0.0
	for i := range s.All() {
		u := p.units[i]
		own := u.alone
		if len(parts) > 0 {
			saved += min(p.shared(i, s)+frameBytes, 0.9*own.stored)
			if u.flavor != parts[0].unit.flavor {
				saved -= mixingPenalty * own.stored
			}
		}
		parts, alone = append(parts, u.whole), alone.plus(own)
	}
	g := newGroup(parts)
	g.together.stored = 1 - saved/max(alone.stored, 1)
	g.reach, g.tried = min(alone.decoded, largestBlock), len(parts) == 1
	return g
}

// tryGroup replaces the estimate of g by a trial at the given block size.
func (p *planning) tryGroup(g *group, blockSize int) error {
	decoded := 0.0
	for _, pt := range g.parts {
		decoded += pt.share * pt.unit.alone.decoded
	}
	// Blocks shrink with the sample, so that as many containers meet in each.
	size := max(float64(blockSize)*min(g.sampleBytes()/max(decoded, 1), 1), float64(blockSizes[0]))
	var expected sizes
	for _, pt := range g.parts {
		c := &pt.unit.curve
		expected = expected.plus(c.sample.times(c.growth(min(size, max(c.sample.decoded, 1)))).scaled(pt.share))
	}
	found, err := p.try(p.trialLists(g.containers()), trialCodec, int(size))
	g.together, g.reach, g.tried = found.over(expected), min(float64(blockSize), decoded), true
	return err
}
