package planner

import (
	"math"
	"strings"
	"testing"
)

func TestNames(t *testing.T) {
	for name, want := range map[string]Profile{"fast": Fast, "balanced": Balanced, "archive": Archive} {
		if got, err := ParseProfile(name); got != want || err != nil || want.String() != name {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
		if s := Default(want); !profiles[want].offers(s.Codec) || s.BlockSize <= 0 {
			t.Errorf("%s: the default subset is %+v", name, s)
		}
	}
	for name, want := range map[string]Search{"bnb": BranchAndBound, "exact": Exact, "greedy": Greedy, "per-path": PerPath, "single": Single} {
		if got, err := ParseSearch(name); got != want || err != nil || want.String() != name {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	if _, err := ParseProfile("tiny"); err == nil || !strings.Contains(err.Error(), "archive") {
		t.Errorf("got %v, want an error that lists the profiles", err)
	}
}

func TestInvalidInput(t *testing.T) {
	for _, row := range []struct {
		o     Options
		query Query
		want  string
	}{
		{o: Options{Profile: 9}, want: "unknown profile(9)"},
		{o: Options{Search: 9}, want: "unknown search(9)"},
		{o: Options{Delta: -1}, want: "delta is -1"},
		{o: Options{Delta: math.NaN()}, want: "delta is NaN"},
		{o: Options{MaxCompress: -1}, want: "the compression budget"},
		{o: Options{MaxDecompress: -1}, want: "the decompression budget"},
		{o: Options{Current: []Subset{{Containers: []int{0, 0}, BlockSize: 1}}}, want: "placed twice"},
		{o: Options{Current: []Subset{{Containers: []int{6}, BlockSize: 1}}}, want: "container 6"},
		{o: Options{Current: []Subset{{Containers: []int{0}, BlockSize: 1, Codec: 200}}}, want: "invalid codec"},
		{query: Query{Weight: -1}, want: "weight -1"},
		{query: Query{Weight: math.NaN()}, want: "weight NaN"},
		{query: Query{Weight: math.Inf(1)}, want: "weight +Inf"},
		{query: fetching(6, 1), want: "reads container 6 of 6"},
		{query: Query{1, []Read{{0, 7}}}, want: "unknown access"},
	} {
		if _, err := Make(t.Context(), catalog(1), []Query{row.query}, row.o); err == nil || !strings.Contains(err.Error(), row.want) {
			t.Errorf("got %v, want an error with %q", err, row.want)
		}
	}
}
