package xmltest

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestDocumentDependsOnlyOnTheSeed(t *testing.T) {
	const seeds = 200
	distinct := map[string]bool{}
	for seed := range uint64(seeds) {
		doc := Document(rand.New(rand.NewPCG(seed, 0)))
		if again := Document(rand.New(rand.NewPCG(seed, 0))); !bytes.Equal(doc, again) {
			t.Fatalf("seed %d gave two documents:\n%q\n%q", seed, doc, again)
		}
		distinct[string(doc)] = true
	}
	if len(distinct) != seeds {
		t.Errorf("%d seeds gave %d distinct documents", seeds, len(distinct))
	}
}
