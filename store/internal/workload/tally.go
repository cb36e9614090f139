package workload

import (
	"slices"
	"sync"

	"github.com/xcask/xcask/store/internal/manifest"
)

// These bound the memory of a tally. A shape that comes when it is full is not
// counted, and one that is frequent is all but sure to come before.
const (
	maxShapes     = 1 << 10
	maxQueryBytes = 8 << 10
)

// A Tally counts queries as they run. It is safe for concurrent use.
type Tally struct {
	mu      sync.Mutex
	byShape map[string]*count
	order   []*count
}

// A count has the runs of one shape, and the last few of them.
type count struct {
	runs int
	last [MaxSamples]manifest.Query
}

// Note counts one run of q, and reports whether it is the first since Take.
func (t *Tally) Note(q manifest.Query) (first bool) {
	if len(q.XPath) > maxQueryBytes {
		return false
	}
	if len(q.Samples) > 0 && Size(q.Samples[0]) > MaxSampleBytes {
		q.Samples = nil
	}
	shape := Shape(q)
	t.mu.Lock()
	defer t.mu.Unlock()
	c := t.byShape[shape]
	if first = t.byShape == nil; first {
		t.byShape = map[string]*count{}
	}
	if c == nil {
		if len(t.order) == maxShapes {
			return false
		}
		c = new(count)
		t.byShape[shape], t.order = c, append(t.order, c)
	}
	c.last[c.runs%MaxSamples] = q
	c.runs++
	return first
}

// Peek returns the last few runs of each shape, which share its count as their
// weights, and the number of all runs.
func (t *Tally) Peek() (queries []manifest.Query, runs int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.list()
}

// Take is Peek, after which the tally starts again.
func (t *Tally) Take() (queries []manifest.Query, runs int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	queries, runs = t.list()
	t.byShape, t.order = nil, nil
	return queries, runs
}

func (t *Tally) list() (queries []manifest.Query, runs int) {
	for _, c := range t.order {
		kept := min(c.runs, MaxSamples)
		for run := c.runs - kept; run < c.runs; run++ {
			q := c.last[run%MaxSamples]
			q.Weight = float64(c.runs) / float64(kept)
			q.Noted, q.Samples = q.Weight, slices.Clone(q.Samples)
			queries = append(queries, q)
		}
		runs += c.runs
	}
	return queries, runs
}
