package planner

import (
	"math"
	"slices"

	"github.com/xcask/xcask/planner/internal/paper"
)

// Rewriting has to save this share of the cost of what is rewritten, and this
// share of the cost of the whole plan, to be worth it and to be more than noise.
const (
	regionMargin = 0.02
	planMargin   = 0.005
)

// A region is some containers that make up whole subsets both in the new plan
// and in the current one. Each region is rewritten or kept on its own.
type region struct {
	fresh   []placement
	current []Subset
	stale   bool        // a current subset is laid out for a query that has gone
	kept    []placement // the current subsets, and new ones for what they leave out
}

// reconcile returns the new plan with every region left as it is stored, unless
// rewriting it pays. The search never looks at the current plan, so planning
// again for the result comes to the same regions and the same verdicts.
func (p *planning) reconcile(fresh []placement) ([]placement, error) {
	regions := p.regions(fresh)
	err := p.each(len(regions), func(i int) error { return p.weigh(regions[i]) })
	if err != nil {
		return nil, err
	}
	candidates := make([][]paper.Choice, len(regions))
	var asStored paper.Choice
	canKeepAll := true
	for i, r := range regions {
		rewrite := sum(r.fresh)
		if !r.stale {
			rewrite.Cost *= 1 + regionMargin
		}
		candidates[i] = []paper.Choice{rewrite}
		if r.kept != nil {
			candidates[i] = append(candidates[i], sum(r.kept))
			asStored = asStored.Add(sum(r.kept))
		}
		canKeepAll = canKeepAll && r.kept != nil && !r.stale
	}
	found, ok := paper.Select(candidates, p.options.budget())
	if !ok {
		return fresh, nil // it meets the budgets as predicted, without corrections
	}
	keepAll := canKeepAll && asStored.Within(p.options.budget()) && asStored.Cost <= found.Cost*(1+planMargin)
	var chosen []placement
	for i, r := range regions {
		if keepAll || found.Picks[i] == 1 {
			chosen = append(chosen, r.kept...)
		} else {
			chosen = append(chosen, r.fresh...)
		}
	}
	return chosen, nil
}

func sum(placements []placement) paper.Choice {
	var total paper.Choice
	for _, pl := range placements {
		total = total.Add(pl.Choice)
	}
	return total
}

// regions joins the new subsets that one current subset has containers of.
func (p *planning) regions(fresh []placement) []*region {
	home, leader := make([]int, len(p.containers)), make([]int, len(fresh))
	for i, pl := range fresh {
		leader[i] = i
		for _, c := range pl.group.containers() {
			home[c] = i
		}
	}
	find := func(i int) int {
		for leader[i] != i {
			i, leader[i] = leader[i], leader[leader[i]]
		}
		return i
	}
	for _, s := range p.options.Current {
		for _, c := range s.Containers {
			leader[find(home[c])] = find(home[s.Containers[0]])
		}
	}
	var regions []*region
	byLeader := make([]*region, len(fresh))
	for i, pl := range fresh {
		if byLeader[find(i)] == nil {
			byLeader[find(i)] = &region{}
			regions = append(regions, byLeader[find(i)])
		}
		r := byLeader[find(i)]
		r.fresh = append(r.fresh, pl)
	}
	for _, s := range p.options.Current {
		r := byLeader[find(home[s.Containers[0]])]
		r.current = append(r.current, s)
	}
	return regions
}

// weigh fills in r.kept if the region may be kept, and corrects the new
// subsets by how far off the predictions for the current ones are.
func (p *planning) weigh(r *region) error {
	var measured, predicted sizes
	var kept []placement
	for _, s := range r.current {
		g, err := p.currentGroup(r, s)
		if err != nil {
			return err
		}
		stored := p.recharge(g, setting{codec: s.Codec, blockSize: s.BlockSize, filters: s.Filters,
			sizes: sizes{float64(s.Bytes), float64(s.DecodedBytes)}})
		if expected, ok := p.predictStored(g, stored); ok {
			measured, predicted = measured.plus(stored.sizes), predicted.plus(p.sharedError(r, stored, expected))
			kept = append(kept, placement{p.groupOf(s.Containers), stored})
			r.stale = r.stale || p.outlived(g, stored, expected)
		}
	}
	leftOut := p.leftOut(r)
	if len(kept) > 0 && len(kept) == len(r.current) && p.mayKeep(r, len(leftOut)) {
		r.kept = append(kept, leftOut...)
	}
	for i, pl := range r.fresh {
		pl.sizes = pl.sizes.times(measured.over(predicted))
		r.fresh[i].setting = p.recharge(pl.group, pl.setting)
	}
	return nil
}

