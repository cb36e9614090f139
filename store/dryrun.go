package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// dryRun replans a copy of snap. No estimate from samples comes within a few
// per cent of the size that blocks really have.
func (s *Store) dryRun(ctx context.Context, snap *snapshot, p Planning) (report *ReplanReport, err error) {
	if _, err := p.request(snap.manifest.Plan.Profile); err != nil {
		return nil, err
	}
	file, err := s.fileState(snap.manifest)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "xcask-dry-run-")
	if err != nil {
		return nil, fmt.Errorf("a dry run needs room for a copy of the store: %w", err)
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "copy.xcask")
	if err := copySnapshot(ctx, snap, path); err != nil {
		return nil, fmt.Errorf("a dry run needs a copy of the store: %w", err)
	}
	scratch, err := Open(path, &Options{
		MustExist: true, CacheSize: s.options.CacheSize, Notify: s.options.Notify, Progress: s.options.Progress,
	})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, scratch.Close()) }()
	base := scratch.current.manifest.Clone()
	base.Workload = s.recorder.withNoted(base.Workload)
	// The transaction is never published, so nothing needs checking or sweeping.
	tx := &transaction{store: scratch, ctx: ctx, base: scratch.newSnapshot(base, nil), next: base.Clone(), change: scratch.file.NewChange()}
	if report, err = tx.replan(p, file); err == nil {
		report.After = report.Predicted
	}
	return report, err
}

func copySnapshot(ctx context.Context, snap *snapshot, path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	return errors.Join(snap.file.Copy(ctx, f, snap.contents()), f.Close())
}
