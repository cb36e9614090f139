package planner

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"github.com/xcask/xcask/planner/internal/paper"
)

// A placement is a group and the way it is stored.
type placement struct {
	group *group
	setting
}

func (o Options) budget() paper.Times {
	return paper.Times{Compress: cmp.Or(o.MaxCompress, paper.NoLimit), Decompress: cmp.Or(o.MaxDecompress, paper.NoLimit)}
}

func (o Options) budgeted() bool { return o.MaxCompress > 0 || o.MaxDecompress > 0 }

// configure is the paper's second phase: of all the candidate partitions and
// all their settings, it returns the cheapest that meets the budgets.
func (p *planning) configure(partitions [][]*group) ([]placement, error) {
	var best []placement
	var least float64
	all := make([][][]paper.Choice, len(partitions))
	for i, groups := range partitions {
		settings := make([][]setting, len(groups))
		all[i] = make([][]paper.Choice, len(groups))
		err := p.each(len(groups), func(n int) error {
			settings[n] = p.candidateSettings(groups[n])
			for _, s := range settings[n] {
				all[i][n] = append(all[i][n], s.Choice)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if found, ok := paper.Select(all[i], p.options.budget()); ok && (best == nil || found.Cost < least) {
			best, least = make([]placement, len(groups)), found.Cost
			for n, pick := range found.Picks {
				best[n] = placement{groups[n], settings[n][pick]}
			}
		}
	}
	if best == nil {
		return nil, explain(all, p.options.budget())
	}
	return best, nil
}

// candidateSettings returns the settings of g that some budget could make the best.
func (p *planning) candidateSettings(g *group) []setting {
	best := p.best(g)
	if !p.options.budgeted() {
		return []setting{best}
	}
	all := slices.Collect(p.settings(g))
	for i, s := range all {
		if s.lastResort {
			all[i].Cost = max(s.Cost, best.Cost+max(s.sizes.stored-best.sizes.stored, 1))
		}
	}
	sortBy(all, func(s setting) float64 { return s.Cost })
	var choices []setting
	for _, s := range all {
		if !slices.ContainsFunc(choices, func(cheaper setting) bool { return cheaper.Within(s.Times) }) {
			choices = append(choices, s)
		}
	}
	return choices
}

// explain says which budget none of the partitions can meet. If compression
// alone is possible, it finds the least decompression time that goes with it.
func explain(partitions [][][]paper.Choice, budget paper.Times) *BudgetError {
	least := paper.Times{Compress: paper.NoLimit, Decompress: paper.NoLimit}
	for _, candidates := range partitions {
		l := paper.Least(candidates)
		least = paper.Times{Compress: min(least.Compress, l.Compress), Decompress: min(least.Decompress, l.Decompress)}
	}
	within := func(t paper.Times) bool {
		return slices.ContainsFunc(partitions, func(candidates [][]paper.Choice) bool {
			_, ok := paper.Select(candidates, t)
			return ok
		})
	}
	if least.Compress > budget.Compress {
		return &BudgetError{Compress: true, Budget: budget.Compress, Least: roundUp(least.Compress)}
	}
	met := func(t time.Duration) bool { return within(paper.Times{Compress: budget.Compress, Decompress: t}) }
	low, high := least.Decompress, least.Decompress
	for !met(high) && high < paper.NoLimit/2 {
		low, high = high, 2*high+1
	}
	const steps = 256
	between := func(i int) time.Duration { return high - (high-low)/steps*time.Duration(steps-i) }
	found := between(sort.Search(steps, func(i int) bool { return met(between(i)) }))
	if met(roundUp(found)) {
		found = roundUp(found)
	}
	return &BudgetError{Budget: budget.Decompress, Least: found}
}

// roundUp keeps three digits, so that the time is easy to type back.
func roundUp(t time.Duration) time.Duration {
	step := time.Duration(1)
	for t/step >= 1000 {
		step *= 10
	}
	return t + min((step-t%step)%step, paper.NoLimit-t)
}
