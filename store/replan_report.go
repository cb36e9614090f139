package store

import (
	"time"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/tune"
)

// A ReplanReport compares the store before and after [Store.Replan].
type ReplanReport struct {
	Before Footprint
	// Predicted is what the planner expected. After a dry run, so is After.
	Predicted, After Footprint
	// Kept reports that the stored plan was best, so nothing is rewritten.
	Kept bool
	// Rewritten is the number of subsets that are compressed anew.
	Rewritten int
	PlanTime  time.Duration // spent in the planner, its trials included
	// Workload is nil for a store without a workload, or without documents.
	Workload *WorkloadReport
}

// A Footprint is what a plan costs in space and time.
type Footprint struct {
	FileBytes int64
	Subsets   int
	Cost      time.Duration // see [Plan]
}

// A WorkloadReport says what a replan does for the workload.
type WorkloadReport struct {
	Queries []QueryReport
	Levers  []Lever // of the new plan
}

// A QueryReport is about the queries of the workload that differ only in literals.
type QueryReport struct {
	WorkloadQuery
	// Runs is how many sets of values it was run with, given or drawn from the data.
	Runs          int
	Before, After QueryCost
	// Estimated says why it could not be run and is costed by estimate, or is empty.
	Estimated string
}

// A QueryCost is what one run of a query takes from a cold start, writing its
// results included. The time follows from the work by a table, not from a clock.
type QueryCost struct {
	Time         time.Duration
	BytesDecoded int64
}

func (tx *transaction) describeTuning(w *tune.Workload, before, after layout) (*WorkloadReport, error) {
	report := new(WorkloadReport)
	for i, q := range w.Queries {
		described := QueryReport{
			WorkloadQuery: describeWorkload([]manifest.Query{q.Query})[0], Runs: q.Runs(),
			Before: describeCost(before.costs[i]), After: describeCost(after.costs[i]),
		}
		if q.Failure != nil {
			described.Estimated = q.Failure.Error()
		}
		report.Queries = append(report.Queries, described)
	}
	snap, err := tx.staged(0, tx.base)
	if err != nil {
		return nil, err
	}
	usage, err := snap.usage()
	if err == nil {
		report.Levers = describeLevers(snap.manifest, usage)
	}
	return report, err
}

func describeCost(c manifest.Cost) QueryCost { return QueryCost{c.Time, c.Decoded} }
