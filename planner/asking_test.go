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
