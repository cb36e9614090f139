package store

import (
	"bytes"
	"context"
	"slices"
	"sync"

	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
)

// A snapshot is one state of the store. It never changes, and its blobs stay in
// the file for as long as it has readers.
type snapshot struct {
	manifest *manifest.Manifest
	stored   []byte // the manifest as the file has it
	file     *disk.File
	state    *disk.State      // that its readers pin, if the store is read-only
	volumes  []*volume.Volume // as in the manifest
	merged   func() (*volume.Merged, error)

	readers int // guarded by Store.mu
}

// newSnapshot shares volumes with an earlier snapshot, and so their cached blocks.
func (s *Store) newSnapshot(m *manifest.Manifest, earlier *snapshot) *snapshot {
	snap := &snapshot{manifest: m, file: s.view, volumes: make([]*volume.Volume, len(m.Volumes))}
	for i, entry := range m.Volumes {
		if snap.volumes[i] = earlier.volumeLike(&entry); snap.volumes[i] == nil {
			snap.volumes[i] = volume.Open(s.view, s.cache, entry)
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
		if own := &snap.manifest.Volumes[i]; own.Summary == entry.Summary && own.Catalog == entry.Catalog && slices.Equal(own.Blobs(), entry.Blobs()) {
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
func (s *Store) acquire(ctx context.Context) (snap *snapshot, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var state *disk.State
	if s.options.ReadOnly {
		if state, err = s.file.Pin(ctx); err != nil {
			return nil, err
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if snap = s.current; snap == nil {
		return nil, ErrClosed
	}
	if snap.state != state {
		if snap, err = s.follow(state); err != nil {
			state.Unpin()
			return nil, err
		}
	}
	snap.readers++
	return snap, nil
}

// follow returns a snapshot of a state that another process has written.
func (s *Store) follow(state *disk.State) (*snapshot, error) {
	last := s.current
	sameFile := last.state != nil && state.SameFile(last.state)
	var snap *snapshot
	if sameFile && bytes.Equal(state.Manifest(), last.stored) {
		snap = new(*last)
	} else {
		m, err := manifest.Decode(state.Manifest())
		if err != nil {
			return nil, err
		}
		earlier := last
		if s.view = s.file.As(state); !sameFile {
			earlier = nil // the new file may be another store altogether
		}
		snap = s.newSnapshot(m, earlier)
	}
	snap.state, snap.stored, snap.readers = state, state.Manifest(), 0
	if last.state == nil || state.Follows(last.state) {
		s.replaceCurrent(snap)
	} else {
		s.retired = append(s.retired, snap) // another goroutine has overtaken this one
	}
	return snap, nil
}

func (s *Store) release(snap *snapshot) {
	if snap.state != nil {
		snap.state.Unpin()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if snap.readers--; snap.readers == 0 && snap != s.current {
		s.retired = slices.DeleteFunc(s.retired, func(r *snapshot) bool { return r == snap })
		s.forget(snap)
	}
}

func (s *Store) replaceCurrent(snap *snapshot) {
	last := s.current
	if s.current = snap; last != nil && last.readers > 0 {
		s.retired = append(s.retired, last)
	} else if last != nil {
		s.forget(last)
	}
}

// forget takes the volumes that only a dead snapshot had out of the cache.
func (s *Store) forget(dead *snapshot) {
	var blobs []disk.BlobID
	for i, v := range dead.volumes {
		has := func(snap *snapshot) bool { return snap != nil && slices.Contains(snap.volumes, v) }
		if !has(s.current) && !slices.ContainsFunc(s.retired, has) {
			blobs = append(blobs, dead.manifest.Volumes[i].Blobs()...)
		}
	}
	s.cache.Forget(blobs)
}

// blobsOf lists the blobs of some states, ascending.
func blobsOf(manifests ...*manifest.Manifest) (ids []disk.BlobID) {
	for _, m := range manifests {
		for i := range m.Volumes {
			ids = append(ids, m.Volumes[i].Blobs()...)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (snap *snapshot) contents() disk.Contents {
	return disk.Contents{Manifest: snap.stored, Live: blobsOf(snap.manifest), Next: snap.manifest.NextBlob}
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

// install makes m, which the writer has just stored or read, the current state.
func (s *Store) install(m *manifest.Manifest) {
	s.mu.Lock()
	defer s.mu.Unlock()
	snap := s.newSnapshot(m, s.current)
	snap.stored = s.file.Manifest()
	s.replaceCurrent(snap)
}

// reload makes the file's manifest the current state.
func (s *Store) reload() error {
	m, err := manifest.Decode(s.file.Manifest())
	if err == nil {
		s.install(m)
	}
	return err
}
