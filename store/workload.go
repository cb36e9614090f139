package store

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
)

// maxWeight keeps weight times decode time within a time.Duration.
const maxWeight = 1e9

// A WorkloadQuery is a query that the plan should make quick. Its variables need no values.
type WorkloadQuery struct {
	XPath string
	// Weight is how often it runs compared with the others. Zero stands for 1.
	Weight     float64
	Namespaces map[string]string
}

// Check returns the error for which any store would refuse q, or nil.
func (q WorkloadQuery) Check() error {
	_, err := checkWorkload([]WorkloadQuery{q})
	return exported(err)
}

// Workload returns the stored workload.
func (s *Store) Workload(ctx context.Context) ([]WorkloadQuery, error) {
	return read(ctx, s, func(snap *snapshot) ([]WorkloadQuery, error) { return snap.workload(), nil })
}

func (snap *snapshot) workload() []WorkloadQuery {
	var workload []WorkloadQuery
	for _, q := range snap.manifest.Workload {
		workload = append(workload, WorkloadQuery{q.XPath, q.Weight, maps.Clone(q.Namespaces)})
	}
	return workload
}

// SetWorkload replaces the stored workload. The weights of equal queries add up.
// Stored data stays as it is until [Store.Replan].
//
// An invalid query or weight is an error. A query that can match nothing in the
// store is kept, with a warning to [Options.Notify].
func (s *Store) SetWorkload(ctx context.Context, workload []WorkloadQuery) error {
	return s.write(ctx, func(tx *transaction) error { return tx.setWorkload(workload) })
}

// Record adds the weight of q to the stored workload. Call it for each query
// that runs, and the workload comes to mirror real use.
func (s *Store) Record(ctx context.Context, q WorkloadQuery) error {
	return s.write(ctx, func(tx *transaction) error { return tx.setWorkload(append(tx.base.workload(), q)) })
}

func (tx *transaction) setWorkload(workload []WorkloadQuery) (err error) {
	if tx.next.Workload, err = checkWorkload(workload); err != nil {
		return err
	}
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
func checkWorkload(workload []WorkloadQuery) (checked []manifest.Query, err error) {
	places := map[string]int{}
	for _, given := range workload {
		if !(given.Weight >= 0 && given.Weight <= maxWeight) {
			return nil, invalidError(fmt.Sprintf("the weight of %q is %v, but a weight is a positive number up to %.0f", given.XPath, given.Weight, maxWeight))
		}
		q := manifest.Query{XPath: given.XPath, Weight: cmp.Or(given.Weight, 1), Namespaces: maps.Clone(given.Namespaces)}
		if i, seen := places[q.Key()]; seen {
			checked[i].Weight = min(checked[i].Weight+q.Weight, maxWeight)
			continue
		}
		if _, err := planning.Compile(q); err != nil {
			return nil, err
		}
		places[q.Key()], checked = len(checked), append(checked, q)
	}
	return checked, nil
}

// warnOfIdle names the queries that no plan of snap could help.
func (s *Store) warnOfIdle(snap *snapshot, workload []manifest.Query) {
	merged, err := snap.merged()
	if err != nil || len(snap.volumes) == 0 {
		return
	}
	for _, q := range workload {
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
