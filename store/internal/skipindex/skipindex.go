// Package skipindex finds the ordinals of a path whose string values may pass a
// test, without reading the values.
//
// The ordinals are divided into granules, each about a block's worth. An index
// is a matrix of bits, with a column for each granule. A key, which is a whole
// value or an n-gram of one, hashes to a row, and sets the bit of each granule
// that has it. A lookup intersects the rows of its keys, so it may name a granule
// too many but never one too few. The rows lie in small pages with their own
// checksums. docs/format.md specifies the bytes.
package skipindex

import (
	"math/bits"

	"github.com/cespare/xxhash/v2"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// MaxGram is the length of the longest n-gram, which has to fit a word.
const MaxGram = 8

// Settings say what an index has, and how exact it is.
type Settings struct {
	// Gram is the bytes of an n-gram, or 0 for an index of whole values.
	Gram int
	// Sparsity is the cells of the matrix for each key of each granule. A granule
	// passes for a key that it lacks about once in so many times.
	Sparsity float64
}

// A Run is the ordinals of a path from Lo up to Hi.
type Run struct {
	Path   structure.PathID
	Lo, Hi int32
}

// maxKeys bounds the rows that one lookup reads. Each at least halves the
// granules that pass by chance, unless the index is smaller than is of use.
const maxKeys = 16

// Keys returns keys that every value which passes t has. With none, an index
// with n-grams of that length rules nothing out.
func Keys(gram int, t column.Test) []uint64 {
	switch {
	case gram == 0 && t.Op == column.Equal:
		return []uint64{xxhash.Sum64String(t.Text)}
	case gram == 0 || t.Op != column.Equal && t.Op != column.HasPrefix && t.Op != column.HasSuffix && t.Op != column.Contains:
		return nil
	}
	var keys []uint64
	w := window{gram: gram}
	for i := range len(t.Text) {
		if w.push(t.Text[i]) {
			keys = append(keys, w.key())
		}
	}
	for i := 0; i < maxKeys && len(keys) > maxKeys; i++ {
		keys[i] = keys[i*len(keys)/maxKeys]
	}
	return keys[:min(len(keys), maxKeys)]
}

// A window slides over text. No n-gram spans white space: on prose, those that
// would are half of all, and rule out little that the others do not.
type window struct {
	gram, filled int
	bytes        uint64
}

// push takes the next byte, and reports whether it ends an n-gram.
func (w *window) push(c byte) bool {
	if c <= ' ' {
		w.filled = 0
		return false
	}
	w.bytes = w.bytes<<8 | uint64(c)
	w.filled++
	return w.filled >= w.gram
}

func (w *window) key() uint64 {
	const odd = 0x9E3779B97F4A7C15
	x := w.bytes << (64 - 8*w.gram) >> (64 - 8*w.gram) * odd
	return (x ^ x>>32) * odd
}

func rowOf(key uint64, rows int) int {
	row, _ := bits.Mul64(key, uint64(rows))
	return int(row)
}
