package volume

import (
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/skipindex"
)

// Waking the other cores pays from this size of cached chunks, or this time to decompress.
const (
	parallelScan   = 2 << 20
	parallelDecode = 400 * time.Microsecond
)

// Select appends the ordinals of p from lo up to hi whose values pass the test.
func (s *Source) Select(dst []int32, p structure.PathID, lo, hi int32, test column.Test) []int32 {
	if lo >= hi {
		return dst
	}
	if s.Index.Paths[p].Kind == structure.Space {
		for lo < hi {
			values, first := s.Chunk(structure.Node{Path: p, Ordinal: lo})
			dst = selectWithin(dst, values, first, lo, hi, test)
			lo = first + int32(values.Len())
		}
		return dst
	}
	var room [8]*Chunk
	chunks := room[:0]
	for c := range s.Index.between(p, lo, hi) {
		if s.mayHold(c, test) {
			chunks = append(chunks, c)
		}
	}
	if s.trace != nil {
		s.trace.probe(Probe{p, test}, skipindex.Run{}, 0)
		s.noteSelect(chunks, lo, hi, test)
	}
	if len(chunks) > 1 && s.worthSharing(chunks) {
		return s.selectOnAllCores(dst, slices.Clone(chunks), lo, hi, test)
	}
	for _, c := range chunks {
		values, first := s.Tree.Chunk(structure.Node{Path: p, Ordinal: c.First})
		dst = selectWithin(dst, values, first, lo, hi, test)
	}
	return dst
}

func selectWithin(dst []int32, values *column.Values, first, lo, hi int32, test column.Test) []int32 {
	return values.Select(dst, test, int(max(lo-first, 0)), min(int(hi-first), values.Len()), first)
}

func (s *Source) mayHold(c *Chunk, test column.Test) bool {
	if !column.BoundsMayHold(c.bounds, test) {
		return false
	}
	if !c.filtered() || test.Op != column.Equal {
		return true
	}
	e, err := s.volume.cache.get(&c.filter, func(e *cached) (err error) {
		e.filter, err = s.volume.read(c.filter, "a filter")
		return err
	})
	fault.Raise(err)
	return column.FilterMayHold(e.filter, test)
}

func (s *Source) worthSharing(chunks []*Chunk) bool {
	size, decoding := 0, time.Duration(0)
	for i, c := range chunks {
		// The first block is this core's work either way.
		if size += c.Size; i > 0 && c.Block != chunks[i-1].Block && !s.volume.cache.has(&c.Block.Ref) {
			decoding += c.Block.Codec.DecompressTime(c.Block.Decoded)
		}
	}
	return size >= parallelScan || decoding >= parallelDecode
}

func (s *Source) selectOnAllCores(dst []int32, chunks []*Chunk, lo, hi int32, test column.Test) []int32 {
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	found := make([][]int32, len(chunks))
	for i, c := range chunks {
		workers.Go(func() (err error) {
			defer fault.Catch(&err)
			_, values, err := s.chunk(c)
			if err == nil {
				found[i] = selectWithin(nil, values, c.First, lo, hi, test)
			}
			return err
		})
	}
	fault.Raise(workers.Wait())
	for _, ordinals := range found {
		dst = append(dst, ordinals...)
	}
	return dst
}
