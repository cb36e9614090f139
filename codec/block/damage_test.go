package block

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/column/columntest"
)

// smallBlocks returns a block of each encoding.
func smallBlocks() (blocks [][]byte) {
	for _, example := range columntest.Examples() {
		blocks = append(blocks, Pack(columntest.Lists(example.Columns...), Options{Codec: codec.Zstd, Size: 1 << 20})[0].Data)
	}
	return blocks
}

// readAll asks everything of bytes that may be damaged, and reports whether they were refused.
func readAll(t *testing.T, data []byte) (refused bool) {
	b, err := Open(data, codec.Raw, len(data))
	if err != nil {
		return true
	}
	for chunk := range min(b.Len(), 8) {
		v, err := b.Values(chunk)
		if err != nil {
			return true
		}
		for _, i := range []int{0, v.Len() / 2, v.Len() - 1} {
			if value := v.At(i); string(v.Append(nil, i)) != value {
				t.Fatalf("At and Append disagree about %q", value)
			}
		}
		if entries, codes, ok := v.Dictionary(); ok && int(slices.Max(codes)) >= entries.Len() {
			t.Fatal("a code has no entry")
		}
		for op := column.Equal; op <= column.GreaterEqual; op++ {
			rows := v.Select(nil, column.Test{Op: op, Text: v.At(0), Number: v.Number(0)}, 0, v.Len(), 0)
			if !slices.IsSorted(rows) || len(rows) > 0 && int(rows[len(rows)-1]) >= v.Len() {
				t.Fatalf("selected %v of %d values", rows, v.Len())
			}
		}
	}
	return false
}

func TestDamagedBlocks(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for i, data := range smallBlocks() {
		if readAll(t, data) || !readAll(t, data[:len(data)-1]) || !readAll(t, append(slices.Clone(data), 0)) {
			t.Errorf("block %d is not told from one of another length", i)
		}
		for range 300 {
			damaged := slices.Clone(data)
			// Half of the changes are to the start, where the counts and tags are.
			damaged[r.IntN(min(len(data), []int{40, len(data)}[r.IntN(2)]))] ^= 1 << r.IntN(8)
			readAll(t, damaged)
		}
	}
}

func TestAChunkThatIsNotThere(t *testing.T) {
	b := reopen(t, Pack(columntest.Lists([]string{"a"}), Options{})[0], codec.Raw)
	for _, chunk := range []int{-1, 1} {
		if _, err := b.Values(chunk); err == nil {
			t.Errorf("chunk %d was found", chunk)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, data := range smallBlocks() {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		readAll(t, data)
		if b, err := Open(data, codec.S2, 100); err == nil && len(b.data) != 100 {
			t.Errorf("opened %d bytes as 100", len(b.data))
		}
	})
}
