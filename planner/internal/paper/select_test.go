package paper

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestBudgetGoesWhereItGainsMost(t *testing.T) {
	// Served in turn, the first subset would take all the time to save 10.
	candidates := [][]Choice{
		{{Cost: 100}, {90, Times{10, 1}}},
		{{Cost: 100}, {20, Times{10, 1}}},
		{{Cost: 100}, {105, Times{1, 1}}}, // incompressible: it stays raw
	}
	got, ok := Select(candidates, Times{10, NoLimit})
	if want := []int{0, 1, 0}; !ok || !slices.Equal(got.Picks, want) || got.Cost != 220 {
		t.Errorf("got %v, %v; want picks %v at cost 220", got, ok, want)
	}
}

func leastCost(candidates [][]Choice, spent Choice, budget Times) float64 {
	best := math.Inf(1)
	if len(candidates) == 0 {
		if spent.Within(budget) {
			return spent.Cost
		}
		return best
	}
	for _, c := range candidates[0] {
		best = min(best, leastCost(candidates[1:], spent.Add(c), budget))
	}
	return best
}

func TestSelectAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		candidates := make([][]Choice, 1+r.IntN(6))
		for i := range candidates {
			for range 1 + r.IntN(4) {
				candidates[i] = append(candidates[i], Choice{float64(r.IntN(1000)), Times{time.Duration(r.IntN(100)), time.Duration(r.IntN(100))}})
			}
		}
		limit := func() time.Duration {
			if r.IntN(4) == 0 {
				return NoLimit
			}
			return time.Duration(1 + r.IntN(80*len(candidates)))
		}
		budget := Times{limit(), limit()}
		want := leastCost(candidates, Choice{}, budget)
		got, ok := Select(candidates, budget)
		if ok == math.IsInf(want, 1) {
			t.Fatalf("%v within %v: found = %v, but the least cost is %v", candidates, budget, ok, want)
		}
		var sum Choice
		for i, pick := range got.Picks {
			sum = sum.Add(candidates[i][pick])
		}
		if ok && (sum != got.Choice || sum.Cost != want || !sum.Within(budget)) {
			t.Fatalf("%v within %v: got %v, which sums to %v; want cost %v", candidates, budget, got, sum, want)
		}
	}
}
