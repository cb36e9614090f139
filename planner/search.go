package planner

import (
	"slices"

	"github.com/xcask/xcask/planner/internal/paper"
)

// These bound the work of the searches, which "go run ./bench planner" compares.
const (
	treeWidth     = 12 // live nodes of a level in the practical search
	maxCandidates = 4  // of each tree, that go on to trials
	// A node of the paper's search copies a dictionary of all the text in a subset.
	// It reads phraseBytes in all, and of each unit at least leastPhraseBytes.
	paperWidth                    = 8
	phraseBytes, leastPhraseBytes = 48 << 10, 256
)

// search returns the candidate partitions, each a list of groups.
func (p *planning) search() ([][]*group, error) {
	switch p.options.Search {
	case PerPath:
		return p.perPath()
	case Single:
		return p.tryAll(paper.Grouping{p.everything()})
	case Paper:
		found, err := p.grow(paper.NewPhrases(p.texts()), paperWidth)
		if err != nil {
			return nil, err
		}
		return p.tryAll(found[0])
	case Greedy:
		found, err := p.grow(newEstimator(p), 1)
		if err != nil {
			return nil, err
		}
		return p.tryAll(found[0])
	}
	model := newEstimator(p)
	greedy, err := p.grow(model, 1)
	if err != nil {
		return nil, err
	}
	groupings, err := p.propose(model, greedy[0])
	if err != nil {
		return nil, err
	}
	best, err := p.refine(model, groupings, greedy[0])
	if err != nil {
		return nil, err
	}
	// With every unit alone, queries decode least: a tight budget may need that.
	return p.tryAll(best, p.eachAlone())
}

// propose returns the groupings that are worth a trial, the likeliest first.
func (p *planning) propose(model *estimator, greedy paper.Grouping) ([]paper.Grouping, error) {
	groupings, err := p.grow(model, treeWidth)
	if err != nil {
		return nil, err
	}
	groupings = append(groupings, greedy, p.byName(), paper.Grouping{p.everything()})
	if most := p.bytesOf(greedy); len(p.queries) == 0 { // as in [refiner.pays]
		groupings = slices.DeleteFunc(groupings, func(g paper.Grouping) bool { return p.bytesOf(g) > most })
	}
	if p.options.Search == Exact {
		exact, err := p.grow(paper.NewPhrases(p.texts()), 0)
		if err != nil {
			return nil, err
		}
		groupings = append(groupings, exact...)
	}
	sortBy(groupings, func(g paper.Grouping) float64 { return -model.total(g) })
	return groupings, nil
}

// grow runs the paper's search, and returns the best few survivors.
func (p *planning) grow(model paper.Model, width int) ([]paper.Grouping, error) {
	found, err := paper.Tree{Model: model, Containers: len(p.units), Delta: p.options.Delta, Width: width}.Search(p.ctx)
	var groupings []paper.Grouping
	for _, c := range found[:min(len(found), maxCandidates)] {
		groupings = append(groupings, c.Grouping)
	}
	return groupings, err
}

// texts returns the start of each unit's values for the phrase parse, in proportion to the unit's size.
func (p *planning) texts() [][]byte {
	texts, total := make([][]byte, len(p.units)), 0.0
	for _, u := range p.units {
		total += u.size
	}
	for i, u := range p.units {
		most := max(int(phraseBytes*u.size/max(total, 1)), leastPhraseBytes)
		for _, l := range p.trialLists(u.containers) {
			for v := 0; v < l.Len() && len(texts[i]) < most; v++ {
				value := l.At(v)
				texts[i] = append(texts[i], value[:min(len(value), most-len(texts[i]))]...)
			}
		}
	}
	return texts
}

func (p *planning) everything() paper.Set { return paper.Only(len(p.units)) - 1 }

func (p *planning) unitsOf(s paper.Set) []*unit {
	units := make([]*unit, 0, s.Len())
	for i := range s.All() {
		units = append(units, p.units[i])
	}
	return units
}

func (p *planning) eachAlone() paper.Grouping {
	g := make(paper.Grouping, len(p.units))
	for i := range g {
		g[i] = paper.Only(i)
	}
	return g
}

// byName groups the units by the name of their first container.
func (p *planning) byName() paper.Grouping {
	var g paper.Grouping
	var names []string
	for i, u := range p.units {
		name := p.containers[u.containers[0]].Name
		if !slices.Contains(names, name) {
			names, g = append(names, name), append(g, 0)
		}
		g[slices.Index(names, name)] |= paper.Only(i)
	}
	return g
}

func (p *planning) perPath() ([][]*group, error) {
	groups := make([]*group, len(p.containers))
	return [][]*group{groups}, p.each(len(groups), func(i int) error {
		if groups[i] = p.groupOf([]int{i}); len(p.containers[i].unit.containers) == 1 {
			return nil // its unit's trial was its own
		}
		return p.tryGroup(groups[i], largestBlock)
	})
}

// An estimator is the practical [paper.Model]. A subset's gain is the cost,
// time included, that it saves over its units alone.
type estimator struct {
	p     *planning
	costs map[paper.Set]float64
}

func newEstimator(p *planning) *estimator { return &estimator{p, map[paper.Set]float64{}} }

func (e *estimator) cost(s paper.Set) float64 {
	cost, ok := e.costs[s]
	if !ok && s != 0 {
		cost = e.p.best(e.p.estimate(e.p.unitsOf(s))).Cost
		e.costs[s] = cost
	}
	return cost
}

func (e *estimator) Gain(s paper.Set) float64 {
	alone := 0.0
	for u := range s.All() {
		alone += e.cost(paper.Only(u))
	}
	return 8 * (alone - e.cost(s))
}

// Potential takes the units still to be placed to gain as much under one node
// as under another. That leaves δ to say how far behind a node may fall.
func (e *estimator) Potential(_ paper.Grouping, gain float64, _ int) (likely, most float64) {
	return gain, gain
}

func (e *estimator) total(g paper.Grouping) float64 {
	total := 0.0
	for _, s := range g {
		total += e.Gain(s)
	}
	return total
}

// estimateBytes returns the size of the greedy plan at the present prices.
func (p *planning) estimateBytes() (float64, error) {
	found, err := p.grow(newEstimator(p), 1)
	if err != nil {
		return 0, err
	}
	return p.bytesOf(found[0]), nil
}

// bytesOf estimates the size of a grouping.
func (p *planning) bytesOf(g paper.Grouping) float64 {
	total := 0.0
	for _, s := range g {
		total += p.best(p.estimate(p.unitsOf(s))).sizes.stored
	}
	return total
}
