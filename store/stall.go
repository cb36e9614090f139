package store

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
)

// interruptible returns a reader of r that fails as soon as the context ends, even
// while r is waiting. That last Read of r is left to return in its own time. Each
// Read on another goroutine is made through call.
func interruptible(ctx context.Context, r io.Reader, call func(func())) io.Reader {
	switch r.(type) {
	case *bytes.Reader, *bytes.Buffer, *strings.Reader:
		return r
	}
	if ctx.Done() == nil {
		return r
	}
	return &stallReader{ctx: ctx, r: r, call: call, done: make(chan readResult, 1)}
}

type stallReader struct {
	ctx    context.Context
	r      io.Reader
	call   func(func())
	done   chan readResult
	buffer []byte // of its own, since an abandoned Read may still write to it
}

type readResult struct {
	n        int
	err      error
	panicked func() // raises the panic again, where the caller can recover it
}

var errReaderExited = errors.New("the reader ended its goroutine")

func (s *stallReader) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	if len(s.buffer) < len(p) {
		s.buffer = make([]byte, len(p))
	}
	go s.read(s.buffer[:len(p)])
	select {
	case result := <-s.done:
		if result.panicked != nil {
			result.panicked()
		}
		return copy(p, s.buffer[:result.n]), result.err
	case <-s.ctx.Done():
		return 0, s.ctx.Err()
	}
}

func (s *stallReader) read(p []byte) {
	result := readResult{err: errReaderExited}
	defer func() {
		if value := recover(); value != nil {
			result.panicked = func() { panic(value) }
		}
		s.done <- result
	}()
	s.call(func() { result.n, result.err = s.r.Read(p) })
}
