package volume

import (
	"context"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
)

// maxPrefetched bounds the nodes that one prefetch walks over.
const maxPrefetched = 32 << 10

// A Subtree is a node of a volume, and all below it.
type Subtree struct {
	Source *Source
	Node   structure.Node
}

// A prefetch has sources of its own.
type prefetch struct {
	walkers    map[*Source]*Walker // by the reader's source
	attributes bool
	leaves     []structure.Node // of one subtree, in the reader's order
	nodes      int              // that it may still walk over
	bytes      int64            // that it may still decode
}

// Prefetch decodes what a reader of some subtrees is about to need, on the caller's goroutine.
// It works from the back, so that the two seldom wait for the same block. It stops when ctx
// ends or it has filled a part of the cache. The reader meets any error itself.
func Prefetch(ctx context.Context, subtrees []Subtree, attributes bool) {
	var ignored error
	defer fault.Catch(&ignored)
	p := prefetch{walkers: map[*Source]*Walker{}, attributes: attributes, nodes: maxPrefetched, bytes: int64(subtrees[0].Source.volume.cache.limit / 8)}
	var value []byte
	for _, t := range slices.Backward(subtrees) {
		if p.nodes <= 0 || p.bytes <= 0 || ctx.Err() != nil {
			return
		}
		if p.walkers[t.Source] == nil {
			own, err := t.Source.volume.NewSource(ctx, nil)
			fault.Raise(err)
			p.walkers[t.Source] = own.NewWalker()
		}
		w := p.walkers[t.Source]
		most := w.Source.Decoded() + p.bytes
		p.leaves = p.leaves[:0]
		p.walk(w, t.Node)
		for i := len(p.leaves) - 1; i >= 0 && w.Source.Decoded() < most; i-- {
			values, first := w.Source.Chunk(p.leaves[i])
			value = values.Append(value[:0], int(p.leaves[i].Ordinal-first)) // it may lie in a table
		}
		p.bytes = most - w.Source.Decoded()
	}
}

func (p *prefetch) walk(w *Walker, n structure.Node) {
	p.nodes--
	if kind := w.Source.Index.Paths[n.Path].Kind; !kind.HasStructure() {
		if kind.HasValues() {
			p.leaves = append(p.leaves, n)
		}
		return
	}
	children := w.Children(n)
	for child, kind := children.Next(); kind != structure.Document && p.nodes > 0; child, kind = children.Next() {
		if p.attributes || inStringValue(kind) {
			p.walk(w, child)
		}
	}
}
