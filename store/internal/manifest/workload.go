package manifest

import (
	"fmt"
	"maps"
	"slices"

	"github.com/xcask/xcask/store/internal/wire"
)

// A Query is an entry of the workload.
type Query struct {
	XPath      string
	Weight     float64
	Namespaces map[string]string
	Language   string   // as package store names it; "" for the one that the text suggests
	Noted      float64  // the part of Weight that was counted in memory, and fades
	Samples    []Sample // oldest first
}

// A Sample is the variables of one run of a query.
type Sample []Binding

// A Binding is a variable and its value, spelled as string() would.
type Binding struct {
	Name  string
	Type  Type
	Value string
}

// A Type is that of a variable. The numbers are stored.
type Type uint8

// The types.
const (
	String Type = iota
	Number
	Boolean
)

// Key is the same for queries that differ only in weight and samples.
func (q Query) Key() string {
	return fmt.Sprintf("%q%q%s", q.XPath, q.Namespaces, q.Language) // maps print in the order of their keys
}

func (q *Query) encode(w *wire.Writer) {
	w.String(q.XPath)
	w.Float(q.Weight)
	w.Int(len(q.Namespaces))
	for _, prefix := range slices.Sorted(maps.Keys(q.Namespaces)) {
		w.String(prefix)
		w.String(q.Namespaces[prefix])
	}
	w.String(q.Language)
	w.Float(q.Noted)
	writeList(w, q.Samples, func(s *Sample, w *wire.Writer) {
		writeList(w, *s, func(b *Binding, w *wire.Writer) {
			w.String(b.Name)
			w.Int(int(b.Type))
			w.String(b.Value)
		})
	})
}

func (q *Query) decode(r *wire.Reader, version int) {
	q.XPath, q.Weight = r.Text(), r.Float()
	for range r.Count() {
		if q.Namespaces == nil {
			q.Namespaces = map[string]string{}
		}
		prefix := r.Text()
		q.Namespaces[prefix] = r.Text()
	}
	if version < 2 {
		return
	}
	q.Language, q.Noted = r.Text(), r.Float()
	q.Samples = readList(r, func(s *Sample, r *wire.Reader) {
		*s = readList(r, func(b *Binding, r *wire.Reader) {
			*b = Binding{r.Text(), Type(r.Below(int(Boolean) + 1)), r.Text()}
		})
	})
}
