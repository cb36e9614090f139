package store

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
)

const (
	// A plan that was made for less input than this is a guess, which a load of
	// outgrown times as much replaces.
	guessedPlan = 64 << 10
	outgrown    = 4
)

// LoadOptions steer one [Store.Load].
type LoadOptions struct {
	// Planning applies to the new documents. If it asks for nothing new, they
	// follow the stored plan.
	Planning
	// Workload, if not nil, replaces the stored workload before planning.
	Workload []WorkloadQuery
}

// A LoadReport says what a [Store.Load] did.
type LoadReport struct {
	Documents   int           // added, the replacements among them
	Replaced    int           // those that took the place of another
	InputBytes  int64         // their original size
	StoredBytes int64         // their compressed size
	PlanTime    time.Duration // spent in the planner
	// PredictedBytes is the StoredBytes that the planner expected. It is 0 if the
	// load followed the stored plan, had more than one segment, or was laid out for a workload.
	PredictedBytes int64
}

// Put adds one document, or replaces the one of that name. A name is a relative
// path with forward slashes, such as "2026/a.xml". If the context ends while r is
// waiting, Put returns at once, and leaves that one Read behind.
//
// Small documents that are put one by one are merged from time to time, but
// [Store.Load] is much quicker for many.
func (s *Store) Put(ctx context.Context, name string, r io.Reader, options ...PutOption) error {
	_, err := s.Load(ctx, nil, func(b *Batch) error { return b.Put(name, r, options...) })
	return err
}

// Delete removes documents. If one is missing, the error matches [ErrNotFound]
// and none is removed.
func (s *Store) Delete(ctx context.Context, names ...string) error {
	_, err := s.Load(ctx, nil, func(b *Batch) error {
		for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
			if err := b.Delete(name); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

// Load calls fill, and stores all that it did to the batch in one step. If fill
// returns an error, the store stays as it was. Documents that are loaded together
// are compressed together, in bounded memory. The options may be nil.
//
// Fill may read from the store, and write only through the batch: any other write
// fails with [ErrInvalid]. If it closes the store, the load fails with [ErrClosed].
func (s *Store) Load(ctx context.Context, options *LoadOptions, fill func(*Batch) error) (*LoadReport, error) {
	options = cmp.Or(options, &LoadOptions{})
	var (
		report   *LoadReport
		warnings []string
		rewrote  bool
	)
	err := s.exclusively(ctx, func() error {
		err := s.transact(ctx, func(tx *transaction) (err error) {
			report, err = tx.load(options, func(b *Batch) error {
				err := fill(b)
				if err == nil && s.options.Notify != nil {
					warnings = append(b.flaws.warnings(), b.clashWarnings()...)
				}
				return err
			})
			rewrote = tx.rewritten != nil
			return err
		})
		if err != nil {
			return err
		}
		for _, message := range warnings {
			s.notify(message)
		}
		if options.Workload != nil {
			s.warnOfIdle(s.current, s.current.manifest.Workload)
		}
		if err = s.tidy(ctx); err == nil && rewrote {
			err = s.shrink(ctx) // the layout that was measured lies in the file too
		}
		if ctx.Err() == nil {
			s.warn(err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return report, nil
}

func (tx *transaction) load(options *LoadOptions, fill func(*Batch) error) (*LoadReport, error) {
	old := &tx.base.manifest.Plan
	o, err := options.request(old.Profile)
	if err != nil {
		return nil, err
	}
	tx.next.Plan.Profile = o.Profile
	if options.Workload != nil {
		if tx.next.Workload, err = checkWorkload(options.Workload); err != nil {
			return nil, err
		}
	}
	asked := options.deliberate() || o.Profile != old.Profile ||
		options.Workload != nil && planning.Drift(old.Shares, tx.next.Workload) > 0

	b := &Batch{tx: tx, names: map[string]bool{}, removed: map[location]bool{}}
	placer, writer := tx.newWriter(o.plainOptions(tx.next), func() bool {
		guessed := !old.Deliberate && old.Input < guessedPlan && b.read >= outgrown*old.Input
		return asked || guessed || len(old.Subsets) == 0
	})
	b.writer = writer
	defer b.close()
	if err := fill(b); err != nil {
		return nil, err
	}
	volumes, err := writer.Finish()
	if err != nil {
		return nil, err
	}
	b.applyRemovals()
	if placer.Planned && b.report.Documents > 0 {
		notePlanned(tx.next, b.report.InputBytes, options.deliberate())
	}
	start := time.Now()
	if err := tx.finish(volumes, placer, o); err != nil {
		return nil, err
	}
	if tx.rewritten != nil {
		placer.Spent, placer.Predicted = placer.Spent+time.Since(start)-tx.rewriting, 0
	}
	volumes = tx.next.Volumes[len(tx.base.manifest.Volumes):]
	for i := range volumes {
		if volumes[i].Live() > 0 {
			b.report.StoredBytes += volumes[i].Stored()
		}
	}
	b.report.PlanTime, b.report.PredictedBytes = placer.Spent, placer.Predicted
	return &b.report, nil
}

// newWriter returns a writer of volumes that follows the stored plan, unless afresh says otherwise.
func (tx *transaction) newWriter(o planner.Options, afresh func() bool) (*planning.Placer, *volume.Writer) {
	placer := &planning.Placer{Context: tx.ctx, Manifest: tx.next, Options: o, Stored: tx.base.volumes, Afresh: afresh}
	layout, tuning := volume.Layout(placer.Layout), &tx.store.options.tuning
	if tuning.layout != nil {
		layout = tuning.layout(&tx.next.Plan)
	}
	return placer, volume.NewWriter(tx.ctx, tx.change, tx.next, layout, cmp.Or(tuning.segmentSize, volume.DefaultSegmentSize))
}
