package planning

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/bench/internal/stat"
	"github.com/xcask/xcask/store"
)

// A trial is a workload query on a store that was replanned for it.
type trial struct {
	corpus.Workload
	set                     corpus.Set
	plain                   *result
	maxGrowth               *float64
	path                    string
	report                  *store.ReplanReport // nil if that failed
	size, decoded, total    int64               // decoded is the mean over the keys
	tuned, untuned, release lab.Usage
}

func (t *trial) String() string { return t.Data + " " + page.Code(t.XPath) }

func (t *trial) overRelease() float64 { return stat.Ratio(t.release.Time, t.tuned.Time) }
func (t *trial) overUntuned() float64 { return stat.Ratio(t.untuned.Time, t.tuned.Time) }
func (t *trial) growth() float64      { return stat.Ratio(t.size, t.plain.stats.FileBytes) }
func (t *trial) share() float64       { return stat.Ratio(t.decoded, t.total) }

// off returns the factor by which a prediction missed.
func off(predicted, measured int64) float64 {
	return max(stat.Ratio(predicted, measured), stat.Ratio(measured, predicted))
}

func recorded(w corpus.Workload, weight float64) store.WorkloadQuery {
	q := store.WorkloadQuery{XPath: w.XPath, Weight: weight}
	for _, value := range w.Record {
		q.Samples = append(q.Samples, store.Sample{"k": {Text: value}})
	}
	return q
}

func copyFile(from, to string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, data, 0o600)
}

// replan gives the store at path a workload, and returns the report and the file's size afterwards.
func (s *study) replan(path string, maxGrowth *float64, workload ...store.WorkloadQuery) (report *store.ReplanReport, size int64, err error) {
	err = lab.Write(path, func(db *store.Store) (err error) {
		if err = db.SetWorkload(s.Context, workload); err == nil {
			report, err = db.Replan(s.Context, &store.ReplanOptions{Planning: store.Planning{MaxGrowth: maxGrowth}})
		}
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	size, err = lab.FileSize(path)
	return report, size, err
}

// prepare does the part of a trial that is not timed.
func (s *study) prepare(t *trial) error {
	if err := copyFile(t.plain.path, t.path); err != nil {
		return err
	}
	report, size, err := s.replan(t.path, t.maxGrowth, recorded(t.Workload, 1))
	for i := 0; i < len(t.Keys) && err == nil; i++ {
		err = lab.Read(t.path, func(db *store.Store) error {
			_, stats, err := s.runQuery(db, t.Query(i))
			t.decoded, t.total = t.decoded+stats.BytesDecoded, stats.BytesTotal
			return err
		})
	}
	if err != nil {
		return err
	}
	if report.Workload == nil || len(report.Workload.Queries) != 1 {
		return errors.New("the report does not have the query")
	}
	t.report, t.size, t.decoded = report, size, t.decoded/int64(len(t.Keys))
	return nil
}

func (s *study) workloads() error {
	release, err := peer.Release(s.Lab)
	if !peer.Skip(s.Lab, "the release", err) {
		defer release.Close()
	}
	var tight, loose []*trial
	for _, set := range s.all {
		for _, w := range set.Workloads {
			plain, err := s.load(set, defaults(store.Balanced))
			if s.Failed(err, set.Name) {
				break
			}
			path := s.Path(fmt.Sprint("workload", len(tight)))
			tight = append(tight, &trial{Workload: w, set: set, plain: plain, path: path + ".tight"})
			loose = append(loose, &trial{Workload: w, set: set, plain: plain, path: path + ".loose", maxGrowth: new(0.5)})
		}
	}
	var group errgroup.Group
	group.SetLimit(2)
	for _, t := range slices.Concat(tight, loose) {
		group.Go(func() error { s.Failed(s.prepare(t), t.String()); return nil })
	}
	_ = group.Wait() // the trials note their own failures
	for i, t := range tight {
		var old lab.Contender
		if release != nil {
			if path, err := release.KeptStore(t.set, string(store.Balanced)); !s.Failed(err, t.Data, "the release") {
				old = release.EachKey(path, t.Workload)
			}
		}
		u := s.Contest(t.String(), old, s.xcask.EachKey(t.plain.path, t.Workload), s.xcask.EachKey(t.path, t.Workload), s.xcask.EachKey(loose[i].path, t.Workload))
		t.release, t.untuned, t.tuned = u[0], u[1], u[2]
		loose[i].release, loose[i].untuned, loose[i].tuned = u[0], u[1], u[3]
	}
	s.Page.Heading("A store for each query")
	s.Page.Text("Each query of [workloads.jsonl](../bench/internal/corpus/workloads.jsonl) is the workload, with its five recorded values, of a copy of the set's store, " +
		"which is then replanned. Time is that to open the store, run the query, write its markup and close, in process, as the mean over eleven other keys, " +
		"each of which gave the listed number of nodes. The predictions are those of the replan's report, which a dry run gives too. Without a workload:")
	t := page.NewTable("Query", "Time", "Time, the release")
	for _, trial := range tight {
		t.Row(trial.String(), trial.untuned.Cell(), trial.release.Cell())
	}
	s.Page.Add(t)
	s.reportTrials("the default cap", tight)
	s.reportTrials("`--max-growth 50%`", loose)
	return nil
}

func (s *study) reportTrials(limit string, trials []*trial) {
	trials = slices.DeleteFunc(trials, func(t *trial) bool { return t.report == nil })
	predicted := func(t *trial) store.QueryCost { return t.report.Workload.Queries[0].After }
	table := page.NewTable("Query", "Time", "Predicted", "Gain", "Gain on the release", "Growth", "Decoded", "Bytes decoded", "Predicted", "Bought")
	for _, t := range trials {
		table.Row(t.String(), t.tuned.Cell(), page.Time(predicted(t).Time), page.Figure(t.overUntuned()), page.Figure(t.overRelease()),
			change(t.plain.stats.FileBytes, t.size), page.Percent(t.share()), page.Bytes(t.decoded), page.Bytes(predicted(t).BytesDecoded), bought(t.report))
	}
	s.Page.Text("Replanned under " + limit + ":")
	s.Page.Add(table)
	page.Mean(s.Summary, "Replanned under "+limit+", times faster than the release without a workload", trials, (*trial).overRelease)
	page.Mean(s.Summary, "Times faster than without a workload", trials, (*trial).overUntuned)
	page.Extreme(s.Summary, "The same, at worst", trials, (*trial).overUntuned, -1)
	s.Summary.Add("Share of the store decoded, median", stat.Ratio(stat.Median(stat.Ratios(trials, (*trial).share)), 1), page.Percent)
	page.Extreme(s.Summary, "Size over that without a workload, at worst", trials, (*trial).growth, 1)
	page.Extreme(s.Summary, "Factor by which the predicted size is off, at worst", trials,
		func(t *trial) float64 { return off(t.report.Predicted.FileBytes, t.size) }, 1)
	page.Extreme(s.Summary, "Factor by which the predicted bytes decoded are off, at worst", trials,
		func(t *trial) float64 { return off(predicted(t).BytesDecoded, t.decoded) }, 1)
}

// bought names the kinds of lever in a new plan.
func bought(report *store.ReplanReport) string {
	var kinds []string
	if report.Workload != nil {
		for _, lever := range report.Workload.Levers {
			kinds = append(kinds, lever.Kind)
		}
	}
	slices.Sort(kinds)
	return strings.Join(slices.Compact(kinds), ", ")
}
