package volume

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/store/internal/wire"
)

func TestCatalogKeepsAnyOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, count := range []int{1, 2, catalogPage, catalogPage + 1, 300} {
		documents := make([]Document, count)
		for i := range documents {
			documents[i] = Document{fmt.Sprint(r.IntN(3), "/", r.IntN(90)), r.Int64(), r.Uint32(), []byte{byte(i)}}
		}
		c, err := decodeCatalog(slices.Concat(encodeCatalog(documents)...), count)
		if err != nil {
			t.Fatal(err)
		}
		for i, d := range documents {
			if got := c.At(int32(i)); !reflect.DeepEqual(*got, d) || !slices.Contains(c.Named(d.Name), int32(i)) {
				t.Fatalf("entry %d of %d is %v, want %v", i, count, *got, d)
			}
		}
		if !slices.IsSortedFunc(c.ByName, func(a, b int32) int { return strings.Compare(documents[a].Name, documents[b].Name) }) {
			t.Errorf("%d names are out of order", count)
		}
	}
}

func TestCatalogRefusesAnOrdinalTwice(t *testing.T) {
	runs := encodeCatalog([]Document{{Name: "a"}, {Name: "b"}, {Name: "c"}})
	for _, ordinals := range []wire.Writer{{0, 2, 0}, {1, 0, 2}, {0, 0, 3}, {0, 0}} {
		if _, err := decodeCatalog(slices.Concat(append(runs[:4], ordinals)...), 3); err == nil {
			t.Errorf("the ordinals %v were taken", ordinals)
		}
	}
}
