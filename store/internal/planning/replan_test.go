package planning_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xcask/xcask/store"
)

// library returns a document whose books and loans have no path in common.
func library(seed uint64, records int) string {
	r := rand.New(rand.NewPCG(seed, 1))
	words := func(n int) (text string) {
		for range n {
			text += fmt.Sprintf("%x ", r.IntN(1+r.IntN(1+r.IntN(4000)))*7919)
		}
		return text
	}
	var b strings.Builder
	b.WriteString("<library>")
	for i := range records {
		fmt.Fprintf(&b, `<book id="b%d"><year>%d</year><title>%s</title><blurb>%s</blurb></book>`, i, 1900+r.IntN(120), words(3), words(20))
		fmt.Fprintf(&b, `<loan card="%d"><days>%d</days><reader>%s</reader></loan>`, r.IntN(1e6), r.IntN(60), words(2))
	}
	return b.String() + "</library>"
}

const (
	byID   = "/library/book[@id = 'b77']/title"
	byCard = "/library/loan[@card = '1234']/reader"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// loaded returns a store with one load for each of the profiles.
func loaded(t *testing.T, records int, profiles ...store.Profile) *store.Store {
	t.Helper()
	s, err := store.Open(filepath.Join(t.TempDir(), "s.xcask"), nil)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	for i, profile := range profiles {
		_, err = s.Load(t.Context(), &store.LoadOptions{Planning: store.Planning{Profile: profile}}, func(b *store.Batch) error {
			return b.Put(fmt.Sprint(i, ".xml"), strings.NewReader(library(uint64(i), records)))
		})
		check(t, err)
	}
	return s
}

func replan(t *testing.T, s *store.Store, p store.Planning) *store.ReplanReport {
	t.Helper()
	report, err := s.Replan(t.Context(), &store.ReplanOptions{Planning: p})
	check(t, err)
	return report
}

// decodeTime is what the blocks that a query may read are predicted to take.
func decodeTime(t *testing.T, s *store.Store, xpath string) (total time.Duration) {
	t.Helper()
	explanation, err := s.Explain(t.Context(), xpath)
	check(t, err)
	for _, subset := range explanation.Subsets {
		total += subset.DecodeTime
	}
	return total
}

func TestTheGainFollowsTheWorkload(t *testing.T) {
	if testing.Short() {
		t.Skip("the strongest codec is slow")
	}
	s := loaded(t, 2000, store.Archive)
	plain := replan(t, s, store.Planning{})
	if !plain.Kept {
		t.Errorf("the plan of the load was not kept: %+v", plain)
	}
	for _, row := range []struct{ hot, cold string }{{byID, byCard}, {byCard, byID}} {
		before := decodeTime(t, s, row.hot)
		check(t, s.SetWorkload(t.Context(), []store.WorkloadQuery{{XPath: row.hot}}))
		report := replan(t, s, store.Planning{})
		if hot, cold := decodeTime(t, s, row.hot), decodeTime(t, s, row.cold); 10*hot > min(before, cold) {
			t.Errorf("%s went from %v to %v, and the other takes %v", row.hot, before, hot, cold)
		}
		if report.After.FileBytes > plain.After.FileBytes*5/4 {
			t.Errorf("%s: %d bytes, from %d", row.hot, report.After.FileBytes, plain.After.FileBytes)
		}
	}
}

func TestLoadsUnderSeveralPlansComeUnderOne(t *testing.T) {
	s := loaded(t, 1500, store.Fast, store.Balanced, store.Fast)
	check(t, s.SetWorkload(t.Context(), []store.WorkloadQuery{{XPath: byID}}))
	report := replan(t, s, store.Planning{Profile: store.Balanced})
	if report.Kept || report.After.Cost >= report.Before.Cost {
		t.Errorf("got %+v", report)
	}
	size := float64(report.Predicted.FileBytes) / float64(report.After.FileBytes)
	if cost := float64(report.Predicted.Cost) / float64(report.After.Cost); size < 0.85 || size > 1.15 || cost < 0.5 || cost > 2 {
		t.Errorf("predicted %+v, got %+v", report.Predicted, report.After)
	}
	if again := replan(t, s, store.Planning{}); !again.Kept {
		t.Errorf("the second replan: %+v", again)
	}
	check(t, s.Verify(t.Context()))
}

func TestBaselinesTakeEffect(t *testing.T) {
	s := loaded(t, 500, store.Balanced)
	stats, err := s.Stats(t.Context())
	check(t, err)
	if got := replan(t, s, store.Planning{Search: store.Single}).After.Subsets; got != 1 {
		t.Errorf("single made %d subsets", got)
	}
	if got := replan(t, s, store.Planning{Search: store.PerPath}).After.Subsets; got != stats.Containers {
		t.Errorf("per-path made %d subsets of %d containers", got, stats.Containers)
	}
}

func TestTheBudgetInTheMessageCanBeMet(t *testing.T) {
	s := loaded(t, 500, store.Balanced)
	_, err := s.Replan(t.Context(), &store.ReplanOptions{Planning: store.Planning{MaxDecompress: 1}})
	if _, ok := errors.AsType[*store.BudgetError](err); !ok {
		t.Fatalf("got %v", err)
	}
	words := strings.Fields(err.Error())
	least, err := time.ParseDuration(words[len(words)-1])
	check(t, err)
	if report := replan(t, s, store.Planning{MaxDecompress: least}); report.Predicted.Cost > least {
		t.Errorf("%+v under a budget of %v", report, least)
	}
}
