package planner

import (
	"math/rand/v2"
	"testing"

	"github.com/xcask/xcask/codec"
)

func TestShortValuesStayOutOfLargeBlocks(t *testing.T) {
	containers := catalog(10_000)
	subsets := stored(t, containers, mustMake(t, containers, nil, Options{Delta: DefaultDelta}))
	var total int64
	for _, s := range subsets {
		total += s.DecodedBytes
	}
	for _, container := range []int{id, shade, item} {
		if s := subsetOf(subsets, container); min(s.DecodedBytes, int64(s.BlockSize)) > total/10 || s.Codec > codec.ZstdBest {
			t.Errorf("container %d is in %+v, of %d bytes in all", container, s, total)
		}
	}
}

func TestProseSpendsNothingOnSpeed(t *testing.T) {
	paragraph := func(r *rand.Rand, i int) (text string) {
		for range 20 {
			text += sentence(r, i)
		}
		return text
	}
	book := []Container{filled("p/text()", 1, 1000, paragraph)}
	if s := mustMake(t, book, nil, Options{}).Subsets[0]; s.Codec != codec.BWT {
		t.Errorf("prose alone is stored as %+v", s)
	}
	// Beside many short values, the store as a whole is far below xz.
	if s := subsetOf(mustMake(t, append(book, filled("@id", 2, 200_000, serial)), nil, Options{}).Subsets, 0); s.Codec == codec.BWT {
		t.Errorf("prose beside numbers is stored as %+v", s)
	}
}

func TestALargeStoreHasSmallBlocks(t *testing.T) {
	containers := catalog(8000)
	largest := func(o Options) (size int) {
		for _, s := range mustMake(t, containers, nil, o).Subsets {
			size = max(size, s.BlockSize)
		}
		return size
	}
	if whole, partial := largest(Options{}), largest(Options{Partial: true}); whole <= 128<<10 || partial > 128<<10 {
		t.Errorf("blocks of up to %d bytes, and %d in a first segment", whole, partial)
	}
	for i := range containers {
		containers[i].Count *= 100
	}
	if size := largest(Options{}); size > 128<<10 {
		t.Errorf("blocks of up to %d bytes with a hundred times the values", size)
	}
}
