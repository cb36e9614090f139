package column

import (
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
)

func roundTripInts(t *testing.T, xs []int64) Streams {
	t.Helper()
	var e Encoder
	e.ints(xs)
	d, got := Decoder{Streams: e.Streams, Memory: new(atomic.Int64)}, make([]uint64, len(xs))
	readInts(&d, got)
	if d.err != nil || !slices.EqualFunc(xs, got, func(x int64, y uint64) bool { return uint64(x) == y }) {
		t.Fatalf("%v came back as %v, %v", xs, got, d.err)
	}
	if left := len(d.Streams[Meta]) + len(d.Streams[Ints]); left > 0 {
		t.Fatalf("%v left %d bytes unread", xs, left)
	}
	return e.Streams
}

func TestIntLayouts(t *testing.T) {
	for _, c := range []struct {
		name       string
		xs         []int64
		meta, ints string
	}{
		{"no planes", []int64{-3, -3}, "0005", ""},
		{"one plane", []int64{1, 200, 7}, "0100", "01c807"},
		{"two planes", []int64{0, 0xFF02, 0x8003}, "0200", "00020300ff80"},
		{"varints", []int64{5, 6, 70005}, "090a", "0001f0a204"},
		{"signed", []int64{-1, 1, 70000}, "0a", "0102e0c508"},
		{"deltas", []int64{10, 20, 30, 40, 50, 60, 70, 80}, "0b140014", ""},
		{"runs", slices.Concat(slices.Repeat([]int64{4}, 30), []int64{9, 9}), "0c0201000100", "04091d01"},
	} {
		streams := roundTripInts(t, c.xs)
		if meta, ints := hex.EncodeToString(streams[Meta]), hex.EncodeToString(streams[Ints]); meta != c.meta || ints != c.ints {
			t.Errorf("%s: meta %s and ints %s, want %s and %s", c.name, meta, ints, c.meta, c.ints)
		}
	}
}

func TestIntsOfAnyRangeComeBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		xs, shift, run := make([]int64, 1+r.IntN(200)), r.IntN(64), 1<<r.IntN(6)
		x, summed := []int64{0, -200, math.MinInt64, math.MaxInt64}[r.IntN(4)], r.Int64N(2)
		for i := range xs {
			if r.IntN(run) == 0 {
				x = summed*x + int64(r.Uint64())>>shift
			}
			xs[i] = x
		}
		roundTripInts(t, xs)
	}
}
