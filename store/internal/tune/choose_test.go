package tune

import (
	"fmt"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/store/internal/skipindex"
)

func TestLargeGranulesAreNamedHoweverSmallTheOthersAre(t *testing.T) {
	s := &search{hits: 5, tests: []column.Test{{Op: column.Contains, Text: "harbourmaster"}}}
	for i := range 20_000 {
		s.text.add(fmt.Sprint("word", i))
	}
	p := &planner{
		Workload: &Workload{Queries: []*Query{{search: s}}},
		indexOf:  []*index{{text: &s.text, stats: map[statsKey]*granuleStats{}}},
	}
	// Nine tenths of the text are in one cluster, and the rest in another.
	named := func(most, rest float64) float64 {
		ch := &choice{options: []*option{
			{demands: []demand{{searched: 900, granules: most}}},
			{demands: []demand{{searched: 100, granules: rest}}},
		}}
		return p.namedShare(ch, 0, skipindex.Settings{Gram: 5, Sparsity: 16})
	}
	for _, c := range []struct{ most, rest, want float64 }{
		{900, 100, 0.005}, // 5 hits in 1,000 granules
		{9, 1, 0.393},     // 5 hits in 10
		{9, 991, 0.354},
		{999, 1, 0.043},
	} {
		if got := named(c.most, c.rest); got < 0.95*c.want || got > 1.05*c.want {
			t.Errorf("with %v and %v granules, %.4f of the text is named, want %v", c.most, c.rest, got, c.want)
		}
	}
}
