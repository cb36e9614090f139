package columntest

import (
	"reflect"
	"slices"
	"testing"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/block"
	"github.com/xcask/xcask/codec/column"
)

func TestThereIsAnExampleOfEveryEncoding(t *testing.T) {
	var names []string
	for _, example := range Examples() {
		names = append(names, example.Name)
	}
	if !slices.Equal(names, column.AllEncodings()) {
		t.Errorf("examples of %v, want %v", names, column.AllEncodings())
	}
	if first := Examples(); !reflect.DeepEqual(first, Examples()) {
		t.Error("the examples differ from call to call")
	}
}

func TestPackChoosesEachExamplesEncoding(t *testing.T) {
	for _, c := range codec.All()[codec.Zstd:] {
		for _, example := range Examples() {
			packed := block.Pack(Lists(example.Columns...), block.Options{Codec: c, Size: 64 << 10})[0]
			b, err := block.Open(packed.Data, codec.Raw, len(packed.Data))
			if err != nil {
				t.Fatal(err)
			}
			last, err := b.Values(b.Len() - 1)
			if err != nil {
				t.Fatal(err)
			}
			if !slices.Contains(last.Encodings(), example.Name) {
				t.Errorf("for %v, example %s is stored as %v", c, example.Name, last.Encodings())
			}
		}
	}
}
