package store

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/workload"
)

// The defaults of a [Recording].
const (
	defaultRecordInterval = time.Minute
	defaultRecordQueries  = 64
	defaultRecordHalfLife = 10_000
)

// A Recording in [Options] notes every [Store.Query] and [Store.Count] in
// memory, with its variables, and adds the counts to the workload in batches and
// at [Store.Close]. A crash loses the counts and samples since the last batch,
// and nothing else. The zero value suits most services.
type Recording struct {
	// Interval is how long a noted query waits to be written. Zero is a minute.
	Interval time.Duration
	// MaxQueries is how many noted queries the workload keeps: the heaviest. Zero
	// is 64. Those from [Store.SetWorkload] and [Store.Record] do not count.
	MaxQueries int
	// HalfLife is the number of later runs, of any query, after which a run counts
	// half, so that the workload follows a change in use. Zero is 10,000.
	HalfLife int
}

// A recorder is the state of a [Recording]. A nil one notes nothing.
type recorder struct {
	Recording
	workload.Tally

	mu    sync.Mutex
	timer *time.Timer // of the next batch
}

func newRecorder(o Options) (*recorder, error) {
	r := o.Recording
	switch {
	case r == nil:
		return nil, nil
	case o.ReadOnly:
		return nil, invalidError("a store that is opened read-only cannot record its queries")
	case r.Interval < 0 || r.MaxQueries < 0 || r.HalfLife < 0:
		return nil, invalidError("the interval, the number of queries and the half-life of a recording cannot be negative")
	}
	return &recorder{Recording: Recording{
		cmp.Or(r.Interval, defaultRecordInterval), cmp.Or(r.MaxQueries, defaultRecordQueries), cmp.Or(r.HalfLife, defaultRecordHalfLife),
	}}, nil
}

// note counts a query that is about to run.
func (s *Store) note(text string, o *queryOptions) {
	r := s.recorder
	if r == nil || o.snap != nil {
		return
	}
	q := manifest.Query{XPath: text, Namespaces: o.Namespaces}
	if o.language != Auto {
		q.Language = o.language
	}
	if len(o.Variables) > 0 {
		q.Samples = []manifest.Sample{sampleOf(o.Variables)}
	}
	if r.Note(q) {
		r.schedule(s.writeNoted)
	}
}

// schedule replaces the timer. Nil only stops it.
func (r *recorder) schedule(batch func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.timer != nil {
		r.timer.Stop()
	}
	if batch != nil {
		r.timer = time.AfterFunc(r.Interval, batch)
	}
}

// writeNoted writes a batch. One that fails is lost, like one that a crash takes.
func (s *Store) writeNoted() {
	r := s.recorder
	if r == nil {
		return
	}
	r.schedule(nil)
	if _, runs := r.Peek(); runs == 0 {
		return
	}
	taken := false
	err := s.write(context.Background(), func(tx *transaction) error {
		noted, runs := r.Take()
		tx.next.Workload, taken = r.absorb(tx.next.Workload, noted, runs), true
		return nil
	})
	if !taken {
		r.Take() // so that the next query sets the timer again
	}
	if err != nil && !errors.Is(err, ErrClosed) {
		s.notify("could not write the recorded queries: " + err.Error())
	}
}

// withNoted returns a workload as the next batch would leave it.
func (r *recorder) withNoted(stored []manifest.Query) []manifest.Query {
	if r == nil {
		return stored
	}
	noted, runs := r.Peek()
	return r.absorb(stored, noted, runs)
}

func (r *recorder) absorb(stored, noted []manifest.Query, runs int) []manifest.Query {
	if runs == 0 {
		return stored
	}
	l := workload.List{Queries: workload.Fade(slices.Clone(stored), float64(runs)/float64(r.HalfLife)), Compiles: planning.Compiles}
	for _, q := range noted {
		l.Add(q)
	}
	return workload.Bound(l.Queries, r.MaxQueries)
}
