package volume

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// cores has a place for each goroutine that may compute at one time.
type cores chan struct{}

func newCores() cores { return make(cores, runtime.GOMAXPROCS(0)) }

func (c cores) take()  { c <- struct{}{} }
func (c cores) leave() { <-c }

// each calls do for 0 to n-1, on the caller's core and on any that fall idle,
// until one call fails or the context ends.
func (c cores) each(ctx context.Context, n int, do func(i int) error) error {
	var next atomic.Int64
	work := func() error {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := do(i); err != nil {
				next.Store(int64(n))
				return err
			}
		}
		return nil
	}
	var others errgroup.Group
	done := make(chan struct{})
	for range min(n, cap(c)) - 1 {
		others.Go(func() error {
			select {
			case c <- struct{}{}:
				defer c.leave()
				return work()
			case <-done:
				return nil
			}
		})
	}
	err := work()
	close(done)
	return cmp.Or(err, others.Wait())
}
