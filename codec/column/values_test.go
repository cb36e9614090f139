package column_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/column/columntest"
)

// decode returns the chunks of a block. It reads the last first, as that may refer to the others.
func decode(t testing.TB, data []byte) []*column.Values {
	t.Helper()
	b, err := block.Open(data, codec.Raw, len(data))
	if err != nil {
		t.Fatal(err)
	}
	chunks := make([]*column.Values, b.Len())
	for i := range slices.Backward(chunks) {
		if chunks[i], err = b.Values(i); err != nil {
			t.Fatal(err)
		}
	}
	return chunks
}

func checkValues(t *testing.T, v *column.Values, want []string) {
	t.Helper()
	if v.Len() != len(want) {
		t.Fatalf("%v: %d values, want %d", v.Encodings(), v.Len(), len(want))
	}
	entries, codes, coded := v.Dictionary()
	buffer := []byte("<")
	for i, value := range want {
		if buffer = v.Append(buffer[:1], i); v.At(i) != value || string(buffer) != "<"+value {
			t.Fatalf("%v: value %d is %q, appended %q, want %q", v.Encodings(), i, v.At(i), buffer, value)
		}
		if x, y := v.Number(i), column.ParseNumber(value); math.Float64bits(x) != math.Float64bits(y) {
			t.Fatalf("%v: %q is the number %v, want %v", v.Encodings(), value, x, y)
		}
		if coded && entries.At(int(codes[i])) != value {
			t.Fatalf("%v: the entry of %q is %q", v.Encodings(), value, entries.At(int(codes[i])))
		}
	}
}

// checkSelect compares Select with Holds, on a part of the rows and on all.
func checkSelect(t *testing.T, r *rand.Rand, v *column.Values, values []string) {
	t.Helper()
	const base = 1000
	for _, test := range columntest.Tests(r, values) {
		start := r.IntN(len(values))
		for _, rows := range [][2]int{{start, start + r.IntN(len(values)-start+1)}, {0, len(values)}} {
			want := []int32{-1}
			for i := rows[0]; i < rows[1]; i++ {
				if test.Holds(values[i]) {
					want = append(want, base+int32(i))
				}
			}
			if got := v.Select([]int32{-1}, test, rows[0], rows[1], base); !slices.Equal(got, want) {
				t.Fatalf("%v: %#v on rows %v selects %v, want %v", v.Encodings(), test, rows, got, want)
			}
		}
	}
}

// checkPacked packs the columns, checks all that can be asked of them, and returns the encodings used.
func checkPacked(t *testing.T, r *rand.Rand, o block.Options, columns ...[]string) (encodings []string) {
	t.Helper()
	for _, packed := range block.Pack(columntest.Lists(columns...), o) {
		for i, v := range decode(t, packed.Data) {
			chunk := packed.Chunks[i]
			values := columns[chunk.Container][chunk.Lo:chunk.Hi]
			checkSelect(t, r, v, values)
			checkValues(t, v, values)
			encodings = append(encodings, v.Encodings()...)
		}
	}
	return encodings
}

func TestRandomColumns(t *testing.T) {
	seeds, used := 1000, map[string]bool{}
	if testing.Short() {
		seeds = 50
	}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 0))
			o := block.Options{Codec: codec.All()[r.IntN(len(codec.All()))], Size: 1 << (10 + r.IntN(12))}
			for _, name := range checkPacked(t, r, o, columntest.Random(r, 1+r.IntN(4<<r.IntN(12)))...) {
				used[name] = true
			}
		})
	}
	if !testing.Short() && len(used) != len(column.AllEncodings()) {
		t.Errorf("only %v were tried", used)
	}
}

func TestSelectOnEveryEncoding(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for _, example := range columntest.Examples() {
		packed := packExample(example)
		for i, v := range decode(t, packed.Data) {
			for range 30 {
				checkSelect(t, r, v, example.Columns[packed.Chunks[i].Container])
			}
		}
	}
}

func TestColumnsAtTheLimits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	words, long := columntest.Examples()[0].Columns[0], strings.Repeat("z", 70000)
	word := func(i int) string { return words[i%len(words)] + words[i/len(words)%len(words)] }
	for name, c := range map[string]struct {
		rows  int
		value func(i int) string
	}{
		"255 entries":        {2000, func(i int) string { return word(i % 255) }},
		"256 entries":        {2000, func(i int) string { return word(i % 256) }},
		"257 entries":        {2000, func(i int) string { return word(i % 257) }},
		"one longest run":    {column.MaxValues, func(i int) string { return word(i / (column.MaxValues - 1)) }},
		"every 16-bit value": {column.MaxValues + 1, func(i int) string { return fmt.Sprint(i) }},
		"long shared starts": {40, func(i int) string { return word(i/20) + long + word(i) }},
	} {
		t.Run(name, func(t *testing.T) {
			values := make([]string, c.rows)
			for i := range values {
				values[i] = c.value(i)
			}
			checkPacked(t, r, block.Options{Codec: codec.Zstd, Size: 4 << 20}, values)
		})
	}
}

func TestListViews(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 1))
		values := columntest.Random(r, 1+r.IntN(6000))[0]
		list := columntest.Lists(values)[0]
		if want := len(strings.Join(values, "")); list.Bytes() != want {
			t.Errorf("seed %d: %d bytes, want %d", seed, list.Bytes(), want)
		}
		checkValues(t, list.Values(), values)
		checkSelect(t, r, list.Values(), values)
	}
}

func BenchmarkValues(b *testing.B) {
	for _, example := range columntest.Examples() {
		packed, values := packExample(example), example.Columns[len(example.Columns)-1]
		chunks := decode(b, packed.Data)
		v, rows, buffer := chunks[len(chunks)-1], []int32(nil), []byte(nil)
		run := func(name string, work func()) {
			b.Run(example.Name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					work()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*v.Len()), "ns/value")
			})
		}
		run("decode", func() { decode(b, packed.Data) })
		run("append", func() {
			for i := range v.Len() {
				buffer = v.Append(buffer[:0], i)
			}
		})
		for name, op := range map[string]column.Op{"equal": column.Equal, "contains": column.Contains, "less": column.Less} {
			run(name, func() { rows = v.Select(rows[:0], column.Test{Op: op, Text: values[100]}, 0, v.Len(), 0) })
		}
	}
}
