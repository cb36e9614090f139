package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestRandomInputs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	r := rand.New(rand.NewPCG(1, 1))
	for round := range rounds(45) {
		o := Options{Profile: Profile(round % 3), Search: Search(round % 5), Delta: float64(r.IntN(2) * DefaultDelta)}
		most := 150
		if o.Search == Exact {
			most = 7
		}
		containers, workload := randomInput(r, 1+r.IntN(1+r.IntN(most)), 300)
		runtime.GOMAXPROCS(1)
		plan := mustMake(t, containers, workload, o)
		runtime.GOMAXPROCS(4)
		if again := mustMake(t, containers, workload, o); !reflect.DeepEqual(plan, again) {
			t.Fatalf("round %d: two plans for one input:\n%+v\n%+v", round, plan, again)
		}
		if n := len(plan.Subsets); o.Search == Single && n != 1 || o.Search == PerPath && n != len(containers) {
			t.Fatalf("round %d: %v made %d subsets of %d containers", round, o.Search, n, len(containers))
		}
	}
}

func TestNothingToPlan(t *testing.T) {
	for search := range Single + 1 {
		if plan := mustMake(t, nil, nil, Options{Search: search}); len(plan.Subsets) != 0 {
			t.Errorf("%v: got %+v for no containers", search, plan)
		}
		empty := make([]Container, 3)
		if plan := mustMake(t, empty, []Query{fetching(1, 1)}, Options{Search: search}); plan.WorkloadTime != 0 {
			t.Errorf("%v: got %+v for empty containers", search, plan)
		}
	}
}

func TestTinyInputIsOneSubset(t *testing.T) {
	for profile := range Archive + 1 {
		if plan := mustMake(t, catalog(4), nil, Options{Profile: profile}); len(plan.Subsets) != 1 {
			t.Errorf("%v: %d subsets, want 1", profile, len(plan.Subsets))
		}
	}
}

func TestRepeatedTextIsGrouped(t *testing.T) {
	// The copy is in reverse order, so samples from the same places share nothing.
	containers := catalog(3000)
	titles := containers[title].Sample
	containers = append(containers, filled("@alias", 0, titles.Len(), func(_ *rand.Rand, i int) string {
		return "see " + titles.At(titles.Len()-1-i)
	}))
	o := Options{Delta: DefaultDelta}
	plan := mustMake(t, containers, nil, o)
	together := subsetOf(plan.Subsets, title).Containers
	if a, b := slices.Index(together, title), slices.Index(together, len(containers)-1); b < 0 || max(a-b, b-a) != 1 {
		t.Errorf("the titles are packed as %v, not beside their copy", together)
	}
	o.Search = PerPath
	if got, apart := bytesOf(stored(t, containers, plan)), bytesOf(stored(t, containers, mustMake(t, containers, nil, o))); got > 0.9*apart {
		t.Errorf("%v bytes, against %v path by path", got, apart)
	}
}

func TestProfilesTradeSizeForTime(t *testing.T) {
	skipIfShort(t)
	containers := catalog(4000)
	var last *Plan
	for _, profile := range []Profile{Fast, Balanced, Archive} {
		plan := mustMake(t, containers, nil, Options{Profile: profile, Delta: DefaultDelta})
		if ratio := float64(plan.Bytes) / bytesOf(stored(t, containers, plan)); ratio < 0.8 || ratio > 1.25 {
			t.Errorf("%v: the prediction is %.2f of the measured size", profile, ratio)
		}
		if last != nil && (plan.Bytes >= last.Bytes || plan.CompressTime <= last.CompressTime) {
			t.Errorf("%v: %d bytes in %v, after %d in %v", profile, plan.Bytes, plan.CompressTime, last.Bytes, last.CompressTime)
		}
		last = plan
	}
}

func TestPredictionsScaleWithCount(t *testing.T) {
	containers := catalog(2000)
	small := mustMake(t, containers, nil, Options{})
	for i := range containers {
		containers[i].Count *= 1000
	}
	if ratio := mustMake(t, containers, nil, Options{}).Bytes / small.Bytes; ratio < 750 || ratio > 1250 {
		t.Errorf("1000 times the values take %d times the bytes", ratio)
	}
}

func TestExactRefusesManyContainers(t *testing.T) {
	var containers []Container
	for i := range 30 {
		containers = append(containers, filled(fmt.Sprint("@a", i), 0, 5, serial))
	}
	_, err := Make(t.Context(), containers, nil, Options{Search: Exact})
	if err == nil || !strings.Contains(err.Error(), "too many containers") || !strings.Contains(err.Error(), "30") {
		t.Errorf("got %v", err)
	}
	for i := range containers[5:] {
		containers[i].Class = Structure
	}
	mustMake(t, containers, nil, Options{Search: Exact})
}

