package store

import (
	"context"
	"maps"
	"slices"

	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
)

// A transaction is a write under way. Nothing in it counts until next is published.
type transaction struct {
	store  *Store
	ctx    context.Context
	base   *snapshot
	next   *manifest.Manifest
	change *disk.Change
}

// exclusively runs work as the only writer, which may read s.current without the mutex.
func (s *Store) exclusively(ctx context.Context, work func() error) error {
	if s.options.ReadOnly {
		return ErrReadOnly
	}
	select {
	case s.writing <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { <-s.writing }()
	if s.current == nil {
		return ErrClosed
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	// What a killed process staged makes room for this write.
	if err := s.sweep(s.current.manifest, false); err != nil {
		return err
	}
	return exported(work())
}

// write is exclusively for a single transaction.
func (s *Store) write(ctx context.Context, edit func(*transaction) error) error {
	return s.exclusively(ctx, func() error { return s.transact(ctx, edit) })
}

// transact publishes what edit makes of the current state, unless edit fails.
func (s *Store) transact(ctx context.Context, edit func(*transaction) error) error {
	tx := &transaction{s, ctx, s.current, s.current.manifest.Clone(), s.file.NewChange()}
	err := edit(tx)
	if err == nil {
		err = ctx.Err()
	}
	if err == nil {
		tx.next.Prune()
		err = tx.change.Publish(tx.next.Encode())
	}
	if err != nil {
		s.abandon()
		return err
	}
	s.install(tx.next)
	s.written = true
	s.warn(s.sweep(tx.next, true))
	return nil
}

// abandon gives back the space of a failed write. The manifest is read again,
// because a commit that reports an error may still have reached the file.
func (s *Store) abandon() {
	if s.reload() == nil && s.sweep(s.current.manifest, false) == nil {
		_ = s.shrinkIfWasteful(context.Background()) // the write's own error says enough
	}
}

// sweep deletes the blobs that neither m nor a snapshot in use refers to. After
// a publication it commits even if there are none; see [disk.File.Settle].
func (s *Store) sweep(m *manifest.Manifest, published bool) error {
	garbage, err := s.file.Blobs()
	if err != nil {
		return err
	}
	if !spare(garbage, m) {
		clear(garbage) // what looks like garbage may be the missing blob, under a damaged key
	}
	unreferenced := len(garbage)
	s.mu.Lock()
	for _, snap := range s.retired {
		spare(garbage, snap.manifest)
	}
	s.mu.Unlock()
	if s.unswept = len(garbage) < unreferenced; len(garbage) == 0 && !published {
		return nil
	}
	return s.file.Settle(slices.Sorted(maps.Keys(garbage)))
}

// spare takes the blobs of m out of a set, and reports whether all were in it.
func spare(blobs map[disk.BlobID]int, m *manifest.Manifest) (all bool) {
	all = true
	for i := range m.Volumes {
		for _, id := range m.Volumes[i].Blobs() {
			_, found := blobs[id]
			all = all && found
			delete(blobs, id)
		}
	}
	return all
}

// A shrink copies the whole file. Waiting for a quarter of it to be free keeps
// that cost in proportion to what was written since the last.
const (
	wastefulShare = 4
	wastefulBytes = 64 << 10
)

func (s *Store) shrinkIfWasteful(ctx context.Context) error {
	return s.shrinkIf(ctx, func(size, slack int64) bool { return slack > max(size/wastefulShare, wastefulBytes) })
}

// shrink gives back all free space that is worth a copy of the file.
func (s *Store) shrink(ctx context.Context) error {
	return s.shrinkIf(ctx, func(size, slack int64) bool { return slack > size/1000 })
}

func (s *Store) shrinkIf(ctx context.Context, worthwhile func(size, slack int64) bool) error {
	size, slack, err := s.file.Slack()
	if err != nil || !worthwhile(size, slack) {
		return err
	}
	return s.file.Shrink(ctx)
}
