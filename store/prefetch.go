package store

import (
	"context"
	"runtime"

	"github.com/xcask/xcask/store/internal/volume"
)

// A prefetcher has another core decode a batch of results once the caller begins
// to read them. It belongs to an evaluation, whose lock guards it.
type prefetcher struct {
	offered []Item // the batch, until it is begun on
	decoded int64  // by the source of its first item, by then
	cancel  context.CancelFunc
}

// offer notes the next batch, if its source has had to decode since the last: a cache
// that had all of that is likely to have this too. A measured query decodes by itself,
// so that its figures do not depend on a race.
func (e *evaluation) offer(batch []Item) {
	p := &e.prefetcher
	if len(batch) == 0 || e.meter != nil || !batch[0].isStored() {
		return
	}
	if decoded := batch[0].querySource.sources[0].Decoded(); decoded != p.decoded {
		p.offered, p.decoded = batch, decoded
	}
}

// isStored reports whether the item is a node that a single volume's source has.
func (it Item) isStored() bool {
	return it.querySource != nil && it.value == nil && it.computed == nil && it.node.Namespace == 0 && it.querySource.choice >= 0
}

// prefetch begins on the batch that was offered, if there is one.
func (e *evaluation) prefetch(attributes bool) {
	if e.prefetcher.offered != nil {
		e.prefetcher.start(e.ctx, attributes)
	}
}

func (p *prefetcher) start(ctx context.Context, attributes bool) {
	batch, first := p.offered, p.offered[0]
	p.offered = nil
	if runtime.GOMAXPROCS(0) == 1 || len(batch) == 1 && len(first.querySource.summary.Paths[first.node.Path].Children) < 2 {
		return
	}
	subtrees := make([]volume.Subtree, 0, len(batch))
	for _, it := range batch {
		if it.isStored() {
			subtrees = append(subtrees, volume.Subtree{Source: it.querySource.sources[0], Node: it.node.Node})
		}
	}
	ctx, p.cancel = context.WithCancel(ctx)
	go volume.Prefetch(ctx, subtrees, attributes)
}

// stop ends any prefetch after the block that it is at.
func (p *prefetcher) stop() {
	if p.offered = nil; p.cancel != nil {
		p.cancel()
		p.cancel = nil
	}
}
