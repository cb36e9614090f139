package planner

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
)

// A source makes value i of a container.
type source func(r *rand.Rand, i int) string

func sentence(r *rand.Rand, _ int) string {
	var b strings.Builder
	for range 3 + r.IntN(12) {
		// A word's letters follow from its rank, and low ranks are common.
		word := rand.NewPCG(uint64(r.IntN(1+r.IntN(1+r.IntN(3000)))), 0)
		for range 2 + word.Uint64()%7 {
			b.WriteByte("eeettaaooiinnsshrdlucmfwyp"[word.Uint64()%26])
		}
		b.WriteByte(' ')
	}
	return b.String()
}

func digest(r *rand.Rand, _ int) string { return fmt.Sprintf("%016x%016x", r.Uint64(), r.Uint64()) }

func serial(r *rand.Rand, i int) string { return fmt.Sprint(3*i + r.IntN(3)) }

func colour(r *rand.Rand, _ int) string { return []string{"red", "green", "blue"}[r.IntN(3)] }

func filled(name string, seed uint64, count int, next source) Container {
	r, l := rand.New(rand.NewPCG(seed, 1)), new(column.List)
	for i := range count {
		l.AddString(next(r, i))
	}
	return Container{Name: name, Parent: -1, Sample: l, Count: int64(count)}
}

// The containers of a catalog.
const (
	title = iota
	summary
	id
	hash
	shade
	item
)

func catalog(records int) []Container {
	all := []Container{
		title:   filled("title/text()", 1, records, sentence),
		summary: filled("summary/text()", 2, records, sentence),
		id:      filled("@id", 3, records, serial),
		hash:    filled("@hash", 4, records, digest),
		shade:   filled("@shade", 5, records, colour),
		item:    filled("item", 6, records, colour),
	}
	all[item].Class = Structure
	return all
}

func randomInput(r *rand.Rand, containers, values int) ([]Container, []Query) {
	all := make([]Container, containers)
	for i := range all {
		next := []source{sentence, digest, serial, colour}[r.IntN(4)]
		all[i] = filled(fmt.Sprint("name", r.IntN(1+containers/2)), uint64(r.IntN(containers)), r.IntN(1+r.IntN(values)), next)
		all[i].Parent, all[i].Class = r.IntN(i+1)-1, Class(r.IntN(5)%3*r.IntN(2))
		if r.IntN(10) == 0 {
			all[i].Sample, all[i].Count = nil, 0
		}
	}
	workload := make([]Query, r.IntN(4)*r.IntN(4))
	for i := range workload {
		workload[i].Weight = float64(r.IntN(1000))
		for range r.IntN(5) {
			workload[i].Reads = append(workload[i].Reads, Read{r.IntN(containers), Access(r.IntN(3))})
		}
	}
	return all, workload
}

// mustMake plans, and checks what holds of every plan.
func mustMake(t testing.TB, containers []Container, workload []Query, o Options) *Plan {
	t.Helper()
	plan, err := Make(t.Context(), containers, workload, o)
	if err != nil {
		t.Fatalf("%v, %v: %v", o.Profile, o.Search, err)
	}
	var placed []int
	for _, s := range plan.Subsets {
		if len(s.Containers) == 0 || !profiles[o.Profile].offers(s.Codec) || s.BlockSize <= 0 || s.Bytes < 0 || s.DecodedBytes < 0 {
			t.Fatalf("bad subset %+v", s)
		}
		placed = append(placed, s.Containers...)
	}
	slices.Sort(placed)
	for i := range containers {
		if len(placed) != len(containers) || placed[i] != i {
			t.Fatalf("placed %v of %d containers", placed, len(containers))
		}
	}
	if o.MaxCompress > 0 && plan.CompressTime > o.MaxCompress || o.MaxDecompress > 0 && plan.WorkloadTime > o.MaxDecompress {
		t.Fatalf("the plan takes %v and %v, the budgets are %v and %v", plan.CompressTime, plan.WorkloadTime, o.MaxCompress, o.MaxDecompress)
	}
	return plan
}

// stored carries out a plan, and returns its subsets with their measured sizes.
func stored(t *testing.T, containers []Container, plan *Plan) []Subset {
	t.Helper()
	subsets := slices.Clone(plan.Subsets)
	for i := range subsets {
		s := &subsets[i]
		var lists []*column.List
		for _, c := range s.Containers {
			lists = append(lists, survey(containers[c]).Sample)
		}
		s.Bytes, s.DecodedBytes = 0, 0
		for _, packed := range block.Pack(lists, block.Options{Codec: s.Codec, Size: s.BlockSize}) {
			data, _, err := packed.Compress(s.Codec)
			if err != nil {
				t.Fatal(err)
			}
			s.Bytes += int64(len(data) + blockEntryBytes + chunkEntryBytes*len(packed.Chunks))
			s.DecodedBytes += int64(len(packed.Data))
		}
	}
	return subsets
}

func bytesOf(subsets []Subset) float64 {
	total := 0.0
	for _, s := range subsets {
		total += float64(s.Bytes)
	}
	return total
}

func subsetOf(subsets []Subset, container int) Subset {
	return subsets[slices.IndexFunc(subsets, func(s Subset) bool { return slices.Contains(s.Containers, container) })]
}

// fetchTime is what it takes to get one value of a container.
func fetchTime(subsets []Subset, container int) time.Duration {
	return QueryTime(subsetOf(subsets, container), []SizedRead{{Access: Fetch}})
}

func fetching(container int, weight float64) Query {
	return Query{weight, []Read{{container, Fetch}}}
}

func rounds(n int) int {
	if testing.Short() {
		return n / 3
	}
	return n
}

// skipIfShort is for tests that run the strongest codec on much data.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("the strongest codec is slow")
	}
}
