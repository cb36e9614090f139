// Package report draws a store as one HTML page, with inline SVG and no script.
package report

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/xcask/xcask/store"
)

// Facts are what a page shows.
type Facts struct {
	Name  string
	Stats *store.Stats
	Plan  *store.Plan
	// Reads has what each query of the plan's workload may read.
	Reads  []*store.Explanation
	Replan *store.ReplanReport // of a dry run
}

// Gather collects the facts of a store, and changes nothing.
func Gather(ctx context.Context, s *store.Store, name string) (_ *Facts, err error) {
	f := &Facts{Name: name}
	if f.Stats, err = s.Stats(ctx); err != nil {
		return nil, err
	}
	if f.Plan, err = s.Plan(ctx); err != nil {
		return nil, err
	}
	for _, q := range f.Plan.Workload {
		var options []store.QueryOption
		for prefix, uri := range q.Namespaces {
			options = append(options, store.Namespace(prefix, uri))
		}
		x, err := s.Explain(ctx, q.XPath, options...)
		if _, unbound := errors.AsType[*store.QueryError](err); unbound {
			x = new(store.Explanation) // no document that is left binds its prefix
		} else if err != nil {
			return nil, err
		}
		f.Reads = append(f.Reads, x)
	}
	if f.Replan, err = s.Replan(ctx, &store.ReplanOptions{DryRun: true}); err != nil {
		return nil, err
	}
	return f, nil
}

// bySize returns the subsets, and the containers of each, with the largest first.
func (f *Facts) bySize() []store.Subset {
	subsets := slices.Clone(f.Plan.Subsets)
	slices.SortStableFunc(subsets, func(a, b store.Subset) int { return cmp.Compare(b.StoredBytes, a.StoredBytes) })
	for i := range subsets {
		subsets[i].Containers = slices.SortedStableFunc(slices.Values(subsets[i].Containers), func(a, b store.Container) int {
			return cmp.Compare(b.StoredBytes, a.StoredBytes)
		})
	}
	return subsets
}

// readContainers returns the containers that some query may read.
func (f *Facts) readContainers() map[store.Container]bool {
	read := map[store.Container]bool{}
	for _, x := range f.Reads {
		for _, subset := range x.Subsets {
			for _, c := range subset.Containers {
				read[c.Container] = true
			}
		}
	}
	return read
}

// queryTime returns the time that one run of a query takes to decode.
func (f *Facts) queryTime(query int) (total time.Duration) {
	for _, subset := range f.Reads[query].Subsets {
		total += subset.DecodeTime
	}
	return total
}
