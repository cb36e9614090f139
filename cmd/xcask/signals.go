package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// A quick query is over before watchAfter, and so saves the threads that
	// signals need. A command that writes starts to watch at once.
	watchAfter = 10 * time.Millisecond
	// grace is how long a command has to stop by itself. The store survives an
	// exit at any moment.
	grace = 3 * time.Second
)

var errInterrupted = errors.New("interrupted")

// signals turns Ctrl-C and SIGTERM into the end of a context.
type signals struct {
	watch func()
	// diverted, if set, is what Ctrl-C cancels in place of the whole command.
	diverted atomic.Pointer[context.CancelFunc]
}

// start returns the command's context. stuck is called if its end has no effect.
func (s *signals) start(stuck func()) context.Context {
	signal.Ignore(syscall.SIGPIPE) // the write then fails, and finish knows why
	ctx, cancel := context.WithCancel(context.Background())
	s.watch = sync.OnceFunc(func() {
		received := make(chan os.Signal, 1)
		signal.Notify(received, os.Interrupt, syscall.SIGTERM)
		go func() {
			s.awaitEnd(received)
			cancel()
			select {
			case <-received:
			case <-time.After(grace):
			}
			stuck()
		}()
	})
	time.AfterFunc(watchAfter, s.watch)
	return ctx
}

func (s *signals) awaitEnd(received <-chan os.Signal) {
	for <-received == os.Interrupt {
		cancel := s.diverted.Load()
		if cancel == nil {
			return
		}
		(*cancel)()
	}
}

// divert returns a context that Ctrl-C ends, sparing its parent, until stop is called.
func (s *signals) divert(parent context.Context) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	s.diverted.Store(&cancel)
	return ctx, func() {
		s.diverted.Store(nil)
		cancel()
	}
}
