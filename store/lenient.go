package store

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xcask/xcask/codec/xmltext"
)

// Lenient takes a document that is not well-formed where its meaning is plain:
// control characters, several roots, undeclared prefixes and the other faults that
// docs/xml.md lists. [Store.Get] still gives back its exact bytes. Once a load is
// stored, [Options.Notify] is told of each kind, with its first place and a count.
func Lenient() PutOption { return func(o *putOptions) { o.Lenient = true } }

// A flawTally sums up the flaws of a load, with an entry for each kind.
type flawTally []tallied

type tallied struct {
	xmltext.Flaw
	first     string // of the documents that have it, by name
	documents int
}

func (t *flawTally) add(document string, flaws []xmltext.Flaw) {
	for _, f := range flaws {
		i := slices.IndexFunc(*t, func(kind tallied) bool { return kind.What == f.What })
		if i < 0 {
			*t = append(*t, tallied{f, document, 1})
			continue
		}
		kind := &(*t)[i]
		if document < kind.first {
			kind.first, kind.Line, kind.Column = document, f.Line, f.Column
		}
		kind.Count += f.Count
		kind.documents++
	}
}

func (t *flawTally) warnings() (messages []string) {
	slices.SortFunc(*t, func(a, b tallied) int {
		return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column), cmp.Compare(a.What, b.What))
	})
	for _, kind := range *t {
		count := "1 time"
		if kind.Count > 1 {
			count = fmt.Sprintf("the first of %d", kind.Count)
		}
		if kind.documents > 1 {
			count += fmt.Sprintf(", in %d documents", kind.documents)
		}
		messages = append(messages, fmt.Sprintf("%s:%d:%d: %s (%s)", kind.first, kind.Line, kind.Column, kind.What, count))
	}
	return messages
}
