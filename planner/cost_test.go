package planner

import (
	"math"
	"testing"

	"github.com/xcask/xcask/codec"
)

func TestQueryTime(t *testing.T) {
	const size = 64 << 10
	s := Subset{Codec: codec.Zstd, BlockSize: size, DecodedBytes: 100 * size}
	one := layout{size: size}.blockTime(s.Codec)
	for _, row := range []struct {
		name    string
		filters bool
		reads   []SizedRead
		blocks  float64
	}{
		{"nothing", false, nil, 0},
		{"everything", false, []SizedRead{{100 * size, Scan}}, 100},
		{"a fifth", false, []SizedRead{{20 * size, Scan}}, 21},
		{"two halves", false, []SizedRead{{50 * size, Scan}, {50 * size, Scan}}, 100},
		{"a fetch", false, []SizedRead{{20 * size, Fetch}}, 2},
		{"a lookup", false, []SizedRead{{50 * size, Lookup}}, 51},
		{"a lookup by filters", true, []SizedRead{{50 * size, Lookup}}, 2},
	} {
		s.Filters = row.filters
		if got := float64(QueryTime(s, row.reads)) / float64(one); math.Abs(got-row.blocks) > 0.01 {
			t.Errorf("%s: the time of %.2f blocks, want %v", row.name, got, row.blocks)
		}
	}
	if got := QueryTime(Subset{}, []SizedRead{{}}); got != 0 {
		t.Errorf("an empty subset takes %v", got)
	}
}

func TestQueryTimeAcrossSegments(t *testing.T) {
	const size = 64 << 10
	s := Subset{Codec: codec.Zstd, BlockSize: 16 * size, DecodedBytes: 41 * size, Segments: 41}
	one := float64(layout{size: size}.blockTime(s.Codec))
	for access, blocks := range map[Access]float64{Scan: 41, Fetch: 3} {
		if got := float64(QueryTime(s, []SizedRead{{size, access}})) / one; math.Abs(got-blocks) > 0.01 {
			t.Errorf("access %d: the time of %.2f blocks, want %v", access, got, blocks)
		}
	}
}
