package store

import (
	"context"
	"io"
	"strings"
	"testing"
	"testing/synctest"
)

type hookedReader struct {
	io.Reader
	before func()
}

func (r hookedReader) Read(p []byte) (int, error) {
	r.before()
	return r.Reader.Read(p)
}

// callbacks run a write that calls hook from within.
var callbacks = map[string]func(ctx context.Context, s *Store, hook func()) error{
	"fill": func(ctx context.Context, s *Store, hook func()) error {
		_, err := s.Load(ctx, nil, func(b *Batch) error {
			hook()
			return b.Put("new", strings.NewReader("<new/>"))
		})
		return err
	},
	"reader": func(ctx context.Context, s *Store, hook func()) error {
		return s.Put(ctx, "new", hookedReader{strings.NewReader("<new/>"), hook})
	},
	"notify": func(ctx context.Context, s *Store, hook func()) error {
		s.options.Notify = func(string) { hook() }
		return s.Put(ctx, "new", strings.NewReader(`<!DOCTYPE new SYSTEM "absent.dtd"><new>&absent;</new>`))
	},
	"progress": func(ctx context.Context, s *Store, hook func()) error {
		s.options.Progress = func(string, int64, int64) { hook() }
		_, err := s.Replan(ctx, nil)
		return err
	},
}

func TestCloseFromWithinAWrite(t *testing.T) {
	for name, write := range callbacks {
		t.Run(name, func(t *testing.T) {
			s := storeOf(t, nil, docs{"a": "<a/>"})
			wantError(t, write(t.Context(), s, func() { check(t, s.Close()) }), ErrClosed, "")
			_, err := s.List(background)
			wantError(t, err, ErrClosed, "")
			wantContents(t, openAt(t, s.file.Path(), &Options{LockTimeout: -1}), docs{"a": "<a/>"})
		})
	}
}

func TestWriteFromWithinAWrite(t *testing.T) {
	for name, write := range callbacks {
		t.Run(name, func(t *testing.T) {
			s := storeOf(t, nil, docs{"a": "<a/>"})
			var nested error
			check(t, write(t.Context(), s, func() { nested = s.Delete(background, "a") }))
			wantError(t, nested, ErrInvalid, "within another")
		})
	}
}

func TestCloseFromElsewhereWaitsForTheWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, closed := openAt(t, newPath(t), uncompressed()), make(chan error)
		check(t, callbacks["fill"](background, s, func() {
			go func() { closed <- s.Close() }()
			synctest.Wait()
		}))
		check(t, <-closed)
		wantContents(t, openAt(t, s.file.Path(), nil), docs{"new": "<new/>"})
	})
}
