// Package workload reads workload files, and merges workloads.
package workload

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/store"
)

// ParseWeight reads a positive, finite number.
func ParseWeight(text string) (float64, error) {
	weight, err := strconv.ParseFloat(text, 64)
	if err != nil || !(weight > 0 && weight <= 1e9) {
		return 0, errors.New("a weight is a positive number up to 1e9, such as 10 or 0.5")
	}
	return weight, nil
}

// Merge adds queries to a workload. Those that it has already get the new weight,
// so that importing a file twice changes nothing, or with a weight of 0 keep theirs.
// Samples add up.
func Merge(stored, added []store.WorkloadQuery) []store.WorkloadQuery {
	merged := append([]store.WorkloadQuery{}, stored...)
	reset := map[int]bool{}
	for _, q := range added {
		at := slices.IndexFunc(merged, func(other store.WorkloadQuery) bool {
			return q.XPath == other.XPath && q.Language == other.Language && maps.Equal(q.Namespaces, other.Namespaces)
		})
		switch {
		case at < 0:
			reset[len(merged)], merged = true, append(merged, q)
			continue
		case reset[at] || q.Weight == 0:
			merged[at].Weight += q.Weight
		default:
			merged[at].Weight = q.Weight
		}
		reset[at], merged[at].Samples = true, slices.Concat(merged[at].Samples, q.Samples)
	}
	return merged
}

// Samples makes a sample of each name's first value, one of their second, and so
// on. A name that has fewer values than another starts over.
func Samples(variables []cli.Pair) (samples []store.Sample) {
	values, most := map[string][]string{}, 0
	for _, v := range variables {
		name := strings.TrimPrefix(v.Name, "$")
		values[name] = append(values[name], v.Value)
		most = max(most, len(values[name]))
	}
	for i := range most {
		s := store.Sample{}
		for name, texts := range values {
			s[name] = store.SampleValue{Text: texts[i%len(texts)]}
		}
		samples = append(samples, s)
	}
	return samples
}

// Remove takes queries out of a workload; see [Find].
func Remove(stored []store.WorkloadQuery, given []string, namespaces map[string]string) (kept []store.WorkloadQuery, _ error) {
	removed, err := Find(stored, given, namespaces)
	for i, q := range stored {
		if !removed[i] {
			kept = append(kept, q)
		}
	}
	return kept, err
}

// Find returns the places of queries in a workload. Each is given by its text, or
// else by its number from 1. Namespaces, unless nil, tell queries of one text apart.
func Find(stored []store.WorkloadQuery, given []string, namespaces map[string]string) (map[int]bool, error) {
	places := map[int]bool{}
	for _, text := range given {
		found := false
		for i, q := range stored {
			if q.XPath == text && (namespaces == nil || maps.Equal(q.Namespaces, namespaces)) {
				places[i], found = true, true
			}
		}
		if n, err := strconv.Atoi(text); !found && err == nil && n >= 1 && n <= len(stored) {
			places[n-1], found = true, true
		}
		if !found {
			return nil, fmt.Errorf(`the workload has no query %q; "xcask workload ls" lists them`, text)
		}
	}
	return places, nil
}
