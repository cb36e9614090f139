package stat

import (
	"math"
	"slices"
	"testing"
)

func TestMedian(t *testing.T) {
	for _, c := range []struct {
		values []int
		want   int
	}{{nil, 0}, {[]int{7}, 7}, {[]int{9, 1, 4}, 4}, {[]int{100, 2, 4, 1}, 3}} {
		before := slices.Clone(c.values)
		if got := Median(c.values); got != c.want || !slices.Equal(before, c.values) {
			t.Errorf("Median(%v) = %d and leaves %v, want %d", before, got, c.values, c.want)
		}
	}
}

func TestGeoMean(t *testing.T) {
	if got := GeoMean([]float64{0.5, 4, 32}); !(math.Abs(got-4) < 1e-12) {
		t.Errorf("got %v, want 4", got)
	}
	for _, values := range [][]float64{nil, {2, 0}, {2, Ratio(1, 0)}, {2, Ratio(0, 1)}} {
		if got := GeoMean(values); !math.IsNaN(got) {
			t.Errorf("GeoMean(%v) = %v, though a value is missing", values, got)
		}
	}
}
