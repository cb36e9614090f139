package paper

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

func search(t *testing.T, all [][]byte, delta float64, width int) []Candidate {
	t.Helper()
	found, err := Tree{NewPhrases(all), len(all), delta, width}.Search(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestThreeContainerExample(t *testing.T) {
	all := texts("aaabcaaabcaaabcabcab", "15720653197608243849", "abcababcbaaaabcabcab")
	const c1, c2, c3 = 1, 2, 4
	leaves := []Candidate{
		{Grouping: Grouping{c1 | c3, c2}, Gain: 126.3966},
		{Grouping: Grouping{c1, c2, c3}, Gain: 100.9413},
		{Grouping: Grouping{c1 | c2 | c3}, Gain: 62.7933},
		{Grouping: Grouping{c1, c2 | c3}, Gain: 50.4707},
		{Grouping: Grouping{c1 | c2, c3}, Gain: 50.4707},
	}
	for delta, survivors := range map[float64]int{0: 1, 30: 2, 70: 3, 1000: 5} {
		found := search(t, all, delta, 0)
		if len(found) != survivors {
			t.Errorf("delta %v: %d survivors, want %d", delta, len(found), survivors)
		}
		for _, want := range leaves[:survivors] {
			if !slices.ContainsFunc(found, func(c Candidate) bool { return slices.Equal(c.Grouping, want.Grouping) && near(c.Gain, want.Gain) }) {
				t.Errorf("delta %v: %v is missing from %v", delta, want, found)
			}
		}
	}
}

func TestSearchAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	greedyLost := false
	for range 400 {
		all := randomTexts(r)
		m, delta := NewPhrases(all), float64(r.IntN(3)*25)
		best, within := bestCompletion(m, nil, 0, len(all)), 0
		completions(nil, 0, len(all), func(g Grouping) {
			if gainOf(m, g) >= best-delta-1e-6 {
				within++
			}
		})
		found := search(t, all, delta, 0)
		if !near(found[0].Gain, best) || !near(gainOf(m, found[0].Grouping), best) || len(found) != within {
			t.Fatalf("%q, delta %v: %d survivors led by %v, want %d led by %v", all, delta, len(found), found[0].Gain, within, best)
		}
		greedy := search(t, all, delta, 1)
		if len(greedy) != 1 {
			t.Fatalf("%q: width 1 left %d candidates", all, len(greedy))
		}
		greedyLost = greedyLost || greedy[0].Gain < best-1
	}
	if !greedyLost {
		t.Error("the greedy search always found the best partition: the inputs are too easy")
	}
}

func TestSearchStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (Tree{Model: NewPhrases(texts("a")), Containers: 1}).Search(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}
