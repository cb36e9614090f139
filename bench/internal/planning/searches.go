package planning

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/generate"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store"
)

var allSearches = []store.Search{store.BranchAndBound, store.Paper, store.Exact, store.Greedy, store.PerPath, store.Single}

// bySearch has no entry for a search that refused.
type bySearch map[store.Search]*result

func (s *study) searches() error {
	few, err := s.fewContainers()
	if err != nil {
		return err
	}
	s.Page.Heading("Searches")
	s.Page.Text("Each search plans the regular sets without a workload. Query time is that of running each of the set's queries in [the benchmarks](benchmarks.md) once, " +
		"in process, on a newly opened store, and writing the results as XML. " +
		"`exact` has a row only where it accepts the number of containers. " +
		few.Name + " is synthetic, has few containers, and is left out of the means.")
	var plain []bySearch
	t := page.NewTable("Data", "Containers", "Search", "Subsets", "Size", "Planning", "Of the load", "Query time")
	for _, set := range append(slices.Clone(s.sets), few) {
		if rows := s.searchRows(t, set); set.Name != few.Name {
			plain = append(plain, rows)
		}
	}
	s.Page.Add(t)
	for _, other := range []store.Search{store.Paper, store.Greedy, store.PerPath} {
		page.Mean(s.Summary, "Size of `bnb` over `"+string(other)+"`", plain, func(r bySearch) float64 {
			if r[store.BranchAndBound] == nil || r[other] == nil {
				return math.NaN()
			}
			return stat.Ratio(r[store.BranchAndBound].stats.FileBytes, r[other].stats.FileBytes)
		})
	}
	return nil
}

func (r *result) planShare() float64 { return stat.Ratio(r.planTime, r.loadTime) }

func (s *study) fewContainers() (corpus.Set, error) {
	const records = 10_000
	set, err := s.Generate("people.xml", func(w io.Writer) error { return generate.Flat.Write(w, records) })
	set.Queries = []corpus.Query{{XPath: "/r/person[@id='person5000']/name", Nodes: 1}}
	return set, err
}

func (s *study) searchRows(t *page.Table, set corpus.Set) bySearch {
	results := bySearch{}
	contenders := make([]lab.Contender, len(allSearches))
	for i, search := range allSearches {
		c := defaults(store.Balanced)
		c.search = search
		r, err := s.load(set, c)
		if err != nil && search == store.Exact && strings.Contains(err.Error(), "too many containers") || s.Failed(err, "searches") {
			continue
		}
		results[search], contenders[i] = r, s.coldQueries(r.path, set.Queries)
	}
	for i, u := range s.Contest(set.Name, contenders...) {
		if r := results[allSearches[i]]; r != nil {
			t.Row(set.Name, page.Count(r.stats.Containers), string(allSearches[i]), page.Count(r.stats.Subsets), page.Bytes(r.stats.FileBytes),
				page.Time(r.planTime), page.Percent(r.planShare()), u.Cell())
		}
	}
	return results
}

func (s *study) deltas() error {
	deltas := []float64{0, planner.DefaultDelta / 16, planner.DefaultDelta * 16, planner.DefaultDelta * 256}
	header := []string{"Data"}
	for _, delta := range deltas {
		header = append(header, "Size, δ = "+page.Figure(delta), "Planning")
	}
	t := page.NewTable(header...)
	for _, set := range s.sets {
		c := defaults(store.Balanced)
		base, err := s.load(set, c)
		if err != nil {
			return err
		}
		row := []string{set.Name}
		for _, c.delta = range deltas {
			r, err := s.load(set, c)
			if err != nil {
				return err
			}
			row = append(row, change(base.stats.FileBytes, r.stats.FileBytes), page.Time(r.planTime))
		}
		t.Row(row...)
	}
	s.Page.Heading("The effect of δ")
	s.Page.Text(fmt.Sprintf("`bnb` without a workload. Sizes are against that under the default δ of %s bits.", page.Figure(planner.DefaultDelta)))
	s.Page.Add(t)
	return nil
}

func change(before, after int64) string {
	return fmt.Sprintf("%+.2f%%", 100*(stat.Ratio(after, before)-1))
}

func (s *study) containers() error {
	const paths = 100_000
	set, err := s.Generate("paths.xml", func(w io.Writer) error { return generate.Paths.Write(w, paths) })
	if err != nil {
		return err
	}
	t := page.NewTable("Profile", "Containers", "Subsets", "Planning", "Load")
	for _, profile := range lab.Profiles {
		r, err := s.load(set, defaults(profile))
		if err != nil {
			return err
		}
		t.Row(string(profile), page.Count(r.stats.Containers), page.Count(r.stats.Subsets), page.Time(r.planTime), page.Time(r.loadTime))
	}
	s.Page.Heading("Many containers")
	s.Page.Text(fmt.Sprintf("A synthetic document of %s elements, each with a name of its own and some text.", page.Count(paths)))
	s.Page.Add(t)
	return nil
}
