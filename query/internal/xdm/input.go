package xdm

import (
	"context"

	"github.com/xcask/xcask/codec/structure"
)

// An Input is the documents that one evaluation reads.
type Input struct {
	Watchdog
	Src     Source // nil where only the summary is looked at
	Summary *structure.Summary
	// Docs are the ordinals of the selected documents, in the order of the results.
	Docs []int32
	// Mixed says that nodes of several documents may meet in one list, as with collection().
	Mixed bool
	// Small is how many nodes are not worth setting up a short cut for. The sizes
	// of batches derive from it, so tests lower it to reach them with little data.
	Small int

	places []int32 // index in Docs by document ordinal, built on demand
}

// DefaultSmall is the usual value of [Input.Small].
const DefaultSmall = 32

// NewInput selects some documents of a source.
func NewInput(ctx context.Context, src Source, docs []int32) *Input {
	return &Input{Watchdog: Watchdog{Context: ctx}, Src: src, Summary: src.Summary(), Docs: docs, Small: DefaultSmall}
}

// SummaryInput returns an input without nodes, for work on paths or constants alone.
func SummaryInput(s *structure.Summary) *Input {
	return &Input{Watchdog: Watchdog{Context: context.Background()}, Summary: s, Small: DefaultSmall}
}

// Reorder replaces Docs by the same documents in another order.
func (in *Input) Reorder(docs []int32) { in.Docs, in.places = docs, nil }

// Place returns the index in Docs of a selected document.
func (in *Input) Place(doc int32) int {
	if len(in.Docs) == 1 {
		return 0
	}
	if int(doc) < len(in.Docs) && in.Docs[doc] == doc {
		return int(doc)
	}
	if in.places == nil {
		in.places = make([]int32, in.Summary.Paths[structure.Root].Count)
		for i, ordinal := range in.Docs {
			in.places[ordinal] = int32(i)
		}
	}
	return int(in.places[doc])
}
