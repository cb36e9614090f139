// Package relay spreads the printing of results over several cores, in bounded memory.
package relay

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	chunkSize = 64 << 10
	// A job's worker waits once it is this far ahead of the output.
	chunksPerJob = 16
	// A job should fill about half of that: the longer the jobs, the less often
	// two workers wait for the same block.
	bytesPerJob          = chunkSize * chunksPerJob / 2
	firstJob, longestJob = 16, 8192 // items
)

// A Relay has items turned into text on several goroutines, and writes the text in order.
type Relay[T any] struct {
	w       io.Writer
	batch   []T
	size    atomic.Int64 // of the next job, going by the text of the last
	work    chan *job[T]
	order   chan *job[T]
	spare   chan []byte
	spent   chan []T
	running sync.WaitGroup
	failed  atomic.Bool
	err     error // the first in the order of the items
}

type job[T any] struct {
	items  []T
	chunks chan []byte // closed when err is set
	err    error
}

// errStopped ends the jobs after one that has failed.
var errStopped = errors.New("an earlier result could not be written")

// New starts the workers. newWorker is called for each, one at a time, and gives the
// function that writes a batch of items to out.
func New[T any](w io.Writer, workers int, newWorker func(out io.Writer) func([]T) error) *Relay[T] {
	r := &Relay[T]{
		w: w, work: make(chan *job[T], workers), order: make(chan *job[T], 2*workers),
		spare: make(chan []byte, 2*workers*chunksPerJob), spent: make(chan []T, 2*workers),
	}
	r.size.Store(firstJob)
	var starting sync.Mutex
	for range workers {
		r.running.Go(func() {
			// What two workers allocate on one core would share cache lines.
			out := &jobWriter[T]{relay: r}
			starting.Lock()
			write := newWorker(out)
			starting.Unlock()
			for out.job = range r.work {
				out.run(write)
			}
		})
	}
	r.running.Go(r.collect)
	return r
}

// Add takes the next item, and reports whether all is well so far.
func (r *Relay[T]) Add(item T) bool {
	if r.batch = append(r.batch, item); len(r.batch) >= int(r.size.Load()) {
		r.submit()
	}
	return !r.failed.Load()
}

func (r *Relay[T]) submit() {
	j := &job[T]{items: r.batch, chunks: make(chan []byte, chunksPerJob)}
	r.order <- j
	r.work <- j
	r.batch = reuse(r.spent)
}

// Close waits until all is written, and returns the first error.
func (r *Relay[T]) Close() error {
	r.submit()
	close(r.work)
	close(r.order)
	r.running.Wait()
	return r.err
}

func (r *Relay[T]) collect() {
	for j := range r.order {
		written := 0
		for chunk := range j.chunks {
			if written += len(chunk); r.err == nil {
				_, r.err = r.w.Write(chunk)
				r.failed.Store(r.err != nil)
			}
			offer(r.spare, chunk)
		}
		r.err = cmp.Or(r.err, j.err)
		r.failed.Store(r.err != nil)
		r.size.Store(int64(min(1+len(j.items)*bytesPerJob/max(written, 1), 4*len(j.items)+1, longestJob)))
		offer(r.spent, j.items)
	}
}

func offer[T any](pool chan []T, slice []T) {
	select {
	case pool <- slice[:0]:
	default:
	}
}

func reuse[T any](pool chan []T) []T {
	select {
	case slice := <-pool:
		return slice
	default:
		return nil
	}
}

// A jobWriter is where one worker writes the text of its present job.
type jobWriter[T any] struct {
	relay *Relay[T]
	job   *job[T]
}

func (w *jobWriter[T]) run(write func([]T) error) {
	defer close(w.job.chunks)
	defer func() {
		// The caller could not recover a panic on this goroutine.
		if p := recover(); p != nil {
			w.job.err = fmt.Errorf("internal error, please report it: %v", p)
		}
	}()
	if !w.relay.failed.Load() {
		w.job.err = write(w.job.items)
	}
}

func (w *jobWriter[T]) Write(text []byte) (int, error) {
	for part := range slices.Chunk(text, chunkSize) {
		if w.relay.failed.Load() {
			return 0, errStopped
		}
		w.job.chunks <- append(reuse(w.relay.spare), part...)
	}
	return len(text), nil
}
