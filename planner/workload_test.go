package planner

import (
	"math"
	"reflect"
	"testing"
)

func TestWorkloadBuysSpeed(t *testing.T) {
	skipIfShort(t)
	containers := catalog(5000)
	for profile, gain := range map[Profile]float64{Fast: 1, Balanced: 1.5, Archive: 10} {
		o := Options{Profile: profile, Delta: DefaultDelta}
		before := stored(t, containers, mustMake(t, containers, nil, o))
		o.Current = before
		for _, hot := range []int{title, summary} { // the second query replaces the first
			after := stored(t, containers, mustMake(t, containers, []Query{fetching(hot, 1)}, o))
			if was, is := fetchTime(before, hot), fetchTime(after, hot); float64(is)*gain > float64(was) {
				t.Errorf("%v: fetching from %d went from %v to %v", profile, hot, was, is)
			}
			if ratio := bytesOf(after) / bytesOf(before); ratio > 1.25 {
				t.Errorf("%v: %.2f times the bytes", profile, ratio)
			}
			o.Current = after
		}
	}
}

func TestWeightsAreRelative(t *testing.T) {
	containers := catalog(5000)
	plan := func(scale float64) []Subset {
		return mustMake(t, containers, []Query{fetching(title, 1024*scale), fetching(summary, scale)}, Options{}).Subsets
	}
	want := plan(1)
	if heavy, light := fetchTime(want, title), fetchTime(want, summary); heavy >= light {
		t.Errorf("the heavy query takes %v, the light one %v", heavy, light)
	}
	for _, scale := range []float64{1.0 / 4096, 4096, math.Exp2(900)} {
		if got := plan(scale); !reflect.DeepEqual(got, want) {
			t.Errorf("weights times %v: got %+v, want %+v", scale, got, want)
		}
	}
}

func TestWorkloadTimeSumsQueryTimes(t *testing.T) {
	containers := catalog(3000)
	plan := mustMake(t, containers, []Query{fetching(title, 2), fetching(id, 5), fetching(title, 1)}, Options{Search: PerPath})
	var want float64
	for container, weight := range map[int]float64{title: 3, id: 5} {
		s := subsetOf(plan.Subsets, container)
		want += weight * float64(QueryTime(s, []SizedRead{{s.DecodedBytes, Fetch}}))
	}
	if got := float64(plan.WorkloadTime); math.Abs(got/want-1) > 0.05 {
		t.Errorf("WorkloadTime is %v ns, want %v", got, want)
	}
}

func TestFiltersGoWhereTheySkipBlocks(t *testing.T) {
	containers := catalog(2000)
	for i := range containers {
		containers[i].Count *= 1000
	}
	plan := mustMake(t, containers, []Query{{1, []Read{{hash, Lookup}, {shade, Lookup}}}, {1, []Read{{id, Scan}}}}, Options{})
	for container := range containers {
		if s := subsetOf(plan.Subsets, container); s.Filters != (container == hash) {
			t.Errorf("container %d is in %+v", container, s)
		}
	}
}
