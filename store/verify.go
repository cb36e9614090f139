package store

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// Verify checks every checksum, and rebuilds every document from the file. If
// something is wrong, the error is a [*DamageError] that names the documents affected.
func (s *Store) Verify(ctx context.Context) error {
	snap, err := s.acquire(ctx)
	if err != nil {
		return err
	}
	defer s.release(snap)
	problems, err := snap.file.Damage(ctx)
	if err != nil {
		return err
	}
	var found DamageError
	if err := s.checkIn(ctx, snap.file, snap.manifest.Volumes, s.newStage("verifying", snap.manifest.Input()), &found); err != nil {
		return err
	}
	for _, problem := range problems {
		found.note(problem)
	}
	return found.orNil()
}

// checkDocuments is Verify for the documents of a manifest alone, in any file.
func (s *Store) checkDocuments(ctx context.Context, file *disk.File, m *manifest.Manifest) error {
	var found DamageError
	if err := s.checkIn(ctx, file, m.Volumes, s.newStage("verifying", m.Input()), &found); err != nil {
		return err
	}
	return found.orNil()
}

func (e *DamageError) orNil() error {
	if len(e.Problems) == 0 {
		return nil
	}
	slices.Sort(e.Documents)
	return e
}

func (e *DamageError) note(problem error) {
	if text := fault.What(problem); !slices.Contains(e.Problems, text) {
		e.Problems = append(e.Problems, text)
	}
}

// check notes the damage in some volumes. Its own error means that it could not finish.
func (s *Store) check(ctx context.Context, volumes []manifest.Volume, progress *stage, found *DamageError) error {
	return s.checkIn(ctx, s.file, volumes, progress, found)
}

func (s *Store) checkIn(ctx context.Context, file *disk.File, volumes []manifest.Volume, progress *stage, found *DamageError) error {
	ctx, stopReadingAhead := context.WithCancel(ctx)
	defer stopReadingAhead()
	for _, entry := range volumes {
		// Opened afresh, so that no cached block stands in for the file, and none is evicted.
		v := volume.Open(file, s.newCache(), entry)
		catalog, err := v.Catalog()
		if err != nil {
			err = fmt.Errorf("%w, which loses %d documents with names from %q to %q", err, entry.Live(), entry.First, entry.Last)
			if err := found.noteUnlessStopped(ctx, err); err != nil {
				return err
			}
			continue
		}
		if err := found.checkVolume(ctx, v, catalog, &entry, progress); err != nil {
			return err
		}
	}
	return nil
}

func (e *DamageError) checkVolume(ctx context.Context, v *volume.Volume, catalog *volume.Catalog, entry *manifest.Volume, progress *stage) error {
	source, unreadable := v.NewSource(ctx, nil)
	var damage error
	if unreadable == nil {
		damage = source.CheckStored()
		if err := e.noteUnlessStopped(ctx, damage); err != nil {
			return err
		}
		source.ReadAhead()
	}
	for i := range int32(catalog.Len()) {
		if entry.IsRemoved(i) {
			continue
		}
		d, err := catalog.At(i), unreadable
		if err == nil {
			err = source.WriteDocument(progress, i, d)
		}
		if err == nil && damage != nil {
			err = source.CheckValues(i)
		}
		if err != nil {
			e.Documents = append(e.Documents, d.Name)
		}
		if err := e.noteUnlessStopped(ctx, err); err != nil {
			return err
		}
	}
	return nil
}

// noteUnlessStopped notes a problem, and returns what is no fault of the file's.
func (e *DamageError) noteUnlessStopped(ctx context.Context, problem error) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(problem, ErrClosed):
		return ErrClosed
	case problem != nil:
		e.note(problem)
	}
	return nil
}

// checkWritten rebuilds the documents of volumes that are about to replace others.
func (tx *transaction) checkWritten(volumes []manifest.Volume, progress *stage) error {
	if err := tx.change.Stage(); err != nil {
		return err
	}
	var found DamageError
	if err := tx.store.check(tx.ctx, volumes, progress, &found); err != nil {
		return err
	}
	if len(found.Problems) > 0 {
		return fmt.Errorf("the rewritten data does not read back, so the store stays as it was: %s", found.Problems[0])
	}
	return nil
}
