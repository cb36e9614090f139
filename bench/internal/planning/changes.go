package planning

import (
	"errors"
	"fmt"
	"time"

	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

// changes replans one store for several weighted queries, and then for each alone.
func (s *study) changes() error {
	for _, set := range s.all {
		if len(set.Workloads) != 2 || len(set.Files) > 1 {
			continue
		}
		plain, err := s.load(set, defaults(store.Balanced))
		if err != nil {
			return err
		}
		a, b, path := set.Workloads[0], set.Workloads[1], s.Path("changes.xcask")
		if err := copyFile(plain.path, path); err != nil {
			return err
		}
		t := page.NewTable("Workload", "Growth", "Gain of A", "Gain of B", "Bought")
		for _, stage := range []struct {
			name     string
			workload []store.WorkloadQuery
		}{
			{"A nine times as often as B", []store.WorkloadQuery{recorded(a, 9), recorded(b, 1)}},
			{"Then B alone", []store.WorkloadQuery{recorded(b, 1)}},
			{"Then A alone", []store.WorkloadQuery{recorded(a, 1)}},
		} {
			report, size, err := s.replan(path, nil, stage.workload...)
			if err != nil {
				return err
			}
			u := s.Contest(set.Name+", "+stage.name, s.xcask.EachKey(plain.path, a), s.xcask.EachKey(path, a), s.xcask.EachKey(plain.path, b), s.xcask.EachKey(path, b))
			t.Row(stage.name, change(plain.stats.FileBytes, size),
				page.Figure(stat.Ratio(u[0].Time, u[1].Time)), page.Figure(stat.Ratio(u[2].Time, u[3].Time)), bought(report))
		}
		if _, err := s.WriteBack(path, set); err != nil {
			return err
		}
		s.Page.Heading("A changing workload on " + set.Name)
		s.Page.Text(fmt.Sprintf("One store is replanned three times under the default cap, and then gave the original bytes. "+
			"Growth and gain are against the store without a workload. A is %s and B is %s.", page.Code(a.XPath), page.Code(b.XPath)))
		s.Page.Add(t)
	}
	return nil
}

func (s *study) recording() (err error) {
	set, err := s.Dictionary()
	if err != nil {
		return err
	}
	plain, err := s.load(set, defaults(store.Balanced))
	if err != nil {
		return err
	}
	const point = "/kanjidic2/character[literal = $k]/misc/stroke_count"
	keys := set.Workloads[0].Keys
	var contenders []lab.Contender
	for i, options := range []*store.Options{{}, {Recording: &store.Recording{}}} {
		path := s.Path(fmt.Sprint("recording", i))
		if err := copyFile(plain.path, path); err != nil {
			return err
		}
		db, openErr := store.Open(path, options)
		if openErr != nil {
			return openErr
		}
		defer func() { err = errors.Join(err, db.Close()) }()
		contenders = append(contenders, func() (lab.Usage, error) {
			start := time.Now()
			for _, key := range keys {
				for item, err := range db.Query(s.Context, point, store.Var("k", key)) {
					if err == nil {
						_, err = item.Text()
					}
					if err != nil {
						return lab.Usage{}, err
					}
				}
			}
			return lab.Usage{Time: time.Since(start) / time.Duration(len(keys))}, nil
		})
	}
	u, err := lab.Race(s.Reps, contenders...)
	if err != nil {
		return err
	}
	s.Page.Heading("Recording")
	s.Page.Text(fmt.Sprintf("Warm and in process, %s with its text read takes %s, and %s with `Options.Recording`.", page.Code(point), u[0].Cell(), u[1].Cell()))
	s.Summary.Add("Time of a warm point query with recording, over that without", stat.Ratio(u[1].Time, u[0].Time), page.Figure)
	return nil
}
