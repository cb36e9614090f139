package store

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
)

// ReplanOptions steer one [Store.Replan].
type ReplanOptions struct {
	Planning
	// DryRun leaves the store as it is, and works on a read-only one. It finds the
	// outcome by replanning a copy in the directory for temporary files.
	DryRun bool
}

// Replan plans everything again for the stored workload, rewrites the subsets
// that change, and gives freed space back. It checks the new data before it
// drops the old, and running queries keep their snapshot. The options may be nil.
func (s *Store) Replan(ctx context.Context, options *ReplanOptions) (*ReplanReport, error) {
	options = cmp.Or(options, &ReplanOptions{})
	if options.DryRun {
		return read(ctx, s, func(snap *snapshot) (*ReplanReport, error) { return s.dryRun(ctx, snap, options.Planning) })
	}
	s.writeNoted()
	var report *ReplanReport
	err := s.exclusively(ctx, func() error {
		file, err := s.fileState(s.current.manifest)
		if err != nil {
			return err
		}
		err = s.transact(ctx, func(tx *transaction) (err error) {
			if report, err = tx.replan(options.Planning, file); err != nil || report.Kept {
				return err
			}
			changed := &manifest.Manifest{Volumes: changedVolumes(tx.base.manifest.Volumes, tx.next.Volumes)}
			return tx.checkWritten(changed.Volumes, s.newStage("checking", changed.Input()))
		})
		if err != nil {
			return err
		}
		s.warn(s.shrinkIf(ctx, func(size, slack int64) bool {
			// Layouts that were tried and dropped must not leave the file larger.
			return slack > size/1000 && (!report.Kept || size > file.size || slack > max(size/wastefulShare, wastefulBytes))
		}))
		report.After = report.Predicted
		report.After.FileBytes, err = s.file.Size()
		return err
	})
	if err != nil {
		return nil, err
	}
	return report, nil
}

// A fileState is a file's size, and what it has beyond [fileBytes] and free pages.
type fileState struct{ size, fixed int64 }

func (s *Store) fileState(m *manifest.Manifest) (fileState, error) {
	size, slack, err := s.file.Slack()
	if err != nil {
		return fileState{}, err
	}
	return fileState{size, size - max(slack, 0) - fileBytes(m)}, nil
}

// replan leaves the best plan in tx.next, and does not check what it writes.
func (tx *transaction) replan(p Planning, file fileState) (*ReplanReport, error) {
	start, stored := time.Now(), tx.base.manifest
	r, err := p.request(stored.Plan.Profile)
	if err != nil {
		return nil, err
	}
	report := &ReplanReport{Before: Footprint{FileBytes: file.size, Subsets: len(stored.Plan.Subsets)}}
	tx.next.Plan.Profile = r.Profile
	notePlanned(tx.next, stored.Input(), len(stored.Volumes) > 0)
	switch {
	case len(stored.Volumes) == 0:
		tx.next.Plan.Tuning = manifest.Tuning{}
	case len(stored.Workload) == 0:
		err = tx.replanPlain(r, report)
	default:
		err = tx.replanForWorkload(r, report)
	}
	if err != nil {
		return nil, err
	}
	tx.next.Prune()
	report.Predicted.FileBytes, report.Predicted.Subsets = file.size, len(tx.next.Plan.Subsets)
	if report.Kept = changedVolumes(stored.Volumes, tx.next.Volumes) == nil; !report.Kept {
		report.Predicted.FileBytes = file.fixed + fileBytes(tx.next)
		for _, s := range tx.next.Plan.Subsets {
			if slices.Contains(tx.rewritten, s.ID) {
				report.Rewritten++
			}
		}
	}
	report.PlanTime = time.Since(start) - tx.rewriting
	return report, nil
}

func (tx *transaction) replanPlain(r request, report *ReplanReport) (err error) {
	if report.Before.Cost, err = tx.base.decodeTime(); err != nil {
		return err
	}
	r.usual = r.usual && r.MaxDecompress == 0
	plain, _, err := tx.makePlain(r, true)
	if err == nil {
		report.Predicted.Cost, err = plain.decodeTime()
	}
	return err
}

func (snap *snapshot) decodeTime() (total time.Duration, _ error) {
	usage, err := snap.usage()
	if err != nil {
		return 0, err
	}
	for _, cost := range usage.Costs(nil) {
		total = planning.AddCost(total, cost)
	}
	return total, nil
}

