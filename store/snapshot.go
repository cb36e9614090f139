package store

import (
	"context"
	"slices"
	"sync"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
)

// A snapshot is one state of the store. It never changes, and its blobs stay in
// the file for as long as it has readers.
type snapshot struct {
	manifest *manifest.Manifest
	volumes  []*volume.Volume // as in the manifest
	merged   func() (*volume.Merged, error)

	readers int // guarded by Store.mu
}

// newSnapshot shares volumes with an earlier snapshot, and so their cached blocks.
func (s *Store) newSnapshot(m *manifest.Manifest, earlier *snapshot) *snapshot {
	snap := &snapshot{manifest: m, volumes: make([]*volume.Volume, len(m.Volumes))}
	for i, entry := range m.Volumes {
		if snap.volumes[i] = earlier.volumeLike(&entry); snap.volumes[i] == nil {
			snap.volumes[i] = volume.Open(s.file, s.cache, entry)
		}
	}
	snap.merged = sync.OnceValues(func() (*volume.Merged, error) {
		indexes, err := snap.indexes()
		if err != nil {
			return nil, err
		}
		return volume.Merge(indexes), nil
	})
	return snap
}

// volumeLike returns the volume that has the same blobs as entry, or nil.
func (snap *snapshot) volumeLike(entry *manifest.Volume) *volume.Volume {
	for i := 0; snap != nil && i < len(snap.volumes); i++ {
		if own := &snap.manifest.Volumes[i]; own.Summary == entry.Summary && slices.Equal(own.Blobs(), entry.Blobs()) {
			return snap.volumes[i]
		}
	}
	return nil
}

func (snap *snapshot) indexes() (indexes []*volume.Index, err error) {
	indexes = make([]*volume.Index, len(snap.volumes))
	for i, v := range snap.volumes {
		if indexes[i], err = v.Index(); err != nil {
			return nil, err
		}
	}
	return indexes, nil
}

func (snap *snapshot) sources(ctx context.Context, meter *volume.Meter) (sources []*volume.Source, err error) {
	sources = make([]*volume.Source, len(snap.volumes))
	for i, v := range snap.volumes {
		if sources[i], err = v.NewSource(ctx, meter); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

func (snap *snapshot) usage() (*planning.Usage, error) {
	merged, err := snap.merged()
	if err != nil {
		return nil, err
	}
	indexes, err := snap.indexes()
	if err != nil {
		return nil, err
	}
	return planning.Measure(&snap.manifest.Plan, indexes, merged)
}

// acquire returns the current snapshot, which the caller has to release.
func (s *Store) acquire(ctx context.Context) (*snapshot, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current == nil {
		return nil, ErrClosed
	}
	s.current.readers++
	return s.current, nil
}

func (s *Store) release(snap *snapshot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if snap.readers--; snap.readers == 0 {
		s.retired = slices.DeleteFunc(s.retired, func(r *snapshot) bool { return r == snap })
	}
}

// read runs use on the current snapshot.
func read[T any](ctx context.Context, s *Store, use func(*snapshot) (T, error)) (result T, err error) {
	snap, err := s.acquire(ctx)
	if err != nil {
		return result, err
	}
	defer s.release(snap)
	result, err = use(snap)
	return result, exported(err)
}

// install makes m the current state.
func (s *Store) install(m *manifest.Manifest) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current != nil && s.current.readers > 0 {
		s.retired = append(s.retired, s.current)
	}
	s.current = s.newSnapshot(m, s.current)
}

// reload makes the file's manifest the current state.
func (s *Store) reload() error {
	stored, err := s.file.Manifest()
	if err != nil {
		return err
	}
	m, err := manifest.Decode(stored)
	if err == nil {
		s.install(m)
	}
	return err
}
