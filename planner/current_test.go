package planner

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSecondReplanChangesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for round := range rounds(30) {
		containers, workload := randomInput(r, 2+r.IntN(25), 400)
		searches := []Search{BranchAndBound, BranchAndBound, Greedy, PerPath, Single}
		first := Options{Profile: Profile(r.IntN(3)), Search: searches[r.IntN(5)]}
		o := Options{Profile: Profile(r.IntN(3)), Search: searches[r.IntN(5)], Delta: DefaultDelta}
		o.Current = stored(t, containers, mustMake(t, containers, nil, first))
		o.Current = o.Current[r.IntN(2):] // some containers may be new
		plan := mustMake(t, containers, workload, o)
		if n := len(plan.Subsets); o.Search == Single && n != 1 || o.Search == PerPath && n != len(containers) {
			t.Fatalf("round %d: %v made %d subsets of %d containers", round, o.Search, n, len(containers))
		}
		o.Current = stored(t, containers, plan)
		if again := mustMake(t, containers, workload, o); !again.Kept || float64(again.Bytes) != bytesOf(o.Current) {
			t.Fatalf("round %d: the second replan changed\n%+v to\n%+v", round, o.Current, again.Subsets)
		}
	}
}

func TestAWorsePlanLoses(t *testing.T) {
	skipIfShort(t)
	containers := catalog(3000)
	for _, row := range []struct{ from, to Options }{
		{Options{Profile: Fast}, Options{Profile: Archive}},
		{Options{Profile: Archive}, Options{Profile: Balanced}},
		{Options{Profile: Archive}, Options{Profile: Fast}},
		{Options{Search: Single}, Options{}},
	} {
		row.to.Current = stored(t, containers, mustMake(t, containers, nil, row.from))
		if mustMake(t, containers, nil, row.to).Kept {
			t.Errorf("%v with %v was kept under %v", row.from.Profile, row.from.Search, row.to.Profile)
		}
	}
}

func TestReplanLeavesOtherSubsetsAlone(t *testing.T) {
	containers := catalog(5000)
	o := Options{Delta: DefaultDelta}
	o.Current = stored(t, containers, mustMake(t, containers, nil, o))
	// No search would choose this size, but it is as good as the one chosen.
	at := slices.IndexFunc(o.Current, func(s Subset) bool { return slices.Contains(s.Containers, hash) })
	o.Current[at].BlockSize++
	plan := mustMake(t, containers, []Query{fetching(title, 1)}, o)
	if got := subsetOf(plan.Subsets, hash); plan.Kept || got.BlockSize != o.Current[at].BlockSize {
		t.Errorf("kept = %v, and %+v became %+v", plan.Kept, o.Current[at], got)
	}
}

func TestContainersGoColdWhenTheirQueryGoes(t *testing.T) {
	skipIfShort(t)
	// The notes are too small a part of the store to pass the margins.
	containers := append(catalog(3000), filled("note/text()", 7, 150, sentence))
	note := len(containers) - 1
	o := Options{Profile: Archive, Delta: DefaultDelta}
	o.Current = stored(t, containers, mustMake(t, containers, []Query{fetching(note, 1)}, o))
	cold := stored(t, containers, mustMake(t, containers, []Query{fetching(id, 1)}, o))
	if was, is := fetchTime(o.Current, note), fetchTime(cold, note); is < 5*was {
		t.Errorf("fetching a note went from %v to %v", was, is)
	}
}
