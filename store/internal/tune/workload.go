// Package tune fits a store to its workload by measuring.
//
// It runs each query with its samples and notes the ordinals that it reads
// (workload.go, draw.go, probe.go). It lays those reads over other layouts of
// the containers (cluster.go, lay.go), prices the work (price.go) and the bytes
// (trial.go, index.go), and buys what pays within a budget (choose.go). Nothing
// is timed, so the same store and workload give the same plan.
package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
	"github.com/xcask/xcask/store/internal/workload"
)

// A Store is one state of a store.
type Store struct {
	*planning.Usage
	Manifest *manifest.Manifest
	Volumes  []*volume.Volume
	Indexes  []*volume.Index // of the volumes
	// Run evaluates a query and writes its results to nowhere.
	Run func(context.Context, manifest.Query, manifest.Sample, *volume.Meter) error
}

// A Workload is what some queries read. It holds for any layout of the same volumes.
type Workload struct {
	Queries []*Query
}

// A Query stands for those of a stored workload that differ only in literals.
type Query struct {
	manifest.Query
	Entries []int // their places in the stored workload
	// Failure says why it is costed by estimate, or is nil.
	Failure error

	touches []query.Touch
	runs    []*run
	search  *search // that an index could serve, or nil
}

// A run is what a query reads with one sample, by volume.
type run struct {
	sample manifest.Sample
	tested []map[volume.Probe]int
	// plain is without an index, and narrowed with one that rules out all that it could.
	plain, narrowed []reads
}

type reads map[volume.Place][]int32

// These bound the work of measuring.
const (
	maxMeasured = 32 // queries, the heaviest
	// allowance is the reads of one run: enough to print a million elements.
	allowance, leastAllowance = 16 << 20, 2 << 20 // in all, and in one volume
	// deadline ends a run that computes without reading. Only such a query can make two plans differ.
	deadline = 10 * time.Second
)

var (
	errTooLight = fmt.Errorf("only the %d heaviest queries are run", maxMeasured)
	errTooSlow  = fmt.Errorf("it runs for more than %v", deadline)
)

// Observe runs the workload of s. Only the end of ctx, or damage, is an error.
func Observe(ctx context.Context, s *Store) (_ *Workload, err error) {
	defer fault.Catch(&err)
	w := new(Workload)
	l := workload.List{Compiles: planning.Compiles}
	for entry, q := range s.Manifest.Workload {
		i := l.Add(q)
		if i == len(w.Queries) {
			w.Queries = append(w.Queries, new(Query))
		}
		w.Queries[i].Query, w.Queries[i].Entries = l.Queries[i], append(w.Queries[i].Entries, entry)
	}
	for rank, q := range slices.SortedStableFunc(slices.Values(w.Queries), func(a, b *Query) int { return cmp.Compare(b.Weight, a.Weight) }) {
		program, err := planning.Compile(q.Query)
		if err == nil {
			q.touches, err = program.Touches(s.Summary, true), errTooLight
			if rank < maxMeasured {
				err = q.observe(ctx, s)
			}
		}
		if ctx.Err() != nil || errors.Is(err, fault.ErrDamaged) {
			return nil, cmp.Or(ctx.Err(), err)
		}
		if q.Failure = err; err != nil {
			q.runs, q.search = []*run{estimate(s, q.touches)}, nil
		}
	}
	return w, nil
}

func (q *Query) observe(ctx context.Context, s *Store) error {
	samples, err := q.completeSamples(ctx, s)
	if err != nil {
		return err
	}
	var failure error
	for _, sample := range samples {
		r := &run{sample: sample}
		r.plain, r.tested, err = s.trace(ctx, q.Query, sample, nil)
		switch {
		case err == nil:
			r.narrowed, q.runs = r.plain, append(q.runs, r)
		case errors.Is(err, volume.ErrTooMuchWork) || errors.Is(err, errTooSlow) || errors.Is(err, fault.ErrDamaged):
			return err
		default:
			failure = err // one bad sample leaves the others
		}
	}
	if len(q.runs) == 0 {
		return failure
	}
	return q.narrow(ctx, s)
}

// trace runs a query once. The oracles, if any, are by volume.
func (s *Store) trace(ctx context.Context, q manifest.Query, sample manifest.Sample, oracles []oracle) (all []reads, tested []map[volume.Probe]int, _ error) {
	meter := &volume.Meter{Traces: map[*volume.Volume]*volume.Trace{}}
	for i, v := range s.Volumes {
		meter.Traces[v] = &volume.Trace{Allowance: int64(max(allowance/len(s.Volumes), leastAllowance))}
		if oracles != nil {
			meter.Traces[v].Oracle = oracles[i]
		}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, deadline+s.decodeTime(), errTooSlow)
	defer cancel()
	if err := s.Run(ctx, q, sample, meter); err != nil {
		return nil, nil, cmp.Or(context.Cause(ctx), err)
	}
	for _, v := range s.Volumes {
		all, tested = append(all, meter.Traces[v].Reads()), append(tested, meter.Traces[v].Tested)
	}
	return all, tested, nil
}

// decodeTime is ample for decoding everything, which is no fault of a query's.
func (s *Store) decodeTime() (total time.Duration) {
	for i := range s.Subsets {
		total += 4 * s.Subsets[i].WholeTime()
	}
	return total
}

// estimate stands in for a run: it reads all of what may be scanned, and one node of what may be fetched.
func estimate(s *Store, touches []query.Touch) *run {
	all := make([]reads, len(s.Volumes))
	for v := range all {
		all[v] = reads{}
	}
	for _, touch := range touches {
		for i, part := range s.Parts[touch.Path] {
			at, count := volume.Place{Container: part.Path, At: part.Path}, s.Indexes[part.Volume].Paths[part.Path].Count
			if touch.Access != query.Fetch {
				all[part.Volume][at] = []int32{0, count}
			} else if i == 0 && count > 0 {
				all[part.Volume][at] = []int32{count / 2, count/2 + 1}
			}
		}
	}
	return &run{plain: all, narrowed: all}
}

// Measure returns the mean cost of each query on s, from what it really decodes there.
func (w *Workload) Measure(ctx context.Context, s *Store) ([]manifest.Cost, error) {
	costs, opening := make([]manifest.Cost, len(w.Queries)), s.openTime()
	for i, q := range w.Queries {
		var total cost
		for _, r := range q.runs {
			if q.Failure != nil {
				total.add(s.layStored(r.plain, nil).cost, 1)
				continue
			}
			meter := volume.NewColdMeter()
			if err := s.Run(ctx, q.Query, r.sample, meter); err != nil {
				return nil, err
			}
			if total.add(priceUsed(meter), 1); q.search != nil {
				total.time += q.search.nodeNanos * min(float64(meter.Tested()), q.search.nodes)
			}
		}
		runs := float64(len(q.runs))
		costs[i] = manifest.Cost{Time: time.Duration(opening + total.time/runs), Decoded: int64(total.decoded / runs)}
	}
	return costs, nil
}

// Cost sums weight times time.
func (w *Workload) Cost(costs []manifest.Cost) (total time.Duration) {
	for i, q := range w.Queries {
		total = planning.AddCost(total, planning.Weigh(q.Weight, costs[i].Time))
	}
	return total
}

// Runs returns how many sets of values the query was run with.
func (q *Query) Runs() int {
	if q.Failure != nil || len(q.runs[0].sample) == 0 {
		return 0
	}
	return len(q.runs)
}
