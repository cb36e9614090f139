package planner

import (
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
)

// sizes are the bytes of some containers in their blocks.
type sizes struct{ stored, decoded float64 }

func (s sizes) plus(t sizes) sizes { return sizes{s.stored + t.stored, s.decoded + t.decoded} }

func (s sizes) times(t sizes) sizes { return sizes{s.stored * t.stored, s.decoded * t.decoded} }

func (s sizes) scaled(f float64) sizes { return s.times(sizes{f, f}) }

// over returns the ratios of s to t, or one where either is nothing.
func (s sizes) over(t sizes) sizes {
	if min(s.stored, s.decoded, t.stored, t.decoded) <= 0 {
		return sizes{1, 1}
	}
	return sizes{s.stored / t.stored, s.decoded / t.decoded}
}

// try packs and compresses lists as the store would.
func (p *planning) try(lists []*column.List, c codec.ID, blockSize int) (sizes, error) {
	var total sizes
	for _, packed := range block.Pack(lists, block.Options{Codec: c, Size: blockSize}) {
		if err := p.ctx.Err(); err != nil {
			return sizes{}, err
		}
		stored, _, err := packed.Compress(c)
		if err != nil {
			return sizes{}, fmt.Errorf("trying %v: %w", c, err)
		}
		total = total.plus(sizes{float64(len(stored)), float64(len(packed.Data))})
	}
	return total, nil
}

func (p *planning) trialLists(containers []int) []*column.List {
	lists := make([]*column.List, len(containers))
	for i, c := range containers {
		lists[i] = p.containers[c].trial
	}
	return lists
}

// each calls do for 0 to n-1 on all processors, until one fails or the
// context ends. Each call must write only to what is its own.
func (p *planning) each(n int, do func(i int) error) error {
	var next atomic.Int64
	work := func() error {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if err := p.ctx.Err(); err != nil {
				return err
			}
			if err := do(i); err != nil {
				return err
			}
		}
		return nil
	}
	if n <= 1 {
		return work()
	}
	var workers errgroup.Group
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(work)
	}
	return workers.Wait()
}
