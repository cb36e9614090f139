package paper

import (
	"math"
	"time"
)

// Times is a compression time and a decompression time: what a choice takes,
// or the budgets Tc and Td.
type Times struct{ Compress, Decompress time.Duration }

// NoLimit is a budget that anything meets.
const NoLimit = time.Duration(math.MaxInt64)

// Within reports whether t meets both budgets.
func (t Times) Within(budget Times) bool {
	return t.Compress <= budget.Compress && t.Decompress <= budget.Decompress
}

// Plus adds two times, stopping at [NoLimit].
func (t Times) Plus(u Times) Times {
	return Times{t.Compress + min(u.Compress, NoLimit-t.Compress), t.Decompress + min(u.Decompress, NoLimit-t.Decompress)}
}

// A Choice is one way to store a subset. Storing it raw is one of them.
type Choice struct {
	Cost float64 // the lower, the greater the gain
	Times
}

// A Selection picks one choice for each subset, and sums them.
type Selection struct {
	Picks []int
	Choice
}

// Select is Algorithm 3 for one grouping, given the choices of each subset.
// The paper serves the subsets in turn, so that the first may take the whole
// budget. This solves the multiple-choice knapsack: it finds a good selection
// by putting a price on time, then searches for the best one, which it reaches
// unless there are very many subsets. It reports false if none meets the budget.
func Select(candidates [][]Choice, budget Times) (Selection, bool) {
	if free := cheapest(candidates, price{}); free.Within(budget) {
		return free, true
	}
	if !Least(candidates).Within(budget) {
		return Selection{}, false
	}
	k := knapsack{candidates: candidates, budget: budget, best: Selection{Choice: Choice{Cost: math.Inf(1)}}}
	for _, share := range []float64{0, 0.03, 0.2, 0.5, 0.8, 0.97, 1} {
		k.bisect(price{share / float64(max(budget.Compress, 1)), (1 - share) / float64(max(budget.Decompress, 1))})
	}
	k.improve()
	return k.best, k.best.Picks != nil
}

// Least returns the least of each budget that can be met when the other is free.
func Least(candidates [][]Choice) Times {
	var total Times
	for _, choices := range candidates {
		least := choices[0].Times
		for _, c := range choices {
			least = Times{min(least.Compress, c.Compress), min(least.Decompress, c.Decompress)}
		}
		total = total.Plus(least)
	}
	return total
}

// A price turns times into cost: a pair of Lagrange multipliers.
type price struct{ compress, decompress float64 }

func (p price) of(t Times) float64 {
	return p.compress*float64(t.Compress) + p.decompress*float64(t.Decompress)
}

// pick returns the choice that is cheapest at this price.
func (p price) pick(choices []Choice) int {
	best, least := 0, math.Inf(1)
	for i, c := range choices {
		if cost := c.Cost + p.of(c.Times); cost < least {
			best, least = i, cost
		}
	}
	return best
}

func cheapest(candidates [][]Choice, p price) Selection {
	s := Selection{Picks: make([]int, len(candidates))}
	for i, choices := range candidates {
		s.Picks[i] = p.pick(choices)
		s.Choice = s.Add(choices[s.Picks[i]])
	}
	return s
}

// Add sums two choices.
func (c Choice) Add(d Choice) Choice { return Choice{c.Cost + d.Cost, c.Plus(d.Times)} }
