package store

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
)

// ReplanOptions steer one [Store.Replan].
type ReplanOptions struct {
	Planning
	// DryRun predicts the outcome and writes nothing. It works on a read-only store.
	DryRun bool
}

// A ReplanReport compares the store before and after [Store.Replan].
type ReplanReport struct {
	Before Footprint
	// Predicted is what the planner expected. After a dry run, so is After.
	Predicted, After Footprint
	// Kept reports that the stored plan was best, so nothing is rewritten.
	Kept bool
	// Rewritten is the number of subsets that are compressed anew.
	Rewritten int
	PlanTime  time.Duration // spent in the planner
}

// A Footprint is what a plan costs in space and time.
type Footprint struct {
	FileBytes int64
	Subsets   int
	Cost      time.Duration // see [Plan]
}

// Replan plans everything again for the stored workload, rewrites the subsets
// that change, and gives freed space back. It checks the new data before it
// drops the old, and running queries keep their snapshot. The options may be nil.
func (s *Store) Replan(ctx context.Context, options *ReplanOptions) (*ReplanReport, error) {
	options = cmp.Or(options, &ReplanOptions{})
	if options.DryRun {
		return read(ctx, s, func(snap *snapshot) (*ReplanReport, error) {
			_, report, err := s.propose(ctx, snap, snap.manifest.Clone(), options.Planning)
			return report, err
		})
	}
	var report *ReplanReport
	err := s.exclusively(ctx, func() (err error) {
		err = s.transact(ctx, func(tx *transaction) (err error) {
			var revisions [][]*volume.Revision
			if revisions, report, err = s.propose(ctx, tx.base, tx.next, options.Planning); err != nil {
				return err
			}
			return tx.rewrite(revisions)
		})
		if err != nil {
			return err
		}
		if report.Kept {
			s.warn(s.shrinkIfWasteful(ctx))
		} else {
			s.warn(s.shrink(ctx))
		}
		report.After, _, _, err = s.footprint(s.current)
		return err
	})
	if err != nil {
		return nil, err
	}
	return report, nil
}

func (s *Store) footprint(snap *snapshot) (f Footprint, usage *planning.Usage, uses []planning.Use, err error) {
	if usage, uses, err = snap.usageByWorkload(); err != nil {
		return f, nil, nil, err
	}
	for _, cost := range usage.Costs(uses) {
		f.Cost = planning.AddCost(f.Cost, cost)
	}
	f.Subsets = len(usage.Subsets)
	f.FileBytes, err = s.file.Size()
	return f, usage, uses, err
}

// propose puts a new plan for snap into next, and returns the work that each segment needs.
func (s *Store) propose(ctx context.Context, snap *snapshot, next *manifest.Manifest, p Planning) ([][]*volume.Revision, *ReplanReport, error) {
	o, err := p.options(next.Plan.Profile)
	if err != nil {
		return nil, nil, err
	}
	before, usage, uses, err := s.footprint(snap)
	if err != nil {
		return nil, nil, err
	}
	report := &ReplanReport{Before: before, Predicted: before, After: before, Kept: true}
	next.Plan.Profile = o.Profile
	if notePlanned(next, next.Input(), len(snap.volumes) > 0); len(snap.volumes) == 0 {
		return nil, report, nil
	}
	s.newStage("planning", next.Input())
	ctx, stopReadingAhead := context.WithCancel(ctx)
	defer stopReadingAhead()
	sources, err := snap.sources(ctx, nil)
	if err != nil {
		return nil, nil, err
	}
	proposal, err := planning.Propose(ctx, usage, sources, uses, &next.Plan, o)
	if err != nil {
		return nil, nil, err
	}
	report.PlanTime, report.Rewritten = proposal.Spent, proposal.Changed()
	if report.Kept = report.Rewritten == 0; !report.Kept {
		_, slack, err := s.file.Slack()
		if err != nil {
			return nil, nil, err
		}
		overhead := before.FileBytes - max(slack, 0) - usage.Stored()
		report.Predicted = Footprint{overhead + proposal.Bytes, len(proposal.Subsets), proposal.WorkloadTime}
		report.After = report.Predicted
	}
	return proposal.Revisions, report, nil
}

// rewrite carries out revisions, which has an entry for each segment of each volume.
func (tx *transaction) rewrite(revisions [][]*volume.Revision) error {
	changes := func(r *volume.Revision) bool { return len(r.Changed) > 0 }
	var (
		changed []int
		input   int64
	)
	for v := range revisions {
		if slices.ContainsFunc(revisions[v], changes) {
			changed, input = append(changed, v), input+tx.next.Volumes[v].LiveInput()
		}
	}
	if len(changed) == 0 {
		return nil
	}
	progress := tx.store.newStage("rewriting", input)
	var written []manifest.Volume
	rewriter := volume.Rewriter{Change: tx.change, Next: tx.next}
	for _, v := range changed {
		entry := &tx.next.Volumes[v]
		entry.Segments = slices.Clone(entry.Segments)
		for i, revision := range revisions[v] {
			if changes(revision) {
				source, err := tx.base.volumes[v].NewSource(tx.ctx, nil)
				if err == nil {
					entry.Segments[i], err = rewriter.Rewrite(source, revision)
				}
				if err != nil {
					return err
				}
			}
			progress.advance(entry.LiveInput()/int64(len(entry.Segments)) + 1)
		}
		written = append(written, *entry)
	}
	return tx.checkWritten(written, tx.store.newStage("checking", input))
}