// sharedError returns the prediction for a stored subset, as far as its error is
// one that new subsets will have too. For a quick codec that they do not use, about
// half comes from the small probe of that codec.
func (p *planning) sharedError(r *region, stored setting, expected sizes) sizes {
	stays := slices.ContainsFunc(r.fresh, func(pl placement) bool { return pl.codec == stored.codec })
	if stored.codec < p.terms.usual && !stays {
		expected.stored = math.Sqrt(expected.stored * stored.sizes.stored)
	}
	return expected
}

// outlived reports whether g, which no query reads, is stored for quicker reading
// than it has any use for. Such a subset is often too small to pass the margins.
func (p *planning) outlived(g *group, stored setting, expected sizes) bool {
	const clearLoss = 1.1
	stored.sizes = expected
	return len(g.demands) == 0 && p.recharge(g, stored).Cost > clearLoss*p.best(g).Cost+frameBytes
}

// mayKeep reports whether the search allows the current grouping of r. A
// baseline stands for its own grouping.
func (p *planning) mayKeep(r *region, leftOut int) bool {
	if p.options.Search == BranchAndBound || p.options.Search == Exact {
		return true
	}
	return len(r.fresh) == 1 && len(r.current) == 1 && leftOut == 0
}

// currentGroup returns the group of a current subset, after a trial.
func (p *planning) currentGroup(r *region, s Subset) (*group, error) {
	if len(r.fresh) == 1 && slices.Equal(r.fresh[0].group.containers(), s.Containers) {
		return r.fresh[0].group, nil
	}
	g := p.groupOf(s.Containers)
	return g, p.tryGroup(g, s.BlockSize)
}

// predictStored returns the sizes that the planner would expect of a stored
// subset, or false if the profile does not offer its codec.
func (p *planning) predictStored(g *group, s setting) (sizes, bool) {
	n := slices.Index(p.codecs, s.codec)
	if n < 0 {
		return sizes{}, false
	}
	b, _ := slices.BinarySearch(blockSizes[:len(blockSizes)-1], s.blockSize)
	totals := make([]sizes, len(p.codecs))
	p.predict(g, totals, b)
	return totals[n].plus(sizes{stored: g.extraBytes(layoutOf(totals[p.usual].decoded, s.blockSize, g.segments), s.filters)}), true
}

// leftOut places the containers of r that the current plan lacks, grouped as
// in the new plan.
func (p *planning) leftOut(r *region) []placement {
	placed := map[int]bool{}
	for _, s := range r.current {
		for _, c := range s.Containers {
			placed[c] = true
		}
	}
	var placements []placement
	for _, pl := range r.fresh {
		if rest := slices.DeleteFunc(pl.group.containers(), func(c int) bool { return placed[c] }); len(rest) > 0 {
			g := p.groupOf(rest)
			placements = append(placements, placement{g, p.best(g)})
		}
	}
	return placements
}

// asCurrent reports whether the subsets are those of the current plan, and if
// so puts them in its order.
func (p *planning) asCurrent(subsets []Subset) bool {
	if len(subsets) != len(p.options.Current) {
		return false
	}
	byFirst := map[int]Subset{}
	for _, s := range subsets {
		byFirst[s.Containers[0]] = s
	}
	ordered := make([]Subset, len(subsets))
	for i, c := range p.options.Current {
		s := byFirst[c.Containers[0]]
		if !slices.Equal(s.Containers, c.Containers) || s.Codec != c.Codec || s.BlockSize != c.BlockSize || s.Filters != c.Filters {
			return false
		}
		ordered[i] = s
	}
	copy(subsets, ordered)
	return true
}
