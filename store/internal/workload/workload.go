package workload

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/xcask/xcask/store/internal/manifest"
)

const (
	// MaxWeight keeps weight times decode time within a time.Duration.
	MaxWeight = 1e9
	// MaxSamples bounds the samples of a query, each of which a replan runs.
	MaxSamples = 8
	// MaxSampleBytes bounds the values of one, since every Open reads them all.
	MaxSampleBytes = 1 << 10
)

// Size returns the bytes of a sample's names and values.
func Size(s manifest.Sample) (bytes int) {
	for _, b := range s {
		bytes += len(b.Name) + len(b.Value)
	}
	return bytes
}

// Newest returns the last distinct samples that are within the bounds, each in the order of its names.
func Newest(samples []manifest.Sample) (kept []manifest.Sample) {
	for _, s := range slices.Backward(samples) {
		s = slices.SortedStableFunc(slices.Values(s), func(a, b manifest.Binding) int { return strings.Compare(a.Name, b.Name) })
		known := slices.ContainsFunc(kept, func(other manifest.Sample) bool { return slices.Equal(s, other) })
		if len(s) > 0 && Size(s) <= MaxSampleBytes && len(kept) < MaxSamples && !known {
			kept = append(kept, s)
		}
	}
	slices.Reverse(kept)
	return kept
}

// A List is a workload in which a query is folded into the one of its shape.
type List struct {
	Queries []manifest.Query
	// Compiles says whether a folded query may stand for its parts.
	Compiles func(manifest.Query) bool

	byKey, byShape map[string]int
}

// Add adds q, and returns the place of the query that now stands for it.
func (l *List) Add(q manifest.Query) int {
	if l.byKey == nil {
		l.byKey, l.byShape = map[string]int{}, map[string]int{}
		for i := range l.Queries {
			l.note(i)
		}
	}
	i, known := l.byKey[q.Key()]
	if !known {
		i, known = l.byShape[Shape(q)]
	}
	if known {
		if folded := Fold(l.Queries[i], q); folded.XPath == l.Queries[i].XPath || l.Compiles(folded) {
			l.Queries[i] = folded
			l.note(i)
			return i
		}
	}
	q.Samples = Newest(q.Samples)
	l.Queries = append(l.Queries, q)
	l.note(len(l.Queries) - 1)
	return len(l.Queries) - 1
}

func (l *List) note(i int) { l.byKey[l.Queries[i].Key()], l.byShape[Shape(l.Queries[i])] = i, i }

// faded is the count below which a noted query is forgotten: a single run after five half-lives.
const faded = 1.0 / 32

// Fade lets the noted counts of a workload decay by so many half-lives. Weights
// that were set or recorded durably stay.
func Fade(workload []manifest.Query, halfLives float64) (kept []manifest.Query) {
	for _, q := range workload {
		given := q.Weight - q.Noted
		if q.Noted *= math.Exp2(-halfLives); q.Noted < faded {
			q.Noted = 0
		}
		if q.Weight = given + q.Noted; q.Weight > 0 {
			kept = append(kept, q)
		}
	}
	return kept
}

// Bound drops the lightest of the queries that have only noted counts, until at most limit of them are left.
func Bound(workload []manifest.Query, limit int) (kept []manifest.Query) {
	var noted []int
	for i, q := range workload {
		if q.Noted == q.Weight {
			noted = append(noted, i)
		}
	}
	slices.SortStableFunc(noted, func(a, b int) int { return cmp.Compare(workload[b].Weight, workload[a].Weight) })
	for i, q := range workload {
		if !slices.Contains(noted[min(limit, len(noted)):], i) {
			kept = append(kept, q)
		}
	}
	return kept
}
