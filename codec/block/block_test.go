package block

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/column/columntest"
)

func reopen(t *testing.T, p Packed, c codec.ID) *Block {
	t.Helper()
	stored, used, err := p.Compress(c)
	if err != nil || len(stored) > len(p.Data) {
		t.Fatalf("%v made %d bytes of %d: %v", c, len(stored), len(p.Data), err)
	}
	b, err := Open(stored, used, len(p.Data))
	if err != nil {
		t.Fatal(err)
	}
	if b.Len() != len(p.Chunks) {
		t.Fatalf("%d chunks, want %d", b.Len(), len(p.Chunks))
	}
	return b
}

func valuesOf(t *testing.T, b *Block, chunk int) (values []string) {
	t.Helper()
	v, err := b.Values(chunk)
	if err != nil {
		t.Error(err)
		return nil
	}
	for i := range v.Len() {
		values = append(values, v.At(i))
	}
	return values
}

// roundTrip checks that the blocks have every value once and in order, and returns them.
func roundTrip(t *testing.T, columns [][]string, o Options) []Packed {
	t.Helper()
	blocks, got := Pack(append(columntest.Lists(columns...), nil), o), make([][]string, len(columns))
	for _, p := range blocks {
		b, size := reopen(t, p, o.Codec), 0
		for i, c := range p.Chunks {
			if c.Lo != len(got[c.Container]) || c.Hi <= c.Lo || c.Hi-c.Lo > column.MaxValues || c.Size <= 0 {
				t.Fatalf("chunk %+v comes after %d values", c, len(got[c.Container]))
			}
			got[c.Container], size = append(got[c.Container], valuesOf(t, b, i)...), size+c.Size
		}
		if head := len(p.Data) - size; head <= 0 || head > 16*len(p.Chunks) {
			t.Errorf("the chunks' sizes add up to %d in a block of %d", size, len(p.Data))
		}
	}
	for i := range columns {
		if !slices.Equal(got[i], columns[i]) {
			t.Fatalf("container %d came back changed", i)
		}
	}
	return blocks
}

func TestEveryCodec(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	columns := [][]string{nil, make([]string, 600)}
	for i := range columns[1] {
		columns[1][i] = fmt.Sprintf("%016x", r.Uint64())
	}
	for _, example := range columntest.Examples() {
		columns = append(columns, example.Columns...)
	}
	for _, c := range codec.All() {
		if p := roundTrip(t, columns, Options{Codec: c, Size: 1 << 20})[0]; p.noise == 0 {
			t.Errorf("%v is given the hashes to compress", c)
		}
	}
}

func TestRandomSubsets(t *testing.T) {
	seeds := uint64(100)
	if testing.Short() {
		seeds = 10
	}
	for seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 0))
		var columns [][]string
		for range 1 + r.IntN(10) {
			columns = append(columns, columntest.Random(r, 1+r.IntN(300))...)
		}
		o := Options{Codec: codec.ZstdFast + codec.ID(seed%2), Size: r.IntN(1 << r.IntN(20))}
		first, second := roundTrip(t, columns, o), Pack(columntest.Lists(columns...), o)
		if !slices.EqualFunc(first, second, func(a, b Packed) bool { return slices.Equal(a.Data, b.Data) }) {
			t.Errorf("seed %d: packed differently the second time", seed)
		}
	}
}

func TestBlocksAreNearTheirTarget(t *testing.T) {
	const target = 8 << 10
	r := rand.New(rand.NewPCG(1, 0))
	numbers, texts := make([]string, 20000), make([]string, 20000)
	for i := range numbers {
		numbers[i], texts[i] = fmt.Sprint(r.Uint32()), string([]rune{0x4E00 + r.Int32N(9999), 0x4E00 + r.Int32N(9999)})
	}
	blocks := roundTrip(t, [][]string{numbers, texts[1:]}, Options{Codec: codec.Zstd, Size: target})
	for i, p := range blocks[:len(blocks)-1] {
		if len(p.Data) < target/2 || len(p.Data) > target*3/2 {
			t.Errorf("block %d has %d bytes", i, len(p.Data))
		}
	}
}

func TestAValueLargerThanAChunk(t *testing.T) {
	huge := strings.Repeat("a long value ", column.MaxBytes/12)
	roundTrip(t, [][]string{{"a", huge, huge, "b"}, {huge}}, Options{Codec: codec.S2, Size: 1 << 10})
}

func TestConcurrentReadersInAnyOrder(t *testing.T) {
	var columns [][]string
	for _, example := range columntest.Examples() {
		columns = append(columns, example.Columns...)
	}
	p := Pack(columntest.Lists(columns...), Options{Codec: codec.Zstd, Size: 1 << 20})[0]
	b := reopen(t, p, codec.Zstd)
	before := b.Memory()
	var readers sync.WaitGroup
	for seed := range uint64(4) {
		readers.Go(func() {
			for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(b.Len()) {
				if !slices.Equal(valuesOf(t, b, i), columns[p.Chunks[i].Container]) {
					t.Errorf("chunk %d came back changed", i)
				}
			}
		})
	}
	if readers.Wait(); before < len(p.Data) || b.Memory() <= before {
		t.Errorf("a block of %d bytes took %d, and %d once read", len(p.Data), before, b.Memory())
	}
}

func TestThousandsOfSmallContainersShareColumns(t *testing.T) {
	columns := make([][]string, 3*maxJoined)
	for i := range columns {
		for row := range 1 + i%maxJoinedRows {
			columns[i] = append(columns[i], fmt.Sprint("kind", (i+row)%3))
		}
	}
	p := roundTrip(t, columns, Options{Codec: codec.Zstd, Size: 4 << 20})[0]
	b, last := reopen(t, p, codec.Zstd), len(p.Chunks)-1
	v, err := b.Values(last)
	if err != nil {
		t.Fatal(err)
	}
	if entries, _, ok := v.Dictionary(); !ok || entries.Len() != 3 || !slices.Contains(v.Encodings(), "slice") {
		t.Errorf("the last chunk is stored as %v", v.Encodings())
	}
	if b.chunks[0].Load() != nil {
		t.Error("reading the last chunk decoded the first")
	}
}

// Each group begins with a copy of the last chunk of the group before.
func TestALongChainOfGroups(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	var w writer
	w.reset(column.Matching)
	values := []string{"first"}
	for range 3 * maxDepth {
		fresh := []string{fmt.Sprint(r.Perm(30))}
		for _, list := range columntest.Lists(values, fresh) {
			w.add(Chunk{Hi: 1}, list, column.Sibling{})
		}
		w.closeGroup(w.position())
		values = fresh
	}
	b := reopen(t, w.finish(), codec.Raw)
	if got := valuesOf(t, b, b.Len()-1); !slices.Equal(got, values) {
		t.Errorf("got %q, want %q", got, values)
	}
	if b.chunks[0].Load() == nil {
		t.Error("the chain does not reach the first chunk")
	}
}
