package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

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

	rewritten []manifest.SubsetID // subsets that were compressed anew
	rewriting time.Duration       // spent on that
}

// exclusively runs work as the only writer, which may read s.current without the mutex.
func (s *Store) exclusively(ctx context.Context, work func() error) (err error) {
	if s.options.ReadOnly {
		return ErrReadOnly
	}
	if s.reentries.isWithinWrite() {
		return errNestedWrite
	}
	select {
	case s.writing <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	s.reentries.begin()
	defer func() {
		closed := s.reentries.end()
		if <-s.writing; closed {
			err = errors.Join(err, s.Close())
		}
	}()
	if s.current == nil {
		return ErrClosed
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	// What a killed process staged makes room for this write.
	if err := s.sweep(s.current); err != nil {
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
	tx := &transaction{store: s, ctx: ctx, base: s.current, next: s.current.manifest.Clone(), change: s.file.NewChange()}
	err := edit(tx)
	if err == nil {
		err = ctx.Err()
	}
	if err == nil && s.reentries.isClosed() {
		err = ErrClosed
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
	s.warn(s.sweep(s.current))
	if !s.written && s.file.IsNew() {
		s.tighten(ctx)
	}
	s.written = true
	if old := tx.base.manifest.Version; old < manifest.Version {
		s.notify(fmt.Sprintf("the store had format %d and now has format %d, which older releases of xcask cannot open", old, manifest.Version))
	}
	return nil
}

// abandon gives back the space of a failed write. The manifest is read again,
// because a commit that reports an error may still have reached the file.
func (s *Store) abandon() {
	if s.reload() == nil && s.sweep(s.current) == nil {
		_ = s.shrinkIfWasteful(context.Background()) // the write's own error says enough
	}
}

// wanted says which blobs the last state and the snapshots in use need.
func (s *Store) wanted(last *snapshot) disk.Contents {
	c := last.contents()
	s.mu.Lock()
	defer s.mu.Unlock()
	var older []*manifest.Manifest
	for _, snap := range s.retired {
		older = append(older, snap.manifest)
	}
	c.Kept = slices.DeleteFunc(blobsOf(older...), func(id disk.BlobID) bool {
		_, live := slices.BinarySearch(c.Live, id)
		return live
	})
	return c
}

// sweep deletes the blobs that nobody needs; see [disk.File.Settle].
func (s *Store) sweep(last *snapshot) (err error) {
	c := s.wanted(last)
	s.pinned, err = s.file.Settle(c)
	s.unswept = s.pinned > 0 || len(c.Kept) > 0
	return err
}

// A shrink copies the whole file. Waiting for a quarter of it to be free keeps
// that cost in proportion to what was written since the last.
const (
	wastefulShare = 4
	wastefulBytes = 64 << 10
)

// Below minTightened, the file system's own rounding costs more than two pages.
const minTightened = 32 << 10

// tighten gives back the two pages that the first write leaves free. Most small
// stores never get another, and for them that is up to 3% of the file.
func (s *Store) tighten(ctx context.Context) {
	if size, err := s.file.Size(); err == nil && size >= minTightened {
		_ = s.shrink(ctx) // nobody asked for it
	}
}

// shrinkIfWasteful tries again after a failure only when the slack has doubled.
func (s *Store) shrinkIfWasteful(ctx context.Context) error {
	return s.shrinkIf(ctx, func(size, slack int64) bool { return slack > max(size/wastefulShare, wastefulBytes, 2*s.unshrunk) })
}

// shrink gives back all free space that is worth a copy of the file.
func (s *Store) shrink(ctx context.Context) error {
	return s.shrinkIf(ctx, func(size, slack int64) bool { return slack > size/1000 })
}

func (s *Store) shrinkIf(ctx context.Context, worthwhile func(size, slack int64) bool) error {
	size, slack, err := s.file.Slack()
	if slack += s.pinned; err != nil || !worthwhile(size, slack) {
		return err
	}
	if err = s.copyFile(ctx); err == nil {
		s.unshrunk = 0
	} else if ctx.Err() == nil {
		s.unshrunk = slack
	}
	return err
}

// copyFile replaces the file by one without free pages.
func (s *Store) copyFile(ctx context.Context) error {
	if err := s.file.Shrink(ctx, s.wanted(s.current)); err != nil {
		return err
	}
	return s.sweep(s.current) // to see what is still pinned
}
