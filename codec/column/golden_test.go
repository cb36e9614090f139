package column_test

import (
	"encoding/hex"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column/columntest"
)

var update = flag.Bool("update", false, "rewrite the dumps in testdata")

func packExample(example columntest.Example) block.Packed {
	return block.Pack(columntest.Lists(example.Columns...), block.Options{Codec: codec.Zstd, Size: 64 << 10})[0]
}

func dumpOf(data []byte) string {
	var dump strings.Builder
	for line := range slices.Chunk(data, 48) {
		fmt.Fprintf(&dump, "%x\n", line)
	}
	return dump.String()
}

// A dump may be rewritten when the writer chooses better, but only if the old one still reads.
func TestGoldenDumps(t *testing.T) {
	for _, example := range columntest.Examples() {
		t.Run(example.Name, func(t *testing.T) {
			name, packed := filepath.Join("testdata", example.Name+".hex"), packExample(example)
			if *update {
				if err := os.WriteFile(name, []byte(dumpOf(packed.Data)), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			dump, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			data, err := hex.DecodeString(strings.Join(strings.Fields(string(dump)), ""))
			if err != nil {
				t.Fatal(err)
			}
			for i, v := range decode(t, data) {
				checkValues(t, v, example.Columns[packed.Chunks[i].Container])
			}
			if !slices.Equal(data, packed.Data) {
				t.Errorf("now written as\n%s", dumpOf(packed.Data))
			}
		})
	}
}
