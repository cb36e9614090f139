package planning

import (
	"runtime"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

func (s *study) predictions() error {
	t := page.NewTable("Data", "Profile", "Size, predicted", "Measured", "Ratio", "Decode time, predicted", "Measured", "Ratio")
	for _, set := range s.sets {
		for _, profile := range []store.Profile{store.Balanced, store.Archive} {
			path := s.Path(set.Name + "." + string(profile) + ".replanned")
			r, err := s.replanFromFast(path, set, profile)
			if err != nil {
				return err
			}
			cores := runtime.GOMAXPROCS(1) // the prediction is of CPU time
			u, err := lab.Race(s.Reps, s.workload(path, set.Queries, false), s.workload(path, set.Queries, true))
			if runtime.GOMAXPROCS(cores); err != nil {
				return err
			}
			decoding := u[0].Time - u[1].Time
			t.Row(set.Name, string(profile),
				page.Bytes(r.Predicted.FileBytes), page.Bytes(r.After.FileBytes), page.Figure(stat.Ratio(r.Predicted.FileBytes, r.After.FileBytes)),
				page.Time(r.Predicted.Cost), page.Time(decoding), page.Figure(stat.Ratio(r.Predicted.Cost, decoding)))
		}
	}
	s.Page.Heading("Predicted against measured")
	s.Page.Text("A store that was loaded with `fast` is replanned for the workload, and the predictions are those that the planner made before anything was rewritten. " +
		"Measured decode time is workload time on one core, less that with the blocks cached; so it includes reading the store's directory.")
	s.Page.Add(t)
	return nil
}

func (s *study) replanFromFast(path string, set corpus.Set, profile store.Profile) (report *store.ReplanReport, err error) {
	if _, err := s.loadInto(path, set, defaults(store.Fast, set.Queries...)); err != nil {
		return nil, err
	}
	err = lab.Write(path, func(db *store.Store) (err error) {
		report, err = db.Replan(s.Context, &store.ReplanOptions{Planning: store.Planning{Profile: profile}})
		return err
	})
	return report, err
}
