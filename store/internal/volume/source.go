package volume

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/internal/hugepages"
	"github.com/xcask/xcask/store/internal/fault"
)

// A Source is one goroutine's view of a volume, for the evaluator and for
// rebuilding documents. It raises read errors; see package fault.
type Source struct {
	*structure.Tree
	Index *Index

	volume *Volume
	ctx    context.Context
	meter  *Meter
	trace  *Trace

	aheadOf int // the first segment not yet read ahead; -1 if reading ahead is off
	writer  *structure.SourceWriter
	pieces  *structure.Walker
	tables  tableReaders
	decoded atomic.Int64
}

// NewSource returns a source that stops decoding when ctx ends.
func (v *Volume) NewSource(ctx context.Context, meter *Meter) (*Source, error) {
	index, err := v.Index()
	if err != nil {
		return nil, err
	}
	s := &Source{Index: index, volume: v, ctx: ctx, meter: meter, trace: meter.traceOf(v), aheadOf: -1}
	s.Tree = structure.NewTree(index.Outline, s)
	return s, nil
}

// Detach lets the source outlive its context.
func (s *Source) Detach() { s.ctx = context.Background() }

// Summary may be called from any goroutine, since it does not go through the tree that LetGo replaces.
func (s *Source) Summary() *structure.Summary { return s.Index.Summary }

// LetGo drops the source's hold on chunks and their tables, and has the cache count how those have grown.
func (s *Source) LetGo() {
	s.Tree, s.pieces = structure.NewTree(s.Index.Outline, s), nil
	s.volume.cache.trim()
}

// ReadAhead has the other cores decode each segment as the source enters it,
// for a reader that will need all of it. They stop when the context ends.
func (s *Source) ReadAhead() { s.aheadOf = 0 }

func (s *Source) readAhead(segment int) {
	s.aheadOf = segment + 1
	stored := s.Index.directories[segment].blocks
	blocks, due := make([]*Block, len(stored)), make(map[*Block]float64, len(stored))
	for i := range stored {
		blocks[i] = &stored[i]
		// Every container is needed from its start at once, and its later chunks in step.
		if c := s.Index.firstChunk(blocks[i]); c != nil {
			due[blocks[i]] = float64(c.First) / float64(s.Index.Length(c.Path))
		}
	}
	slices.SortStableFunc(blocks, func(a, b *Block) int {
		return cmp.Or(cmp.Compare(due[a], due[b]), cmp.Compare(b.Codec.DecompressTime(b.Decoded), a.Codec.DecompressTime(a.Decoded)))
	})
	var taken atomic.Int64
	for range min(runtime.GOMAXPROCS(0), len(blocks)-1) {
		go func() {
			for i := taken.Add(1); int(i) <= len(blocks) && s.ctx.Err() == nil; i = taken.Add(1) {
				_, _ = s.block(blocks[i-1]) // the reader meets any error itself
			}
		}()
	}
}

// Decoded returns the bytes of the blocks that s did not find in the cache.
func (s *Source) Decoded() int64 { return s.decoded.Load() }

// block may be called from several goroutines.
func (s *Source) block(b *Block) (*cached, error) {
	return s.volume.cache.get(&b.Ref, func(e *cached) (err error) {
		defer fault.Catch(&err)
		if err = s.decode(e, b); err == nil {
			s.decoded.Add(int64(b.Decoded))
			s.meter.add(b)
		}
		return err
	})
}

func (s *Source) decode(e *cached, b *Block) error {
	hugepages.Expect(b.Decoded)
	buffer := readBuffers.Get().(*[]byte)
	defer readBuffers.Put(buffer)
	stored, err := s.volume.readInto(buffer, b.Ref, b.kind())
	if err != nil {
		return err
	}
	if b.isDictionary() {
		if e.filter, err = b.Codec.Decompress(stored, b.Decoded); err != nil {
			return fault.Damaged(b.kind() + " does not decode")
		}
		return nil
	}
	shared := block.Shared{TableSize: b.table.size()}
	if b.dictionary != nil {
		d, err := s.block(b.dictionary)
		if err != nil {
			return err
		}
		shared.Dictionary = codec.NewDictionary(d.filter)
	}
	if e.block, err = shared.Open(stored, b.Codec, b.Decoded); err != nil || e.block.Len() != max(int(b.entries), 1) {
		return fault.Damaged(b.kind() + " does not decode")
	}
	return nil
}

// chunk decodes c. It may be called from several goroutines.
func (s *Source) chunk(c *Chunk) (*cached, *column.Values, error) {
	if err := s.ctx.Err(); err != nil {
		return nil, nil, err
	}
	e, err := s.block(c.Block)
	if err != nil {
		return nil, nil, err
	}
	values, err := e.block.Values(c.Index)
	if err != nil || values.Len() != int(c.Count) {
		return nil, nil, fault.Damaged("a chunk of " + s.Index.Name(c.Path) + " does not decode")
	}
	s.meter.use(c.Block, c, s.Index.Paths[c.Path].Kind, values)
	if c.Block.table != nil {
		values = values.Bind(s.tables.of(s, c.Block.table))
	}
	return e, values, nil
}

func (s *Source) mustChunk(c *Chunk) (*cached, *column.Values) {
	if s.aheadOf >= 0 && c.Block.Segment >= s.aheadOf {
		s.readAhead(c.Block.Segment)
	}
	e, values, err := s.chunk(c)
	fault.Raise(err)
	return e, values
}

// Links implements [structure.Chunks].
func (s *Source) Links(p structure.PathID, chunk int) *structure.Links {
	c := s.Index.chunk(p, chunk)
	e, values := s.mustChunk(c)
	links, err := e.linksOf(c.Index, func() (*structure.Links, error) {
		return structure.NewLinks(s.Index.Outline, p, chunk, values)
	})
	if err != nil {
		fault.Raise(fault.Damaged(err.Error()))
	}
	return links
}

// Values implements [structure.Chunks]. It also serves structure streams, whose
// values are their tokens.
func (s *Source) Values(n structure.Node) (values *column.Values, first int32) {
	c := s.Index.holding(n)
	_, values = s.mustChunk(c)
	return values, c.First
}

// AppendValues adds the values of p from lo up to hi to a list.
func (s *Source) AppendValues(list *column.List, p structure.PathID, lo, hi int32) {
	var value []byte
	for c := range s.Index.between(p, lo, hi) {
		_, values := s.mustChunk(c)
		for i := max(lo, c.First); i < min(hi, c.First+c.Count); i++ {
			value = values.Append(value[:0], int(i-c.First))
			list.Add(value)
		}
	}
}
