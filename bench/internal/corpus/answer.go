package corpus

import (
	"fmt"
	"hash/fnv"
	"io"
	"strconv"
)

// An Answer sums up the results of a query, so that engines can be compared.
type Answer struct {
	Items int
	// Digest is the sum of the FNV-1a hashes of the items' string values. A sum
	// is the same in whatever order an engine keeps the documents.
	Digest uint64
	// Sequence folds the same hashes so that their order counts.
	Sequence uint64
}

// Add counts an item with the given string value.
func (a *Answer) Add(value string) {
	h := fnv.New64a()
	_, _ = io.WriteString(h, value) // a hash never fails
	a.Items, a.Digest, a.Sequence = a.Items+1, a.Digest+h.Sum64(), a.Sequence*31+h.Sum64()
}

// CheckTotal returns an error unless total is the listed number of nodes, or the
// listed number, which for a collection is the sum over its documents.
func (q Query) CheckTotal(total float64) error {
	want := float64(q.Nodes)
	if q.Number != nil {
		want = *q.Number
	}
	if total != want {
		return fmt.Errorf("%s gives %v in place of %v", q.XPath, total, want)
	}
	return nil
}

// Check returns an error unless a is the listed result.
func (q Query) Check(a Answer) error {
	var want Answer
	if q.Items != nil {
		for _, item := range q.Items {
			want.Add(item)
		}
		if a != want {
			return fmt.Errorf("%s gives %d items that are not the %d listed", q.XPath, a.Items, want.Items)
		}
		return nil
	}
	if q.Number == nil {
		if a.Items != q.Nodes {
			return fmt.Errorf("%s gives %d nodes in place of %d", q.XPath, a.Items, q.Nodes)
		}
		return nil
	}
	if want.Add(strconv.FormatFloat(*q.Number, 'f', -1, 64)); a != want {
		return fmt.Errorf("%s does not give %v", q.XPath, *q.Number)
	}
	return nil
}
