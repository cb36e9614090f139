package column_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/column/columntest"
)

// FuzzEncode takes a value from each line, and a column from each field.
func FuzzEncode(f *testing.F) {
	for _, example := range columntest.Examples() {
		var table strings.Builder
		for row := range min(70, len(example.Columns[0])) {
			table.WriteString(example.Columns[0][row] + "\t" + example.Columns[len(example.Columns)-1][row] + "\n")
		}
		f.Add(table.String(), uint8(codec.Zstd))
	}
	f.Fuzz(func(t *testing.T, table string, c uint8) {
		var left, right []string
		for line := range strings.SplitSeq(strings.TrimSuffix(table, "\n"), "\n") {
			first, second, _ := strings.Cut(line, "\t")
			left, right = append(left, first), append(right, second)
		}
		o := block.Options{Codec: codec.ID(int(c) % len(codec.All())), Size: 64 << 10}
		checkPacked(t, rand.New(rand.NewPCG(uint64(c), 0)), o, left, right)
	})
}

func FuzzSummaries(f *testing.F) {
	f.Add("10", "9.5", []byte{3, 2, 2, 0x12, 'a', 'b', 'c'})
	f.Fuzz(func(t *testing.T, a, b string, damaged []byte) {
		list := columntest.Lists([]string{a, b})[0]
		bounds, filter := column.AppendBounds(nil, list, 0, 2), column.AppendFilter(nil, list, 0, 2)
		for op := column.Equal; op <= column.GreaterEqual; op++ {
			test := column.Test{Op: op, Text: a, Number: column.ParseNumber(a)}
			// Damaged ones may say anything, but must say it.
			_, _ = column.BoundsMayHold(damaged, test), column.FilterMayHold(damaged, test)
			if (test.Holds(a) || test.Holds(b)) && (!column.BoundsMayHold(bounds, test) || !column.FilterMayHold(filter, test)) {
				t.Errorf("%#v is ruled out", test)
			}
		}
	})
}
