package paper

import (
	"math"
	"slices"
)

// maxSteps ends the search for a better selection than the priced one.
const maxSteps = 1 << 20

// A knapsack is the state of one [Select] whose budget binds.
type knapsack struct {
	candidates [][]Choice
	budget     Times
	best       Selection
	price      price // at which best was found

	rest  []Choice // from each subset on: the least priced cost, and the least times
	picks []int
	steps int
}

// bisect finds the lowest multiple of direction at which the cheapest choices
// meet the budget.
func (k *knapsack) bisect(direction price) {
	low, high := -8.0, 80.0 // powers of two
	for range 20 {
		middle := (low + high) / 2
		p := price{direction.compress * math.Exp2(middle), direction.decompress * math.Exp2(middle)}
		s := cheapest(k.candidates, p)
		if !s.Within(k.budget) {
			low = middle
			continue
		}
		high = middle
		if s.Cost <= k.best.Cost {
			k.best, k.price = s, p
		}
	}
}

// improve searches depth first for a selection that costs less than the best.
func (k *knapsack) improve() {
	k.rest = make([]Choice, len(k.candidates)+1)
	for i, choices := range slices.Backward(k.candidates) {
		c := choices[k.price.pick(choices)]
		k.rest[i] = k.rest[i+1].Add(Choice{c.Cost + k.price.of(c.Times), Least(k.candidates[i : i+1])})
	}
	k.picks = make([]int, len(k.candidates))
	k.descend(0, Choice{})
}

func (k *knapsack) descend(subset int, spent Choice) {
	k.steps++
	rest := k.rest[subset]
	// No selection within the budget costs less than its priced cost minus
	// the price of the time that is left.
	floor := spent.Cost + rest.Cost - k.price.of(k.budget) + k.price.of(spent.Times)
	if k.steps > maxSteps || floor >= k.best.Cost || !spent.Plus(rest.Times).Within(k.budget) {
		return
	}
	if subset == len(k.candidates) {
		if spent.Cost < k.best.Cost {
			k.best = Selection{slices.Clone(k.picks), spent}
		}
		return
	}
	choices := k.candidates[subset]
	first := k.price.pick(choices)
	for i := range choices {
		k.picks[subset] = (first + i) % len(choices)
		k.descend(subset+1, spent.Add(choices[k.picks[subset]]))
	}
}
