// Package planning measures the planner: its searches, its predictions, and
// what a workload gains.
package planning

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store"
)

type study struct {
	*lab.Lab
	all    []corpus.Set
	sets   []corpus.Set // the regular ones
	xcask  *peer.Xcask
	loaded map[string]*result // experiments share the stores that they have in common
}

// Run measures, and fills in the lab's page.
func Run(l *lab.Lab) error {
	sets, err := lab.Fetch(l.Context, l.Cache, l.Data...)
	if err != nil {
		return err
	}
	s := &study{Lab: l, all: sets, loaded: map[string]*result{}}
	s.sets = slices.DeleteFunc(slices.Clone(sets), func(set corpus.Set) bool { return !set.Regular })
	if s.xcask, err = peer.Current(l); err != nil {
		return err
	}
	defer s.xcask.Close()
	l.Page.Text("Figures above are geometric means, unless they say otherwise. " + l.ContestMethod() +
		" Each load is timed once. Sizes are bytes of the whole file, and the profile is `balanced` unless another is named.")
	return l.RunParts(
		lab.Part{Name: "workloads", Run: s.workloads},
		lab.Part{Name: "changes", Run: s.changes},
		lab.Part{Name: "recording", Run: s.recording},
		lab.Part{Name: "searches", Run: s.searches},
		lab.Part{Name: "delta", Run: s.deltas},
		lab.Part{Name: "codecs", Run: s.codecs},
		lab.Part{Name: "containers", Run: s.containers},
	)
}

// A config says how to plan.
type config struct {
	profile store.Profile
	search  store.Search
	delta   float64
}

func defaults(profile store.Profile) config {
	return config{profile, store.BranchAndBound, planner.DefaultDelta}
}

func (c config) options() *store.LoadOptions {
	return &store.LoadOptions{Planning: store.Planning{Profile: c.profile, Search: c.search, Delta: &c.delta}}
}

// A result is a store that was loaded under some config.
type result struct {
	path               string
	stats              *store.Stats
	plan               *store.Plan
	planTime, loadTime time.Duration
}

func (s *study) load(set corpus.Set, c config) (*result, error) {
	key := fmt.Sprint(set.Name, c)
	if r := s.loaded[key]; r != nil {
		return r, nil
	}
	r, err := s.loadInto(s.Path(fmt.Sprintf("%d-%s.xcask", len(s.loaded), c.search)), set, c)
	if err != nil {
		return nil, fmt.Errorf("%s, %s, %s: %w", set.Name, c.profile, c.search, err)
	}
	s.loaded[key] = r
	return r, nil
}

func (s *study) loadInto(path string, set corpus.Set, c config) (*result, error) {
	r := &result{path: path}
	return r, lab.Write(path, func(db *store.Store) error {
		start := time.Now()
		report, err := db.Load(s.Context, c.options(), lab.Fill(set))
		if err != nil {
			return err
		}
		r.planTime, r.loadTime = report.PlanTime, time.Since(start)
		if r.stats, err = db.Stats(s.Context); err != nil {
			return err
		}
		r.plan, err = db.Plan(s.Context)
		return err
	})
}

// coldQueries returns a contender that runs each query on a newly opened store.
func (s *study) coldQueries(path string, queries []corpus.Query) lab.Contender {
	return func() (u lab.Usage, err error) {
		for i := 0; i < len(queries) && err == nil; i++ {
			err = lab.Read(path, func(db *store.Store) error {
				took, _, err := s.runQuery(db, queries[i])
				u.Time += took
				return err
			})
		}
		return u, err
	}
}

// runQuery writes the results as XML, and checks them against the listed result.
func (s *study) runQuery(db *store.Store, q corpus.Query) (_ time.Duration, stats store.QueryStats, _ error) {
	var answer corpus.Answer
	start := time.Now()
	for item, err := range db.Query(s.Context, q.XPath, append(lab.Bindings(q), store.Measure(&stats))...) {
		if err == nil {
			err = item.WriteXML(io.Discard, "")
		}
		if err != nil {
			return 0, stats, err
		}
		if q.Number != nil {
			answer.Add(item.String())
		} else {
			answer.Items++
		}
	}
	return time.Since(start), stats, q.Check(answer)
}
