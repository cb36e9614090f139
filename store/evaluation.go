package store

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/query/syntax"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/volume"
)

// batchSize is how many results are fetched for one lock and one look at the context.
const batchSize = 256

// An evaluation is one query's hold on a snapshot. Its results refer to it.
type evaluation struct {
	store   *Store
	snap    *snapshot
	options *queryOptions
	choices []choice
	meter   *volume.Meter

	// mu guards the query sources, which are not safe for concurrent use, and what follows.
	mu    sync.Mutex
	ctx   context.Context
	ended bool
	whole *querySource // all choices as one, once collection() has needed it

	prefetcher prefetcher
}

func (s *Store) begin(ctx context.Context, o *queryOptions) (_ *evaluation, err error) {
	snap := o.snap
	if snap == nil {
		if snap, err = s.acquire(ctx); err != nil {
			return nil, err
		}
	}
	e := &evaluation{store: s, snap: snap, options: o, ctx: ctx, meter: o.meter}
	if e.choices, err = snap.chooseLazily(o.patterns, o.lazyCatalogs); err != nil {
		e.release()
		return nil, err
	}
	if o.stats != nil {
		e.meter = new(volume.Meter)
		*o.stats = QueryStats{SubsetsTotal: len(snap.manifest.Plan.Subsets)}
		_, o.stats.BlocksTotal, o.stats.BytesTotal = snap.manifest.Totals()
		for _, c := range e.choices {
			o.stats.Documents += len(c.docs)
		}
	}
	return e, nil
}

// end lets go of the snapshot. Results stay readable while their blobs last.
func (e *evaluation) end() {
	e.mu.Lock()
	e.prefetcher.stop()
	e.ctx, e.ended = context.Background(), true
	e.mu.Unlock()
	if stats := e.options.stats; stats != nil {
		subsets, blocks, bytes := e.meter.Read()
		stats.SubsetsRead, stats.BlocksRead, stats.BytesDecoded = len(subsets), blocks, bytes
	}
	e.release()
}

func (e *evaluation) release() {
	if e.options.snap == nil {
		e.store.release(e.snap)
	}
}

// locked runs work, which may read query sources and raise faults.
func (e *evaluation) locked(work func() error) (err error) {
	e.mu.Lock()
	defer e.unlock(&err)
	defer fault.Catch(&err)
	return work()
}

// unlock ends a stretch of work that had err.
func (e *evaluation) unlock(err *error) {
	if *err != nil {
		if *err = exported(*err); e.ended && errors.Is(*err, ErrDamaged) && e.store.hasDropped(e.snap) {
			*err = ErrExpired
		}
	}
	e.mu.Unlock()
}

// hasDropped reports whether a volume of snap is no longer part of the store.
func (s *Store) hasDropped(snap *snapshot) bool {
	if newest, err := s.acquire(context.Background()); err == nil { // another process may have written
		s.release(newest)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.current != nil && slices.ContainsFunc(snap.volumes, func(v *volume.Volume) bool {
		return !slices.Contains(s.current.volumes, v)
	})
}

// emit yields what fill appends to one batch after another, until it appends nothing.
func (e *evaluation) emit(fill func([]Item) ([]Item, error), yield func(Item, error) bool) {
	var batch []Item
	for left := e.options.limit; left != 0; {
		err := e.locked(func() (err error) {
			if err = e.ctx.Err(); err == nil {
				e.prefetcher.stop()
				batch, err = fill(batch[:0])
				e.offer(batch)
			}
			return err
		})
		if err != nil {
			yield(Item{}, err)
			return
		}
		if len(batch) == 0 {
			return
		}
		for i := 0; i < len(batch) && left != 0; i, left = i+1, left-1 {
			if !yield(batch[i], nil) {
				return
			}
		}
	}
}

// checkPrefixes refuses a prefix that none of the chosen documents binds, or that has
// several meanings in one.
func (snap *snapshot) checkPrefixes(ctx context.Context, p *query.Program, choices []choice, meter *volume.Meter) (err error) {
	defer fault.Catch(&err)
	if !p.HasAutomaticPrefix() {
		return nil
	}
	var unbound []*syntax.Error
	for i, c := range choices {
		source, err := snap.volumes[c.volume].NewSource(ctx, meter)
		if err != nil {
			return err
		}
		if ambiguous := p.Ambiguous(source, c.docs); ambiguous != nil {
			return exported(ambiguous)
		}
		if i > 0 && len(unbound) == 0 {
			continue
		}
		here := p.Unbound(source, c.docs)
		if i > 0 {
			here = slices.DeleteFunc(here, func(e *syntax.Error) bool {
				return !slices.ContainsFunc(unbound, func(other *syntax.Error) bool { return other.Offset == e.Offset })
			})
		}
		unbound = here
	}
	if len(unbound) > 0 {
		return exported(unbound[0])
	}
	return nil
}