// makePlain lays the store out as the profile does with no workload, and returns the
// size that growth is measured against. Unless it must, it trusts a plan that is up to date.
func (tx *transaction) makePlain(r request, must bool) (plain *snapshot, size int64, err error) {
	stored := tx.base.manifest
	tx.store.newStage("planning", stored.Input())
	tx.next.Plan.Tuning = manifest.Tuning{}
	for i := range tx.next.Volumes {
		tx.next.Volumes[i].Indexes = nil
	}
	usual := r.usual && r.Profile == stored.Plan.Profile
	if must || !usual || !planning.IsPlainAndCurrent(stored) {
		if err := tx.planAfresh(tx.base, tx.next.Volumes, r.plainOptions(tx.next)); err != nil {
			return nil, 0, err
		}
	}
	if plain, err = tx.staged(0, tx.base); err != nil {
		return nil, 0, err
	}
	// Planning again may come out a little larger, which must not add up.
	switch size = plainBytes(plain.manifest); {
	case !usual:
	case stored.Plan.Tuning.PlainBytes > 0 && stored.Plan.Input == stored.Input():
		size = min(size, stored.Plan.Tuning.PlainBytes)
	case !stored.Plan.Deliberate:
		size = min(size, plainBytes(stored))
	}
	if r.usual {
		tx.next.Plan.Tuning.PlainBytes = size
	}
	return plain, size, nil
}

// planAfresh plans the volumes of from for no workload, and rewrites them into their entries.
func (tx *transaction) planAfresh(from *snapshot, entries []manifest.Volume, o planner.Options) error {
	ctx, stopReadingAhead := context.WithCancel(tx.ctx)
	defer stopReadingAhead()
	usage, err := from.usage()
	if err != nil {
		return err
	}
	sources, err := from.sources(ctx, nil)
	if err != nil {
		return err
	}
	revisions, err := planning.Propose(ctx, usage, sources, from.manifest.Plan.Tuning.Subsets, &tx.next.Plan, o)
	if err != nil {
		return err
	}
	return tx.rewrite(from, entries, revisions)
}

func (tx *transaction) replanForWorkload(r request, report *ReplanReport) (err error) {
	j := &tuneJob{transaction: tx, request: r}
	tx.store.newStage("planning", tx.next.Input())
	if j.workload, err = tx.store.observe(tx.ctx, tx.base); err != nil {
		return err
	}
	before, err := j.assess(tx.base)
	if err != nil {
		return err
	}
	before.manifest = tx.next.Clone()
	if j.plain, j.plainBytes, err = tx.makePlain(r, false); err != nil {
		return err
	}
	remembered := tx.next.Plan.Tuning.PlainBytes
	best, err := j.run()
	if err != nil {
		return err
	}
	if j.mayStay(before) && !best.improves(before) && float64(before.bytes) < 1.02*float64(best.bytes) {
		best = before
		tx.adopt(before.manifest)
	}
	tx.next.Plan.Tuning.PlainBytes = remembered
	noteCosts(tx.next, j.workload, best.costs)
	report.Before.Cost, report.Predicted.Cost = before.cost, best.cost
	report.Workload, err = tx.describeTuning(j.workload, before, best)
	return err
}

// mayStay reports whether the stored layout is one that the job could have made.
func (j *tuneJob) mayStay(stored layout) bool {
	m := j.base.manifest
	return j.usual && j.Profile == m.Plan.Profile && planning.IsNewestFormat(m) && !planning.HasLostQueries(m) &&
		stored.bytes <= j.limit(j.growth) && (j.MaxDecompress == 0 || stored.cost <= j.MaxDecompress)
}

// rewrite carries out revisions, which has an entry for each segment of each
// volume of from, and puts the new segments into the entries of those volumes.
func (tx *transaction) rewrite(from *snapshot, entries []manifest.Volume, revisions [][]*volume.Revision) error {
	defer func(start time.Time) { tx.rewriting += time.Since(start) }(time.Now())
	changes := func(r *volume.Revision) bool { return len(r.Changed) > 0 }
	input := int64(0)
	for v := range revisions {
		if slices.ContainsFunc(revisions[v], changes) {
			input += entries[v].LiveInput()
		}
	}
	if !slices.ContainsFunc(slices.Concat(revisions...), changes) {
		return nil
	}
	progress := tx.store.newStage("rewriting", input)
	rewriter := volume.Rewriter{Change: tx.change, Next: tx.next}
	for v := range revisions {
		entry := &entries[v]
		entry.Segments = slices.Clone(entry.Segments)
		for i, revision := range revisions[v] {
			if !changes(revision) {
				continue
			}
			source, err := from.volumes[v].NewSource(tx.ctx, nil)
			if err == nil {
				entry.Segments[i], err = rewriter.Rewrite(source, revision)
			}
			if err != nil {
				return err
			}
			for _, g := range revision.Changed {
				tx.rewritten = append(tx.rewritten, g.ID)
			}
			progress.advance(entry.LiveInput()/int64(len(entry.Segments)) + 1)
		}
	}
	return nil
}
