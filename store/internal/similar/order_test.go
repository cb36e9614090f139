package similar

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func sketchOf(shape, variant int, size int64) Sketch {
	r, text := rand.New(rand.NewPCG(uint64(shape), 0)), fmt.Append(nil, "<a>", variant)
	for range 60 {
		text = fmt.Appendf(text, "%x", r.Uint64())
	}
	return NewSketch(text, size)
}

func TestUnrelatedDocumentsKeepTheirOrder(t *testing.T) {
	sketches := []Sketch{NewSketch(nil, 0), NewSketch([]byte("<a/>"), 4), NewSketch(nil, 0)}
	for shape := range 300 {
		sketches = append(sketches, sketchOf(shape, 0, 1000))
	}
	if order := Order(sketches, 4<<10, nil); len(order) != len(sketches) || !slices.IsSorted(order) {
		t.Errorf("the order is %v", order)
	}
}

func TestClustersFollowTheirFirstDocuments(t *testing.T) {
	best := []match{{}, {}, {0, 9}, {1, 9}, {2, 9}, {0, 3}, {0, 1}}
	if got, want := cluster(best, 2), []int{0, 2, 4, 5, 1, 3, 6}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOrderSparesTheCacheWhereNamesAreRandom(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	sketches := make([]Sketch, 8000)
	for i := range sketches {
		sketches[i] = sketchOf(r.IntN(800), i, 16<<10)
	}
	if free := rereads(sketches, bestOrder(sketches, 64<<10, nil)); free <= maxRereads {
		t.Fatalf("the best order has only %.1f rereads, so this tests nothing", free)
	}
	order := Order(sketches, 64<<10, nil)
	if got := rereads(sketches, order); got > 1.5 || slices.IsSorted(order) {
		t.Errorf("%.1f rereads; sorted: %t", got, slices.IsSorted(order))
	}
	if slices.Sort(order); len(slices.Compact(order)) != len(sketches) {
		t.Error("the order lacks documents")
	}
}
