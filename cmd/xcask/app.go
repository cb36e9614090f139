package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/xcask/xcask/cmd/xcask/internal/cli"
	"github.com/xcask/xcask/cmd/xcask/internal/output"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

const lockTimeoutVariable = "XCASK_LOCK_TIMEOUT"

// An app is what all commands share.
type app struct {
	ctx     context.Context
	out     *terminal.Stream
	console *terminal.Console
	signals signals

	lockTimeout time.Duration // negative until it is given
	format      output.Format // of the commands other than query and shell
	showVersion bool
}

func newApp() *app {
	a := &app{out: terminal.NewStream(os.Stdout), console: terminal.NewConsole(os.Stderr), lockTimeout: -1}
	a.ctx = a.signals.start(func() {
		a.complain(errInterrupted)
		os.Exit(exitError)
	})
	return a
}

func (a *app) commonFlags(f *cli.Flags) {
	f.Duration(&a.lockTimeout, "lock-timeout", "how long to wait for another process (default 30s)")
	f.Bool(&a.showVersion, "version", "show the version")
}

func (a *app) formatFlag(f *cli.Flags) {
	cli.Choice(f, &a.format, "format", "how to print (default text)", output.Text, output.JSON)
}

func (a *app) wantsJSON() bool { return a.format == output.JSON }

// printJSON prints a value on one line.
func (a *app) printJSON(value any) error {
	encoder := json.NewEncoder(a.out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func (a *app) warn(message string) { a.console.Printf("xcask: %s", terminal.Line(message)) }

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
	}
	s, err := a.open(ctx, path, store.Options{
		ReadOnly: mode == reading, MustExist: mode == changing, RemoveIfUnused: mode == creating,
		Notify: a.warn, Progress: a.console.Progress,
	})
	if mode != creating && errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf(`%s: no such file; "xcask load" creates a store`, path)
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
	options.LockTimeout = -1
	s, err := store.Open(path, &options)
	if wait < 0 || !errors.Is(err, store.ErrLocked) {
		return s, err
	}
	options.LockTimeout = wait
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

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// printing is the Setup of a command that works on a store and takes --format.
func (a *app) printing(mode access, use func(s *store.Store, args []string) error) func(*cli.Flags) cli.Action {
	return func(f *cli.Flags) cli.Action {
		a.formatFlag(f)
		return a.onStore(mode, use)
	}
}

// printLines prints a list as one JSON object a line.
func printLines[T any](a *app, list []T) error {
	for _, entry := range list {
		if err := a.printJSON(entry); err != nil {
			return err
		}
	}
	return nil
}
