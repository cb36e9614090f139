package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/memory"
	"github.com/xcask/xcask/internal/hugepages"
	"github.com/xcask/xcask/store"
)

const lockTimeoutVariable = "XCASK_LOCK_TIMEOUT"

// An access is what a command may do to the store's file.
type access int

const (
	reading access = iota
	changing
	creating
)

// with opens a store for the time of use.
func (a *app) with(path string, mode access, use func(*store.Store) error) error {
	return a.withContext(a.ctx, path, mode, use)
}

func (a *app) withContext(ctx context.Context, path string, mode access, use func(*store.Store) error) error {
	if mode != reading {
		a.signals.watch()
		memory.ForWriting()
		hugepages.Expand()
	}
	s, err := a.open(ctx, path, store.Options{
		ReadOnly: mode == reading, MustExist: mode == changing, RemoveIfUnused: mode == creating,
		Notify: a.warn, Progress: a.console.Progress,
	})
	if mode != creating && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf(`%s: no such file; "xcask load" creates a store`, path)
	}
	if mode != creating && errors.Is(err, store.ErrNotStore) && !errors.Is(err, store.ErrDamaged) {
		return fmt.Errorf(`%w; "xcask load" creates one from XML`, err)
	}
	if err != nil {
		return err
	}
	err = use(s) // not deferred: after a panic, Close could wait for ever
	a.console.EndProgress()
	if mode != reading && errors.Is(err, context.Canceled) {
		err = fmt.Errorf("%w; nothing unfinished was stored", errInterrupted)
	}
	return errors.Join(err, s.Close())
}

// open waits for another process only as long as the context lasts.
func (a *app) open(ctx context.Context, path string, options store.Options) (*store.Store, error) {
	wait, err := a.lockWait()
	if err != nil {
		return nil, err
	}
	options.LockTimeout = wait
	var s *store.Store
	opened := make(chan error)
	go func() {
		var err error
		s, err = store.Open(path, &options)
		select {
		case opened <- err:
		case <-ctx.Done():
			if err == nil {
				_ = s.Close() // nobody is waiting for it
			}
		}
	}()
	select {
	case err := <-opened:
		return s, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// lockWait returns the time to wait as [store.Options] spells it.
func (a *app) lockWait() (wait time.Duration, err error) {
	if wait = a.lockTimeout; wait < 0 {
		text := os.Getenv(lockTimeoutVariable)
		if text == "" {
			return 0, nil
		}
		if wait, err = cli.ParseDuration(text); err != nil {
			return 0, fmt.Errorf("invalid %s %q: %w", lockTimeoutVariable, text, err)
		}
	}
	return cmp.Or(wait, -1), nil
}

// onStore returns an action whose first argument is a store, and which gives the rest to use.
func (a *app) onStore(mode access, use func(s *store.Store, args []string) error) cli.Action {
	return func(args []string) error {
		return a.with(args[0], mode, func(s *store.Store) error { return use(s, args[1:]) })
	}
}
