package store

import (
	"context"
	"fmt"
	"io"

	"github.com/xcask/xcask/store/internal/disk"
)

// Backup writes the current state to w as a store of its own, without free
// pages. Writes go on meanwhile, in this process or another. It first rebuilds
// every document, and writes nothing if one is damaged. If it fails later, what
// w was given is no store.
func (s *Store) Backup(ctx context.Context, w io.Writer) error {
	snap, err := s.acquire(ctx)
	if err != nil {
		return err
	}
	defer s.release(snap)
	if err := s.checkDocuments(ctx, snap.file, snap.manifest); err != nil {
		return err
	}
	return snap.file.Copy(ctx, w, snap.contents())
}

// BackupFile is [Store.Backup] into a file, which appears at path only once it is
// complete, synced and verified. It takes the place of a file that is there,
// unless that is a store being written, and is no more open than the original.
func (s *Store) BackupFile(ctx context.Context, path string) error {
	snap, err := s.acquire(ctx)
	if err != nil {
		return err
	}
	defer s.release(snap)
	err = snap.file.CopyTo(ctx, path, snap.contents(), func(copied *disk.File) error { return s.checkDocuments(ctx, copied, snap.manifest) })
	if err != nil {
		return fmt.Errorf("cannot back up to %s: %w", path, err)
	}
	return nil
}
