package store

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/tune"
	"github.com/xcask/xcask/store/internal/volume"
)

// measurable returns a snapshot as package tune sees it.
func (s *Store) measurable(snap *snapshot) (_ *tune.Store, err error) {
	t := &tune.Store{Manifest: snap.manifest, Volumes: snap.volumes}
	if t.Usage, err = snap.usage(); err != nil {
		return nil, err
	}
	t.Run = func(ctx context.Context, q manifest.Query, sample manifest.Sample, meter *volume.Meter) error {
		measured := func(o *queryOptions) {
			o.Namespaces, o.language, o.snap, o.meter = q.Namespaces, q.Language, snap, meter
			o.Variables = map[string]query.Value{}
			for _, b := range sample {
				o.Variables[b.Name], _ = boundValue(b)
			}
		}
		for item, err := range s.Query(ctx, q.XPath, measured) {
			if err == nil {
				err = item.WriteXML(io.Discard, "")
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	t.Indexes, err = snap.indexes()
	return t, err
}

// staged returns what the transaction has made so far of the volumes from first on.
func (tx *transaction) staged(first int, earlier *snapshot) (*snapshot, error) {
	m := tx.next.Clone()
	m.Volumes = m.Volumes[first:]
	return tx.store.newSnapshot(m, earlier), tx.change.Stage()
}

// fileBytes predicts the size of a file that has only m, without its fixed pages.
func fileBytes(m *manifest.Manifest) int64 {
	const blobOverhead = 400 // half a page, a bucket, and an entry in the ledger
	total := int64(2*len(m.Encode()) + blobOverhead*len(blobsOf(m)))
	for i := range m.Volumes {
		total += m.Volumes[i].Stored()
	}
	const parity, withParity = 5 << 10, 950_000 // a little before the file gets it
	if total > withParity {
		total += parity
	}
	return total
}

// plainBytes is fileBytes without the workload, whose samples count as growth too.
func plainBytes(m *manifest.Manifest) int64 {
	m = m.Clone()
	m.Workload, m.Plan.Shares = nil, nil
	return fileBytes(m)
}

// A tuneJob lays the volumes of a transaction from first on out for the workload.
type tuneJob struct {
	*transaction
	request
	first      int
	workload   *tune.Workload
	plain      *snapshot // those volumes, laid out for no workload
	plainBytes int64
}

// A layout is one outcome of a job.
type layout struct {
	manifest *manifest.Manifest // the whole of it
	bytes    int64              // of the job's volumes
	costs    []manifest.Cost
	cost     time.Duration
	compress time.Duration
}

// limit is the most that [fileBytes] may come to under a cap.
func (j *tuneJob) limit(growth float64) int64 {
	// What a shrink may leave free, and the error of fileBytes.
	const slack, spare = 0.002, 2 << 10
	return int64(min(float64(j.plainBytes)*(1+growth-slack), 1<<60)) - spare
}

// run returns the best layout within the cap, which may be the plain one. A
// budget for the workload's cost raises a cap that was not given.
func (j *tuneJob) run() (layout, error) {
	whole := j.next
	plain, err := j.assess(j.plain)
	if err != nil {
		return plain, err
	}
	caps := []float64{j.growth}
	if j.MaxDecompress > 0 && !j.growthGiven {
		caps = append(caps, 0.5, 4)
	}
	least := plain.cost
	for _, growth := range caps {
		best, err := j.within(plain, j.limit(growth))
		if err != nil || j.MaxDecompress == 0 || best.cost <= j.MaxDecompress {
			j.adopt(best.manifest)
			return best, err
		}
		least = min(least, best.cost)
	}
	j.adopt(whole)
	return plain, &planner.BudgetError{Budget: j.MaxDecompress, Least: planning.RoundUp(least)}
}

// adopt goes on from a copy of m, and uses no blob's number twice.
func (tx *transaction) adopt(m *manifest.Manifest) {
	if m != nil {
		blob := tx.next.NextBlob
		tx.next = m.Clone()
		tx.next.NextBlob = blob
	}
}

func (j *tuneJob) assess(snap *snapshot) (l layout, err error) {
	l.manifest = j.next
	s, err := j.store.measurable(snap)
	if err == nil {
		l.costs, err = j.workload.Measure(j.ctx, s)
	}
	if err != nil {
		return l, err
	}
	l.cost, l.bytes, l.compress = j.workload.Cost(l.costs), fileBytes(snap.manifest), planning.CompressTime(s.Indexes)
	return l, nil
}

// within writes what the tuner proposes, and holds the result to the limit and to the plain layout's cost.
func (j *tuneJob) within(plain layout, limit int64) (layout, error) {
	// A tuner's trials are of one segment, so the more there are, the more it leaves for its error.
	const attempts, oneSegment, several = 4, 0.97, 0.9
	s, err := j.store.measurable(j.plain)
	if err != nil {
		return plain, err
	}
	segments, _, decoded := j.plain.manifest.Totals()
	tuner, err := tune.NewTuner(j.ctx, s, j.workload, tune.Options{Codec: j.quickCodec(plain.compress, decoded), PlainBytes: float64(j.plainBytes)})
	if err != nil {
		return plain, err
	}
	budget, trust := float64(limit-plain.bytes), oneSegment
	if segments > 1 {
		trust = several
	}
	budget = min(budget, trust*budget)
	for range attempts {
		j.adopt(plain.manifest)
		earlier := j.next.Plan.Tuning
		revisions, added, err := tuner.Propose(&j.next.Plan, budget)
		if err != nil || revisions == nil {
			return plain, err
		}
		j.next.Plan.Tuning.Subsets = slices.Concat(earlier.Subsets, j.next.Plan.Tuning.Subsets)
		tuned, err := j.carryOut(revisions)
		if err != nil {
			return plain, err
		}
		if tuned, err = j.fitIndexes(tuned, limit); err != nil {
			return plain, err
		}
		if tuned.bytes <= limit {
			if !tuned.improves(plain) || j.MaxCompress > 0 && tuned.compress > max(j.MaxCompress, plain.compress) {
				break
			}
			return tuned, nil
		}
		const caution = 1.25
		budget = min(budget, added) - caution*float64(tuned.bytes-limit)
	}
	return plain, nil
}

// fitIndexes builds a layout's n-gram indexes again to fill the room that it really
// has, since their size is the least well predicted and the cheapest to change.
func (j *tuneJob) fitIndexes(l layout, limit int64) (layout, error) {
	resized, ok := tune.Resize(l.manifest, j.first, limit-l.bytes)
	if !ok {
		return l, nil
	}
	j.adopt(l.manifest)
	j.next.Plan.Tuning.Indexes = resized
	fitted, err := j.carryOut(nil)
	if err != nil || l.bytes > limit || fitted.bytes <= limit && fitted.improves(l) {
		return fitted, err
	}
	return l, nil
}

func (j *tuneJob) carryOut(revisions [][]*volume.Revision) (l layout, err error) {
	if err := j.rewrite(j.plain, j.next.Volumes[j.first:], revisions); err != nil {
		return l, err
	}
	if err := j.index(j.next.Volumes[j.first:]); err != nil {
		return l, err
	}
	snap, err := j.staged(j.first, nil)
	if err != nil {
		return l, err
	}
	return j.assess(snap)
}

// improves reports whether l is quicker than another layout by more than the prices can be trusted for.
func (l layout) improves(other layout) bool {
	const margin = 0.05
	return float64(l.cost) < (1-margin)*float64(other.cost)
}

// noteCosts puts each query's cost into the plan.
func noteCosts(m *manifest.Manifest, w *tune.Workload, costs []manifest.Cost) {
	for i, q := range w.Queries {
		for _, entry := range q.Entries {
			m.Plan.Shares[entry].Cost = costs[i]
		}
	}
}

// warnOfEstimates names the queries that could not be run.
func (s *Store) warnOfEstimates(w *tune.Workload) {
	byFailure := map[string][]string{}
	for _, q := range w.Queries {
		if q.Failure != nil {
			byFailure[q.Failure.Error()] = append(byFailure[q.Failure.Error()], q.XPath)
		}
	}
	for _, failure := range slices.Sorted(maps.Keys(byFailure)) {
		queries := byFailure[failure]
		subject := queries[0] + " is"
		if len(queries) > 1 {
			subject = fmt.Sprintf("%s and %d more are", queries[0], len(queries)-1)
		}
		s.notify(subject + " costed by estimate: " + failure)
	}
}

func (s *Store) observe(ctx context.Context, snap *snapshot) (*tune.Workload, error) {
	measurable, err := s.measurable(snap)
	if err != nil {
		return nil, err
	}
	w, err := tune.Observe(ctx, measurable)
	if err == nil {
		s.warnOfEstimates(w)
	}
	return w, err
}

// changedVolumes returns the volumes that have other blobs than they had.
func changedVolumes(before, after []manifest.Volume) (changed []manifest.Volume) {
	for i := range after {
		if !slices.Equal(before[i].Blobs(), after[i].Blobs()) {
			changed = append(changed, after[i])
		}
	}
	return changed
}
