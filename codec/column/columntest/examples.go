// Package columntest makes columns for tests: fixed ones that between them
// need every encoding, and random ones.
package columntest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/xcask/xcask/codec/column"
)

// An Example is columns of one length that belong in one subset.
type Example struct {
	Name    string // the encoding that the last column is stored with
	Columns [][]string
	// Binary says that the values have bytes that XML text cannot. In a store,
	// only structure containers have such values.
	Binary bool
}

// Lists turns columns into lists.
func Lists(columns ...[]string) []*column.List {
	lists := make([]*column.List, len(columns))
	for i, values := range columns {
		lists[i] = new(column.List)
		for _, value := range values {
			lists[i].AddString(value)
		}
	}
	return lists
}

// Examples returns an example of each encoding, the same on every call. They
// get those encodings when packed for zstd or a stronger codec, each in one block.
func Examples() []Example {
	const rows = 240
	g := generator{rand.New(rand.NewPCG(1, 2))}
	of := func(name string, columns ...[]string) Example { return Example{Name: name, Columns: columns} }
	each := func(value func(i int) string) []string { return fill(rows, value) }
	words, few, start := each(g.word), fill(24, g.word), time.Date(2024, 2, 28, 23, 0, 0, 0, time.UTC)
	keys := each(func(int) string { return few[g.IntN(len(few))] })
	kinds := each(func(int) string { return []string{"count", "name"}[g.IntN(2)] })
	slices.Sort(few)
	level := 0
	return []Example{
		of("plain", each(g.word)),
		{Name: "sized", Columns: [][]string{each(func(i int) string { return g.word(i) + "\x00" })}, Binary: true},
		of("constant", each(func(int) string { return "same" })),
		of("dictionary", each(func(int) string { return few[g.IntN(5)] })),
		of("sorted", each(func(i int) string {
			if level = (level + g.IntN(2)) % len(few); i < len(few) {
				return few[i*7%len(few)]
			}
			return few[level]
		})),
		of("decimal", each(func(i int) string { return fmt.Sprintf("%.4f", float64(50*i+g.IntN(50)-4000)/1e4) })),
		of("template", each(func(i int) string { return start.Add(time.Duration(i) * 37 * time.Second).Format(time.RFC3339) })),
		of("hex", each(func(int) string { return fmt.Sprintf("%08x-%08x", g.Uint32(), g.Uint32()) })),
		of("affix", each(func(i int) string { return "https://example.org/" + g.word(i) + ".html" })),
		of("front", each(func(i int) string { return few[i/40] + "/" + words[i/20] + "/" + string(rune('g'+i%20)) })),
		of("split", each(func(i int) string {
			if i%40 == 7 {
				return g.word(i)
			}
			return fmt.Sprint(1000 + 3*i)
		})),
		of("copy", words, slices.Concat(words[100:], words[:100])),
		of("derived", words, each(func(i int) string { return "#" + words[i] + "-" + few[g.IntN(2)] })),
		of("keyed", kinds, each(func(i int) string {
			if kinds[i] == "count" {
				return fmt.Sprint(5000 + i)
			}
			return few[0] + g.word(i)[:2]
		})),
		of("follow", keys, each(func(i int) string { return words[slices.Index(few, keys[i])] })),
		of("slice", slices.Collect(slices.Chunk(each(func(i int) string { return fmt.Sprint("f-", i) }), 8))...),
		of("pair", each(func(i int) string { return fmt.Sprintf("%s/%s/%d", keys[i/30], words[i/30], 700+i) })),
		of("list", g.drawings(rows/2)),
	}
}

func fill(n int, value func(i int) string) []string {
	values := make([]string, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

type generator struct{ *rand.Rand }

func (g generator) word(int) string { return g.text("ghijklmnopqrstuvwxyz", 5+g.IntN(6)) }

func (g generator) text(alphabet string, length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = alphabet[g.IntN(len(alphabet))]
	}
	return string(text)
}
