package planning

import (
	"fmt"
	"io"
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

var allSearches = []store.Search{store.BranchAndBound, store.Exact, store.Greedy, store.PerPath, store.Single}

// bySearch has no entry for a search that refused.
type bySearch map[store.Search]*result

func (s *study) searches() error {
	few, err := s.fewContainers()
	if err != nil {
		return err
	}
	s.Page.Heading("Searches")
	s.Page.Text("Each search plans once without a workload, and once for the workload. " +
		"`exact` has a row only where it accepts the number of containers. " +
		few.Name + " is synthetic, has few containers, and is left out of the means.")
	var plain, tuned []bySearch
	t := page.NewTable("Data", "Containers", "Search", "Subsets", "Size", "Planning", "Of the load", "Workload time", "Size, for the workload", "Workload time, for it")
	for _, set := range append(slices.Clone(s.sets), few) {
		without, with, err := s.searchRows(t, set)
		if err != nil {
			return err
		}
		if set.Name != few.Name {
			plain, tuned = append(plain, without), append(tuned, with)
		}
	}
	s.Page.Add(t)
	over := func(sets []bySearch, baseline store.Search) float64 {
		return stat.GeoMean(stat.Each(sets, func(r bySearch) float64 {
			return stat.Ratio(r[store.BranchAndBound].stats.FileBytes, r[baseline].stats.FileBytes)
		}))
	}
	s.Targets.AtMost("Size of `bnb` over `per-path`, geometric mean", over(plain, store.PerPath), 0.92, page.Figure)
	s.Targets.AtMost("Size of `bnb` over `greedy`, geometric mean", over(plain, store.Greedy), 1, closely)
	s.Targets.AtMost("Share of a load that `bnb` takes, on the worst data set", slices.Max(stat.Each(plain, func(r bySearch) float64 {
		return r[store.BranchAndBound].planShare()
	})), 1.0/3, page.Percent)
	s.Page.Text(fmt.Sprintf("For the workload, where the planner trades size for time, `bnb` has %s of the size of `per-path` and %s of that of `greedy`.",
		page.Figure(over(tuned, store.PerPath)), page.Figure(over(tuned, store.Greedy))))
	return nil
}

// closely writes a ratio that is near 1.
func closely(ratio float64) string { return fmt.Sprintf("%.4f", ratio) }

func (r *result) planShare() float64 { return stat.Ratio(r.planTime, r.loadTime) }

func (s *study) fewContainers() (corpus.Set, error) {
	const records = 10_000
	set, err := s.Generate("people.xml", func(w io.Writer) error { return generate.Flat.Write(w, records) })
	set.Queries = []corpus.Query{{XPath: "/r/person[@id='person5000']/name", Nodes: 1}}
	return set, err
}

func (s *study) searchRows(t *page.Table, set corpus.Set) (without, with bySearch, err error) {
	without, with = bySearch{}, bySearch{}
	var (
		accepted   []store.Search
		contenders []lab.Contender
	)
	for _, search := range allSearches {
		c := defaults(store.Balanced)
		c.search = search
		plain, err := s.load(set, c)
		if err == nil {
			c.workload = set.Queries
			with[search], err = s.load(set, c)
		}
		if err != nil && search == store.Exact && strings.Contains(err.Error(), "too many containers") {
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		without[search], accepted = plain, append(accepted, search)
		contenders = append(contenders, s.workload(plain.path, set.Queries, false), s.workload(with[search].path, set.Queries, false))
	}
	u, err := lab.Race(s.Reps, contenders...)
	if err != nil {
		return nil, nil, err
	}
	for i, search := range accepted {
		r := without[search]
		t.Row(set.Name, page.Count(r.stats.Containers), string(search), page.Count(r.stats.Subsets), page.Bytes(r.stats.FileBytes),
			page.Time(r.planTime), page.Percent(r.planShare()), page.Time(u[2*i].Time), page.Bytes(with[search].stats.FileBytes), page.Time(u[2*i+1].Time))
	}
	return without, with, nil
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
	const paths, bound = 100_000, 10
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
		if profile == store.Balanced {
			s.Targets.Below("Seconds to plan the containers of "+page.Count(paths)+" paths", r.planTime.Seconds(), bound, page.Figure)
		}
	}
	s.Page.Heading("Many containers")
	s.Page.Text(fmt.Sprintf("A synthetic document of %s elements, each with a name of its own and some text.", page.Count(paths)))
	s.Page.Add(t)
	return nil
}