// expiring is a context that ends after it has been asked so many times.
type expiring struct {
	context.Context
	left chan struct{}
}

func (e expiring) Err() error {
	select {
	case <-e.left:
		return nil
	default:
		return context.Canceled
	}
}

func TestCancellationAtAnyPoint(t *testing.T) {
	containers, workload := catalog(200), []Query{fetching(title, 1)}
	o := Options{Current: stored(t, containers, mustMake(t, containers, nil, Options{Search: Single}))}
	want := mustMake(t, containers, workload, o)
	for asks := 0; ; asks += 3 {
		ctx := expiring{t.Context(), make(chan struct{}, asks)}
		for range asks {
			ctx.left <- struct{}{}
		}
		plan, err := Make(ctx, containers, workload, o)
		if errors.Is(err, context.Canceled) && plan == nil {
			continue
		}
		if asks < 10 || err != nil || !reflect.DeepEqual(plan, want) {
			t.Errorf("cancelled after %d checks: got %+v, %v", asks, plan, err)
		}
		return
	}
}

func BenchmarkMake(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	thousand, _ := randomInput(r, 1000, 300)
	many, _ := randomInput(r, 100_000, 12)
	for _, input := range []struct {
		name       string
		containers []Container
	}{{"tiny", catalog(4)}, {"catalog", catalog(20_000)}, {"1000", thousand}, {"100000", many}} {
		for _, o := range []Options{{Profile: Fast}, {Profile: Balanced}, {Profile: Archive}, {Search: PerPath}} {
			o.Delta = DefaultDelta
			b.Run(fmt.Sprint(input.name, "/", o.Profile, "/", o.Search), func(b *testing.B) {
				for b.Loop() {
					mustMake(b, input.containers, nil, o)
				}
			})
		}
	}
}

func TestValuesJoinTheSiblingThatPredictsThem(t *testing.T) {
	kinds := filled("@type", 1, 8000, func(r *rand.Rand, _ int) string { return []string{"serial", "year", "hex"}[r.IntN(3)] })
	codes := filled("code/text()", 2, 8000, func(_ *rand.Rand, i int) string {
		switch kinds.Sample.At(i) {
		case "serial":
			return fmt.Sprint(1_000_000 + i)
		case "year":
			return fmt.Sprint(1990 + i/400)
		}
		return fmt.Sprintf("x%05x", 0xa0000+i)
	})
	containers := append(catalog(300), kinds, codes)
	if s := subsetOf(mustMake(t, containers, nil, Options{}).Subsets, len(containers)-1); !slices.Contains(s.Containers, len(containers)-2) {
		t.Errorf("the codes are in %+v, without their kinds", s)
	}
}

func TestPredictionsSeeDistantRepeats(t *testing.T) {
	// Each value comes again with another ending, too far away for a sample to have both.
	const distinct = 3001
	containers := []Container{filled("p/text()", 1, 3*distinct, func(_ *rand.Rand, i int) string {
		r := rand.New(rand.NewPCG(uint64(i%distinct), 7))
		return fmt.Sprint(sentence(r, 0), sentence(r, 0), i/distinct)
	})}
	plan := mustMake(t, containers, nil, Options{})
	if ratio := float64(plan.Bytes) / bytesOf(stored(t, containers, plan)); ratio < 0.7 || ratio > 1.4 {
		t.Errorf("the prediction is %.2f of the measured size", ratio)
	}
}

func TestManyContainersShareFewSubsets(t *testing.T) {
	containers, _ := randomInput(rand.New(rand.NewPCG(4, 4)), 10_000, 12)
	if plan := mustMake(t, containers, nil, Options{Delta: DefaultDelta}); len(plan.Subsets) > profiles[Balanced].maxUnits {
		t.Errorf("%d subsets", len(plan.Subsets))
	}
}

func TestBranchAndBoundBeatsTheBaselines(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	logs := map[Search]float64{}
	const inputs = 4
	for range inputs {
		containers, _ := randomInput(r, 100, 600)
		for _, search := range []Search{BranchAndBound, Greedy, PerPath} {
			plan := mustMake(t, containers, nil, Options{Search: search, Delta: DefaultDelta})
			logs[search] += math.Log(bytesOf(stored(t, containers, plan))) / inputs
		}
	}
	for search, most := range map[Search]float64{Greedy: 1, PerPath: 0.92} {
		if ratio := math.Exp(logs[BranchAndBound] - logs[search]); ratio > most {
			t.Errorf("%.3f of the size under %v, want at most %v", ratio, search, most)
		}
	}
}
