package codec

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"
)

var update = flag.Bool("update", false, "rewrite the files in testdata")

// sample returns text with long repeats, then small numbers, then noise, and where they meet.
func sample(size int) (data []byte, cuts []int) {
	r := rand.New(rand.NewPCG(1, 2))
	words := []string{"path", "container", "subset", "block", "segment", "plan", "workload"}
	for len(data) < size/2 {
		if data = fmt.Appendf(data, "%s %d ", words[r.IntN(len(words))], r.IntN(20)); r.IntN(100) == 0 {
			data = append(data, data[:min(len(data), 300)]...)
		}
	}
	for data = data[:size/2]; len(data) < size-size/32; {
		data = append(data, byte(r.IntN(3)*r.IntN(2)))
	}
	for len(data) < size {
		data = append(data, byte(r.Uint32()))
	}
	return data, []int{size / 2, size - size/32}
}

func compress(t testing.TB, c ID, src []byte, cuts []int) []byte {
	t.Helper()
	stored, err := c.CompressParts([]byte("kept"), src, cuts)
	if err != nil || !bytes.HasPrefix(stored, []byte("kept")) {
		t.Fatalf("%v of %d bytes: %v", c, len(src), err)
	}
	return stored[len("kept"):]
}

func checkStored(t *testing.T, c ID, stored, want []byte) {
	t.Helper()
	if got, err := c.Decompress(stored, len(want)); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%v: %d bytes came back changed: %v", c, len(want), err)
	}
}

func TestRoundTrips(t *testing.T) {
	sizes := []int{0, 1, 9000}
	if !testing.Short() {
		sizes = append(sizes, 2, 3, 31, 32, 33, 63, 64, 255, 256, 257, 1023, 1024, 1025, 16384, 16385, 1<<17, 1<<17+1)
	}
	for _, c := range All() {
		for _, size := range sizes {
			mixed, cuts := sample(size)
			noise := make([]byte, size)
			_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
			for _, src := range [][]byte{mixed, noise, make([]byte, size)} {
				checkStored(t, c, compress(t, c, src, cuts), src)
			}
		}
	}
}

func TestMoreThanOnePart(t *testing.T) {
	if testing.Short() {
		t.Skip("sorts several megabytes")
	}
	src, _ := sample(maxPart + 1)
	checkStored(t, BWT, compress(t, BWT, src, nil), src)
}

func TestOutputDoesNotDependOnEarlierCalls(t *testing.T) {
	src, cuts := sample(10000)
	for _, c := range All() {
		first := compress(t, c, src, cuts)
		compress(t, c, src[77:], nil)
		if !bytes.Equal(first, compress(t, c, src, cuts)) {
			t.Errorf("%v gave two outputs", c)
		}
	}
}

// Whatever a newer library writes, it must read these.
func TestGoldenFiles(t *testing.T) {
	src, cuts := sample(10000)
	for _, c := range All()[S2:] {
		name := filepath.Join("testdata", c.String()+".bin")
		if *update {
			if err := os.WriteFile(name, compress(t, c, src, cuts), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		stored, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		checkStored(t, c, stored, src)
	}
}

func TestWrongSizesAreRefusedUnallocated(t *testing.T) {
	src, cuts := sample(2000)
	for _, c := range All() {
		stored := compress(t, c, src, cuts)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for _, size := range []int{-1, 0, len(src) - 1, len(src) + 1, maxSize} {
			if _, err := c.Decompress(stored, size); !errors.Is(err, ErrCorrupt) {
				t.Errorf("%v at size %d: %v", c, size, err)
			}
		}
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("%v allocated %d bytes", c, after.TotalAlloc-before.TotalAlloc)
		}
		if _, err := c.Decompress(stored[:len(stored)/2], len(src)); !errors.Is(err, ErrCorrupt) {
			t.Errorf("%v cut short: %v", c, err)
		}
	}
}

func TestAnUnknownCodecIsNamed(t *testing.T) {
	_, compressErr := ID(200).Compress(nil, []byte("a"))
	_, decompressErr := ID(200).Decompress([]byte("a"), 1)
	if got, want := fmt.Sprint(compressErr, "; ", decompressErr), "unknown codec(200); unknown codec(200)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCutUp(t *testing.T) {
	var sizes []int
	for _, part := range cutUp(make([]byte, 100), []int{0, 5, 10, 10, 15, 70, 95}, 10, 40) {
		sizes = append(sizes, len(part))
	}
	if want := []int{10, 40, 20, 30}; !slices.Equal(sizes, want) {
		t.Errorf("parts of %v, want %v", sizes, want)
	}
}

func FuzzRoundTrip(f *testing.F) {
	src, _ := sample(300)
	for _, c := range All() {
		f.Add(uint8(c), src, uint8(30))
	}
	f.Fuzz(func(t *testing.T, id uint8, unit []byte, times uint8) {
		c, src := ID(int(id)%len(table)), bytes.Repeat(unit[:min(len(unit), 500)], 1+int(times%64))
		checkStored(t, c, compress(t, c, src, []int{len(src) / 2}), src)
	})
}

func FuzzDecompress(f *testing.F) {
	src, _ := sample(1500)
	for _, c := range All() {
		f.Add(uint8(c), compress(f, c, src, nil), uint16(len(src)))
	}
	f.Fuzz(func(t *testing.T, id uint8, stored []byte, size uint16) {
		got, err := ID(int(id)%len(table)).Decompress(stored, int(size))
		if err == nil && len(got) != int(size) || err != nil && !errors.Is(err, ErrCorrupt) {
			t.Errorf("%d bytes of %d: %v", len(got), size, err)
		}
	})
}

// BenchmarkCodecs reports each time as a ratio to the table's. A machine may be
// quicker or slower throughout, so it fails for a ratio that is far from the median.
func BenchmarkCodecs(b *testing.B) {
	const tolerance = 4 // its sample is not the data that the table was fitted to
	ratios := map[string]float64{}
	measure := func(name string, predicted time.Duration, work func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				work()
			}
			ratios[name] = float64(b.Elapsed()) / float64(b.N) / float64(predicted)
			b.ReportMetric(ratios[name], "x-table")
		})
	}
	for _, c := range All()[1:] { // the time of a copy is that of allocating
		for _, size := range []int{4 << 10, 256 << 10} {
			src, cuts := sample(size)
			stored := compress(b, c, src, cuts)
			measure(fmt.Sprint(c, "/compress/", size), c.CompressTime(size), func() { compress(b, c, src, cuts) })
			measure(fmt.Sprint(c, "/decompress/", size), c.DecompressTime(size), func() {
				if _, err := c.Decompress(stored, size); err != nil {
					b.Error(err)
				}
			})
		}
	}
	sorted := slices.Sorted(maps.Values(ratios))
	for name, ratio := range ratios {
		if off := ratio / sorted[len(sorted)/2]; off > tolerance || off < 1.0/tolerance {
			b.Errorf("%s takes %.2f times what the table says, after allowing for this machine", name, off)
		}
	}
}
