package column_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/column/columntest"
)

func TestBoundsAndFiltersKeepEveryMatch(t *testing.T) {
	for seed := range uint64(1000) {
		r := rand.New(rand.NewPCG(seed, 2))
		values := columntest.Random(r, 1+r.IntN(40))[0]
		list, lo := columntest.Lists(values)[0], r.IntN(len(values))
		bounds, filter := column.AppendBounds(nil, list, lo, len(values)), column.AppendFilter(nil, list, lo, len(values))
		for range 5 {
			for _, test := range columntest.Tests(r, values) {
				byBounds, byFilter := column.BoundsMayHold(bounds, test), column.FilterMayHold(filter, test)
				if slices.ContainsFunc(values[lo:], test.Holds) && (!byBounds || !byFilter) {
					t.Fatalf("%#v holds in %q, but bounds say %v and the filter %v", test, values[lo:], byBounds, byFilter)
				}
			}
		}
	}
}

func TestBoundsRuleOut(t *testing.T) {
	bounds := column.AppendBounds(nil, columntest.Lists([]string{"10", "9.5", "12"})[0], 0, 3)
	if got, want := fmt.Sprintf("%x", bounds), "031206023130392e35"; got != want {
		t.Errorf("bounds are %s, want %s", got, want)
	}
	for _, test := range []column.Test{
		{Op: column.Equal, Text: "0"}, {Op: column.Equal, Text: "a"}, {Op: column.HasPrefix, Text: "9.6"},
		{Op: column.Less, Number: 9}, {Op: column.Greater, Number: 12}, {Op: column.NumberEqual, Number: 13},
	} {
		if column.BoundsMayHold(bounds, test) {
			t.Errorf("%+v is not ruled out", test)
		}
	}
}

func TestFiltersRuleOutMostAbsentValues(t *testing.T) {
	const n = 5000
	var list column.List
	for i := range n {
		list.AddString(fmt.Sprint("id", i))
	}
	filter, passed := column.AppendFilter(nil, &list, 0, n), 0
	for i := range n {
		if column.FilterMayHold(filter, column.Test{Op: column.Equal, Text: fmt.Sprint("id", n+i)}) {
			passed++
		}
	}
	if passed > n/30 {
		t.Errorf("%d of %d absent values passed", passed, n)
	}
}

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"7": 7, " \t-12.50\n": -12.5, ".5": 0.5, "1.": 1, "007": 7, "0.1": 0.1,
		"9007199254740993": 9007199254740992, strings.Repeat("9", 400): math.Inf(1),
	} {
		if got := column.ParseNumber(text); got != want {
			t.Errorf("%q is %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"", " ", "-", ".", "+1", "1e3", "1.2.3", "- 1", "1 2", "0x10", "Infinity", "1_000"} {
		if got := column.ParseNumber(text); !math.IsNaN(got) {
			t.Errorf("%q is %v, want NaN", text, got)
		}
	}
}
