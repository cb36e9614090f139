package store

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/workload"
)

// A WorkloadQuery is a query that the plan should make quick.
type WorkloadQuery struct {
	XPath string
	// Weight is how often it runs compared with the others. Zero stands for 1.
	Weight     float64
	Namespaces map[string]string
	// Language is "xpath1" or "xquery", or empty for the one that the text suggests.
	Language string
	// Samples are values that the planner runs it with, oldest first. The last
	// eight are kept, of those that have at most 1 KiB. Without any, the planner
	// draws values from the data that each variable is compared with.
	Samples []Sample
}

// Check returns the error for which any store would refuse q, or nil.
func (q WorkloadQuery) Check() error {
	_, err := checkWorkload([]WorkloadQuery{q})
	return exported(err)
}

// Workload returns the stored workload, with what a [Recording] has yet to write.
func (s *Store) Workload(ctx context.Context) ([]WorkloadQuery, error) {
	return read(ctx, s, func(snap *snapshot) ([]WorkloadQuery, error) {
		return describeWorkload(s.recorder.withNoted(snap.manifest.Workload)), nil
	})
}

func describeWorkload(stored []manifest.Query) (queries []WorkloadQuery) {
	for _, q := range stored {
		described := WorkloadQuery{XPath: q.XPath, Weight: q.Weight, Namespaces: maps.Clone(q.Namespaces), Language: q.Language}
		for _, s := range q.Samples {
			described.Samples = append(described.Samples, describeSample(s))
		}
		queries = append(queries, described)
	}
	return queries
}

// SetWorkload replaces the stored workload. The weights of equal queries add up.
// Stored data stays as it is until [Store.Replan]. Samples may be private, so if
// it drops any, it copies the file to leave them in no free page.
//
// An invalid query or weight is an error. A query that can match nothing in the
// store is kept, with a warning to [Options.Notify].
func (s *Store) SetWorkload(ctx context.Context, queries []WorkloadQuery) error {
	return s.exclusively(ctx, func() error {
		dropped := false
		err := s.transact(ctx, func(tx *transaction) error {
			if err := tx.replaceWorkload(queries); err != nil {
				return err
			}
			dropped = dropsSamples(tx.base.manifest.Workload, tx.next.Workload)
			return tx.checkAdded()
		})
		if err == nil && s.recorder != nil {
			s.recorder.Take()
		}
		if err == nil && dropped {
			s.warn(s.copyFile(ctx))
		}
		return err
	})
}

// Record adds the weight and the samples of q to the stored workload, in a
// durable write. Call it for each query that runs, or see [Recording], and the
// workload comes to mirror real use.
//
// Queries that differ only in literals become one, whose text has the variables
// $_1, $_2 and so on in those places, and whose samples have the literals.
func (s *Store) Record(ctx context.Context, q WorkloadQuery) error {
	return s.write(ctx, func(tx *transaction) error {
		checked, err := checkWorkload([]WorkloadQuery{q})
		if err != nil {
			return err
		}
		l := workload.List{Queries: tx.next.Workload, Compiles: planning.Compiles}
		l.Add(checked[0])
		if tx.next.Workload = l.Queries; len(l.Queries) == len(tx.base.manifest.Workload) {
			return nil
		}
		return tx.checkAdded()
	})
}

// replaceWorkload lets noted counts go on fading where the weight stays as it was.
func (tx *transaction) replaceWorkload(queries []WorkloadQuery) (err error) {
	old := map[string]manifest.Query{}
	for _, q := range tx.store.recorder.withNoted(tx.base.manifest.Workload) {
		old[q.Key()] = q
	}
	tx.next.Workload, err = checkWorkload(queries)
	for i, q := range tx.next.Workload {
		if was := old[q.Key()]; was.Weight == q.Weight {
			tx.next.Workload[i].Noted = was.Noted
		}
	}
	return err
}

// dropsSamples reports whether some query has fewer samples than it had.
func dropsSamples(before, after []manifest.Query) bool {
	samples := map[string]int{}
	for _, q := range after {
		samples[q.Key()] = len(q.Samples)
	}
	return slices.ContainsFunc(before, func(q manifest.Query) bool { return samples[q.Key()] < len(q.Samples) })
}

// checkAdded checks the queries that are new to the workload against the documents.
func (tx *transaction) checkAdded() error {
	known := map[string]bool{}
	for _, q := range tx.base.manifest.Workload {
		known[q.Key()] = true
	}
	added := slices.DeleteFunc(slices.Clone(tx.next.Workload), func(q manifest.Query) bool { return known[q.Key()] })
	if len(added) == 0 {
		return nil
	}
	choices, err := tx.base.choose(nil)
	if err != nil {
		return err
	}
	for _, q := range added {
		program, err := planning.Compile(q)
		if err == nil {
			err = tx.base.checkPrefixes(tx.ctx, program, choices, nil)
		}
		if err != nil {
			return err
		}
	}
	tx.store.warnOfIdle(tx.base, added)
	return nil
}

// checkWorkload returns the workload as it is stored, with each query once.
func checkWorkload(queries []WorkloadQuery) (checked []manifest.Query, err error) {
	places := map[string]int{}
	for _, given := range queries {
		q, err := given.stored()
		if err != nil {
			return nil, err
		}
		if i, seen := places[q.Key()]; seen {
			checked[i] = workload.Fold(checked[i], q)
			continue
		}
		if _, err := planning.Compile(q); err != nil {
			return nil, err
		}
		places[q.Key()], checked = len(checked), append(checked, q)
	}
	return checked, nil
}

func (q WorkloadQuery) stored() (stored manifest.Query, err error) {
	if !(q.Weight >= 0 && q.Weight <= workload.MaxWeight) {
		return stored, invalidError(fmt.Sprintf("the weight of %q is %v, but a weight is a positive number up to %.0f", q.XPath, q.Weight, workload.MaxWeight))
	}
	samples := make([]manifest.Sample, len(q.Samples))
	for i, s := range q.Samples {
		if samples[i], err = s.stored(); err != nil {
			return stored, err
		}
	}
	return manifest.Query{
		XPath: q.XPath, Weight: cmp.Or(q.Weight, 1), Namespaces: maps.Clone(q.Namespaces), Language: q.Language, Samples: workload.Newest(samples),
	}, nil
}

// warnOfIdle names the queries that no plan of snap could help.
func (s *Store) warnOfIdle(snap *snapshot, queries []manifest.Query) {
	merged, err := snap.merged()
	if err != nil || len(snap.volumes) == 0 {
		return
	}
	for _, q := range queries {
		program, err := planning.Compile(q)
		if err != nil {
			continue
		}
		switch {
		case !program.CanMatch(merged.Summary):
			message := fmt.Sprintf("%s touches nothing in the store, so it has no effect on the plan", q.XPath)
			if hint := program.Hint(merged.Summary); hint != "" {
				message += "; " + hint
			}
			s.notify(message)
		case len(program.Touches(merged.Summary, true)) == 0:
			s.notify(fmt.Sprintf("%s touches nothing but the path summary, so it has no effect on the plan", q.XPath))
		}
	}
}
