package planner

import (
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/planner/internal/paper"
)

// A pair is two units that the packer can write by way of one another, row by
// row, such as a code and the attribute that says what kind of code it is.
type pair struct {
	larger, smaller *unit
	saved           float64
}

// measureCorrelations finds what such pairs save, which fingerprints do not show
// unless the values are equal.
func (p *planning) measureCorrelations() error {
	pairs := p.findPairs()
	err := p.each(len(pairs), func(i int) error {
		pr := &pairs[i]
		a, b := pr.larger, pr.smaller
		found, err := p.try(p.trialLists([]int{a.containers[0], b.containers[0]}), p.terms.usual, largestBlock)
		pr.saved = (1 - found.over(a.curve.sample.plus(b.curve.sample)).stored) * a.alone.plus(b.alone).stored
		return err
	})
	for _, pr := range pairs {
		u, with := pr.smaller, paper.Only(pr.larger.index)
		u.correlated = overlap{with, max(pr.saved, 0)}
	}
	return err
}

// findPairs pairs each unit with the larger one that seems to go best with it.
func (p *planning) findPairs() []pair {
	style := column.Matching
	if p.options.Profile == Fast {
		style = column.Quick
	}
	var pairs []pair
	sampleOf := func(u *unit) *column.List { return p.containers[u.containers[0]].Sample }
	sketches := make([]*column.Sketch, len(p.units))
	for i, u := range p.units {
		if u.whole.rows == 0 {
			continue
		}
		sketches[i] = sampleOf(u).Sketch()
		best := pair{smaller: u}
		for j, other := range sketches[:i] {
			if sketches[i] == nil || other == nil || sampleOf(p.units[j]).Len() != sampleOf(u).Len() {
				continue
			}
			_, there := sketches[i].Relate(other, style)
			_, back := other.Relate(sketches[i], style)
			if gain := max(there, back); gain > best.saved {
				best.larger, best.saved = p.units[j], gain
			}
		}
		if best.larger != nil {
			pairs = append(pairs, best)
		}
	}
	return pairs
}
