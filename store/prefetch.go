package store

import (
	"context"
	"runtime"

	"github.com/xcask/xcask/store/internal/volume"
)

// A prefetcher has another core decode a batch of results while the caller reads
// them. It belongs to an evaluation, whose lock guards it.
type prefetcher struct {
	offered []Item // the batch, until it is begun on
	cancel  context.CancelFunc
}

// offer notes the next batch. A measured query decodes by itself, so that its figures do not depend on a race.
func (e *evaluation) offer(batch []Item) {
	if len(batch) > 0 && e.meter == nil && batch[0].isStored() {
		e.prefetcher.offered = batch
	}
}

// isStored reports whether the item is a node that a single volume's source has.
func (it Item) isStored() bool {
	return it.querySource != nil && it.value == nil && it.computed == nil && it.node.Namespace == 0 && it.querySource.choice >= 0
}

// prefetch is called before an item of f is read. It begins on the offered batch if f has had to
// decode since the last one: a cache that had all of that is likely to have this too.
func (f *querySource) prefetch(attributes bool) {
	p := &f.prefetcher
	if p.offered == nil || f.choice < 0 {
		return
	}
	if decoded := f.sources[0].Decoded(); decoded != f.decoded {
		f.decoded = decoded
		p.start(f.ctx, attributes)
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
