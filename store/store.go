package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"time"

	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

const (
	defaultLockTimeout = 30 * time.Second
	defaultCacheSize   = 64 << 20
)

// Options say how to open a store. The zero value opens it for writing, and
// creates it if need be.
type Options struct {
	// ReadOnly never creates or changes the file. Another process may write it
	// meanwhile, and each call then sees the newest state.
	ReadOnly bool
	// MustExist makes a missing file an error that matches [fs.ErrNotExist].
	MustExist bool
	// RemoveIfUnused makes Close remove a file that Open created, if no write has succeeded.
	RemoveIfUnused bool
	// LockTimeout is how long to wait for another process: 30 seconds if zero,
	// and not at all if negative.
	LockTimeout time.Duration
	// CacheSize bounds the memory for decoded blocks, in bytes. Zero is 64 MiB.
	CacheSize int
	// Notify is given warnings, such as an entity that stays unresolved or a
	// wait for another process. It cannot write to the store.
	Notify func(message string)
	// Progress is told how far a stage of Replan, Compact or Verify has come, in
	// bytes of XML. Calls do not overlap within one of those. It cannot write to
	// the store.
	Progress func(stage string, done, total int64)

	// Recording, if not nil, adds every query that runs to the workload.
	Recording *Recording

	tuning tuning
}

// tuning is what tests vary.
type tuning struct {
	segmentSize  int
	layout       func(*manifest.Plan) volume.Layout
	beforeCommit func() error
	system       disk.System
}

// A Store is an open store file.
type Store struct {
	file     *disk.File
	cache    *volume.Cache
	options  Options
	recorder *recorder

	// writing holds a token during a write, and guards the four fields below.
	writing  chan struct{}
	written  bool
	unswept  bool  // blobs were kept for a reader
	pinned   int64 // the size of those that other processes needed
	unshrunk int64 // the slack at which a shrink last failed

	reentries reentries

	mu      sync.Mutex
	view    *disk.File // as the current snapshot reads it
	current *snapshot  // nil once closed
	retired []*snapshot
}

// Open opens the store at path. The options may be nil.
func Open(path string, options *Options) (*Store, error) {
	s := &Store{writing: make(chan struct{}, 1)}
	if options != nil {
		s.options = *options
	}
	if err := s.open(path); err != nil {
		return nil, withPath(path, err)
	}
	return s, nil
}

func withPath(path string, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		return fmt.Errorf("%s: %w", path, err)
	}
	return err
}

func (s *Store) open(path string) (err error) {
	if s.recorder, err = newRecorder(s.options); err != nil {
		return err
	}
	o := s.diskOptions(path)
	if !s.options.MustExist && !s.options.ReadOnly {
		o.Initial = manifest.New().Encode()
	}
	if s.file, err = disk.Open(path, o); err != nil {
		return err
	}
	if s.view, s.cache = s.file, s.newCache(); s.options.ReadOnly {
		s.current = s.newSnapshot(manifest.New(), nil) // until the first call pins a state
		return nil
	}
	if err := s.reload(); err != nil {
		return errors.Join(err, s.file.Close())
	}
	return nil
}

func (s *Store) diskOptions(path string) disk.Options {
	return disk.Options{
		ReadOnly: s.options.ReadOnly,
		Accept: func(stored []byte) error {
			_, err := manifest.Decode(stored)
			return err
		},
		Wait:         cmp.Or(s.options.LockTimeout, defaultLockTimeout),
		Waiting:      func() { s.notify("waiting for another process that is using " + path) },
		BeforeCommit: s.options.tuning.beforeCommit,
		System:       s.options.tuning.system,
	}
}

func (s *Store) newCache() *volume.Cache {
	return volume.NewCache(cmp.Or(s.options.CacheSize, defaultCacheSize))
}

// Close waits for a write that is under way, and releases the file. Queries
// that are still running fail with [ErrClosed] at their next read.
//
// Called from within a write, such as by the function given to [Store.Load], it
// cannot wait. Then the write fails with [ErrClosed], unless it is already
// stored, and the file is released as the write returns.
func (s *Store) Close() error {
	if s.reentries.closeLater() {
		return nil
	}
	s.writeNoted()
	s.writing <- struct{}{}
	defer func() { <-s.writing }()
	s.mu.Lock()
	last := s.current
	s.current, s.retired = nil, nil
	s.mu.Unlock()
	switch {
	case last == nil:
		return nil
	case s.options.RemoveIfUnused && !s.written:
		return s.file.RemoveIfNew()
	case s.unswept:
		s.file.StopReads()
		s.warn(s.sweep(last))
	}
	return s.file.Close()
}

func (s *Store) notify(message string) {
	if s.options.Notify != nil {
		s.reentries.call(func() { s.options.Notify(message) })
	}
}

// warn reports a failure of housekeeping, which loses nothing and is tried again.
func (s *Store) warn(err error) {
	if err != nil {
		s.notify("could not tidy the store: " + err.Error())
	}
}
