package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/store"
)

func TestSquarifyTilesInProportion(t *testing.T) {
	const slack = 1e-6
	random, whole := rand.New(rand.NewPCG(1, 2)), rect{10, 20, 400, 300}
	for n := 1; n < 100; n++ {
		sizes, total := make([]float64, n), 0.0
		for i := range sizes {
			sizes[i] = math.Floor(math.Exp(random.Float64() * 15))
			total += sizes[i]
		}
		slices.Sort(sizes)
		slices.Reverse(sizes)
		parts := squarify(sizes, whole)
		for i, size := range sizes {
			r := parts[i]
			if want := size / total * whole.w * whole.h; !(math.Abs(r.w*r.h-want) < slack && math.Abs(overlap(r, whole)-want) < slack) {
				t.Fatalf("%d sizes: part %v should have area %v, all inside", n, r, want)
			}
			if slices.ContainsFunc(parts[:i], func(other rect) bool { return overlap(r, other) > slack }) {
				t.Fatalf("%d sizes: part %v covers another", n, r)
			}
		}
	}
}

func overlap(a, b rect) float64 {
	return max(0, min(a.x+a.w, b.x+b.w)-max(a.x, b.x)) * max(0, min(a.y+a.h, b.y+b.h)-max(a.y, b.y))
}

func TestPageKeepsTextAsTextAndMergesSmallTiles(t *testing.T) {
	const hostile = `"><img src=x>` + "\u202e"
	subset := store.Subset{ID: 1, Codec: hostile, StoredBytes: 1e6 + 1200, Cost: 5, Queries: []int{0}}
	for i := range 1200 {
		subset.Containers = append(subset.Containers, store.Container{Path: fmt.Sprint("/a/b", i), StoredBytes: 1})
	}
	subset.Containers = append(subset.Containers, store.Container{Path: "/" + hostile, StoredBytes: 1e6})
	facts := &Facts{
		Name: hostile, Stats: new(store.Stats),
		Plan:   &store.Plan{Subsets: []store.Subset{subset}, Cost: 5, Workload: []store.WorkloadQuery{{XPath: hostile, Weight: 1}}},
		Reads:  []*store.Explanation{{Subsets: []store.SubsetRead{{ID: 1, DecodeTime: 5}}}},
		Replan: &store.ReplanReport{Before: store.Footprint{Cost: 4}, After: store.Footprint{Cost: 1}},
	}
	page := facts.HTML()
	for text, want := range map[string]int{
		"<img": 0, "\u202e": 0, "NaN": 0, "%!": 0,
		`class="tile"`: 2, "1,200 small containers": 1, "/a/b1199<": 1, `"better">-75%`: 1,
	} {
		if got := strings.Count(page, text); got != want {
			t.Errorf("the page has %q %d times, want %d", text, got, want)
		}
	}
}
