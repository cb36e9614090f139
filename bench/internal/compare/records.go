package compare

import (
	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/page"
)

func (s *queryStudy) records() error {
	var ratios []float64
	t := page.NewTable("Data", "Query", "xcask", release, "release / xcask")
	for _, set := range s.sets {
		for _, w := range only(set.Workloads, func(w corpus.Workload) bool { return w.Kind == "record" || w.Kind == "scattered" }) {
			old, ok := s.releasedStore(set, balanced)
			if !ok || !s.stored(set, balanced) {
				continue
			}
			u := s.Contest(w.XPath, s.current.EachKey(s.storeOf(set.Set, balanced), w), s.release.EachKey(old, w))
			ratios = append(ratios, timeRatio(u[1], u[0]))
			t.Row(set.Name, page.Code(w.XPath), u[0].Cell(), u[1].Cell(), page.Figure(timeRatio(u[1], u[0])))
		}
	}
	s.Page.Heading("Reading a record")
	s.Page.Text("In process: open the `balanced` store, run the query, write the results' markup, and close. A run is the mean over the query's keys in " +
		"[workloads.jsonl](../bench/internal/corpus/workloads.jsonl), each of which gave the listed number of nodes.")
	s.Page.Add(t)
	page.Mean(s.Summary, "Open, read a record and close, times faster than the release", ratios, itself)
	return nil
}
