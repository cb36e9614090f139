package skipindex

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/store/internal/fault"
)

// write indexes values as those of path 1, each in two pieces, in granules of so many.
func write(s Settings, values []string, granule int) (pages, head []byte) {
	w := NewWriter(s)
	for lo := 0; lo < len(values); lo += granule {
		hi := min(lo+granule, len(values))
		for _, v := range values[lo:hi] {
			w.Write(v[:len(v)/2])
			w.Write(v[len(v)/2:])
			w.EndValue()
		}
		w.EndGranule([]Run{{1, int32(lo), int32(hi)}})
	}
	pages, sections := w.Finish()
	return pages, slices.Concat(sections...)
}

func open(pages, head []byte) (*Index, error) {
	return Open(head, len(pages), func(offset, size int) ([]byte, error) { return pages[offset : offset+size], nil })
}

func candidates(t *testing.T, x *Index, lo, hi int, test column.Test) (ordinals []int) {
	t.Helper()
	bounds, ok, err := x.Candidates(Run{1, int32(lo), int32(hi)}, test)
	if err != nil {
		t.Fatal(err)
	}
	if !ok {
		bounds = []int32{int32(lo), int32(hi)}
	}
	for i := 0; i < len(bounds); i += 2 {
		for n := bounds[i]; n < bounds[i+1]; n++ {
			ordinals = append(ordinals, int(n))
		}
	}
	return ordinals
}

func TestNoPassingValueIsRuledOut(t *testing.T) {
	r, ruledOut := rand.New(rand.NewPCG(1, 2)), 0
	for range 200 {
		values := make([]string, 1+r.IntN(300))
		for i := range values {
			for range r.IntN(12) {
				values[i] += []string{"a", "b", "cd", "é", " ", "\n", "日本", "xyz"}[r.IntN(8)]
			}
		}
		s := Settings{r.IntN(MaxGram + 1), []float64{0.1, 1, 3, 40, 1e6}[r.IntN(5)]}
		x, err := open(write(s, values, 1+r.IntN(9)))
		if err != nil {
			t.Fatal(err)
		}
		for range 30 {
			text, lo := values[r.IntN(len(values))], r.IntN(len(values))
			if cut := r.IntN(len(text) + 1); r.IntN(2) == 0 {
				text = []string{text[:cut], text[cut:]}[r.IntN(2)]
			}
			test, hi := column.Test{Op: column.Op(r.IntN(6)), Text: text}, lo+r.IntN(len(values)-lo+1)
			got := candidates(t, x, lo, hi, test)
			for i, v := range values {
				if inside, named := lo <= i && i < hi, slices.Contains(got, i); named && !inside || !named && inside && test.Holds(v) {
					t.Fatalf("%+v, %+v from %d to %d: got %v, and value %d is %q", s, test, lo, hi, got, i, v)
				}
			}
			ruledOut += hi - lo - len(got)
		}
	}
	if ruledOut == 0 {
		t.Error("nothing was ruled out")
	}
}

func numbered(n int) []string {
	values := make([]string, n)
	for i := range values {
		values[i] = fmt.Sprint("value", i)
	}
	return values
}

func TestPredictionsHold(t *testing.T) {
	values := numbered(20000)
	for _, sparsity := range []float64{0.7, 2, 4, 16, 500} {
		s := Settings{Sparsity: sparsity}
		pages, head := write(s, values, 100)
		x, err := open(pages, head)
		if err != nil {
			t.Fatal(err)
		}
		const lookups = 500
		passed := 0
		for i := range lookups {
			passed += len(candidates(t, x, 0, len(values), column.Test{Text: fmt.Sprint("absent", i)}))
		}
		size, chance := float64(8*len(pages))/float64(len(values))/s.BitsPerKey(), float64(passed)/lookups/float64(len(values))/s.Chance()
		if size < 0.95 || size > 1.05 || chance < 0.8 || chance > 1.2 {
			t.Errorf("sparsity %v: %.2f times the predicted size, and %.2f times the chance", sparsity, size, chance)
		}
	}
}

func TestAFullGranulePassesEverything(t *testing.T) {
	var huge strings.Builder
	for r := rand.New(rand.NewPCG(3, 4)); huge.Len() < 2*fullGranule; {
		fmt.Fprintf(&huge, "%x", r.Uint64())
	}
	x, err := open(write(Settings{MaxGram, 100}, []string{"some text", huge.String() + "the-needle", "other text"}, 1))
	if err != nil {
		t.Fatal(err)
	}
	if got := candidates(t, x, 0, 3, column.Test{Op: column.Contains, Text: "the-needle"}); !slices.Equal(got, []int{1}) {
		t.Errorf("got %v", got)
	}
}

func TestDamagedPagesAreFound(t *testing.T) {
	pages, head := write(Settings{Sparsity: 50}, numbered(100), 10)
	for i := range pages {
		pages[i] ^= 4
		x, err := open(pages, head)
		if err != nil {
			t.Fatal(err)
		}
		if _, _, err := x.Candidates(Run{1, 0, 100}, column.Test{Text: "value7"}); !errors.Is(err, fault.ErrDamaged) || x.Check() == nil {
			t.Fatalf("byte %d: got %v", i, err)
		}
		pages[i] ^= 4
	}
}

func FuzzOpen(f *testing.F) {
	for _, s := range []Settings{{4, 2}, {0, 90}} {
		pages, head := write(s, numbered(50), 7)
		f.Add(pages, head)
	}
	f.Fuzz(func(t *testing.T, pages, head []byte) {
		readRow(make([]uint64, 2), pages, 30, 100)
		x, err := open(pages, head)
		if err != nil {
			return
		}
		if bounds, _, _ := x.Candidates(Run{1, 0, 50}, column.Test{Text: "value7"}); !slices.IsSorted(bounds) {
			t.Errorf("got %v", bounds)
		}
	})
}
