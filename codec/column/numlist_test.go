package column_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/column/columntest"
)

// tracks returns values of 20 coordinates each, which fill a few pages.
func tracks() []string {
	r, x, y := rand.New(rand.NewPCG(1, 0)), 7_000_000, 47_000_000
	values := make([]string, 1000)
	for i := range values {
		for range 20 {
			x, y = x+r.IntN(200), y-r.IntN(200)
			values[i] += fmt.Sprintf("%.6f,%.6f ", float64(x)/1e6, float64(y)/1e6)
		}
	}
	return values
}

func TestAListIsDecodedAPageAtATime(t *testing.T) {
	values := tracks()
	if used := checkPacked(t, rand.New(rand.NewPCG(1, 0)), block.Options{Codec: codec.Zstd, Size: 1 << 20}, values); !slices.Contains(used, "list") {
		t.Fatalf("stored as %v", used)
	}
	var e column.Encoder
	e.Reset(column.Matching)
	list := columntest.Lists(values)[0]
	e.Add(list, 0, len(values), column.Sibling{})
	d := column.Decoder{Streams: e.Streams, Memory: new(atomic.Int64)}
	v, err := d.Next()
	if err != nil {
		t.Fatal(err)
	}
	if found := v.Select(nil, column.Test{Op: column.Contains, Text: "url("}, 0, v.Len(), 0); len(found) > 0 || d.Memory.Load() > 2000 {
		t.Errorf("text that no shape has is found in %v, and takes %d bytes", found, d.Memory.Load())
	}
	if got := v.At(500); got != values[500] {
		t.Errorf("got %q, want %q", got, values[500])
	}
	if held := int(d.Memory.Load()); held < list.Bytes()/4 || held > list.Bytes()/2 {
		t.Errorf("one value of %d bytes took %d, not a page of three", list.Bytes(), held)
	}
	for i := 500; i < len(values); i++ {
		if got := v.At(i); got != values[i] {
			t.Fatalf("value %d is %q, want %q", i, got, values[i])
		}
	}
}

func TestQuickCodecsGetNoList(t *testing.T) {
	o := block.Options{Codec: codec.ZstdFast, Size: 1 << 20}
	if used := checkPacked(t, rand.New(rand.NewPCG(1, 0)), o, tracks()[:100]); slices.Contains(used, "list") {
		t.Errorf("stored as %v", used)
	}
}

func TestDamagedListsAreRefused(t *testing.T) {
	const tag, most = 17, column.MaxBytes
	for name, c := range map[string]struct {
		meta  []uint64 // rows, tag, shapes, the length of each, and three for each page
		shape string
		sound bool
	}{
		"a sound one":          {[]uint64{2, tag, 1, 4, 1, 0, 1, 1, 0, 1}, "$000", true},
		"no shapes":            {[]uint64{1, tag, 0, 1, 0, 1}, "$000", false},
		"an unknown verb":      {[]uint64{1, tag, 1, 4, 1, 0, 1}, "?000", false},
		"an empty page":        {[]uint64{1, tag, 1, 4, 0, 0, 1, 1, 0, 1}, "$000", false},
		"too many rows":        {[]uint64{1, tag, 1, 4, 2, 0, 1}, "$000", false},
		"too few rows":         {[]uint64{2, tag, 1, 4, 1, 0, 1}, "$000", false},
		"a page past the end":  {[]uint64{1, tag, 1, 4, 1, 0, 9}, "$000", false},
		"a huge page":          {[]uint64{1, tag, 1, 4, 1, most + 1, 1}, "$000", false},
		"too much text in all": {[]uint64{5, tag, 1, 4, 1, most, 1, 1, most, 1, 1, most, 1, 1, most, 1, 1, 1, 1}, "$000", false},
	} {
		d := column.Decoder{Streams: column.Streams{column.Text: []byte(c.shape), column.Noise: make([]byte, 8)}, Memory: new(atomic.Int64)}
		for _, x := range c.meta {
			d.Streams[column.Meta] = binary.AppendUvarint(d.Streams[column.Meta], x)
		}
		if _, err := d.Next(); errors.Is(err, column.ErrCorrupt) == c.sound {
			t.Errorf("%s: %v", name, err)
		}
	}
}
