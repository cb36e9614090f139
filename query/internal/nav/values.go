package nav

import (
	"bytes"
	"iter"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

type textMemo struct {
	path, text   structure.PathID
	filled, sole bool
}

// TextPath returns the one path that has the string values of p: p itself or
// its SoleText.
func (e *Navigator) TextPath(p structure.PathID) (text structure.PathID, ok bool) {
	memo := &e.texts[uint(p)%uint(len(e.texts))]
	if !memo.filled || memo.path != p {
		*memo = textMemo{path: p, text: p, filled: true, sole: true}
		if e.Path(p).Kind.HasStructure() {
			memo.text, memo.sole = e.Summary.SoleText(p)
		}
	}
	return memo.text, memo.sole
}

// soleValue returns the string value of n, given its TextPath.
func (e *Navigator) soleValue(n structure.Node, text structure.PathID) (s string) {
	if text == n.Path {
		s = e.Src.Value(n)
	} else {
		s = xdm.TextOf(e.Src, e.Summary, n, text)
	}
	e.Spend(len(s) / xdm.BytesPerUnit)
	return s
}

// StringOf returns the string value of n.
func (e *Navigator) StringOf(n structure.Node) string { return e.StartOf(n, math.MaxInt) }

// StartOf returns the string value of n, or a start of it that is longer than size bytes.
func (e *Navigator) StartOf(n structure.Node, size int) string {
	if text, ok := e.TextPath(n.Path); ok {
		return e.soleValue(n, text)
	}
	e.text = e.text[:0]
	e.StreamText(n, func(piece string) bool {
		e.text = append(e.text, piece...)
		return len(e.text) <= size
	})
	return string(e.text)
}

// NumberOf spares packed numbers the way through a string.
func (e *Navigator) NumberOf(n structure.Node) float64 {
	text, ok := e.TextPath(n.Path)
	if !ok {
		return e.NumeralOf(n)
	}
	if text != n.Path && (text == xdm.NoPath || !e.Summary.OnePerParent(text)) {
		return column.ParseNumber(e.soleValue(n, text))
	}
	e.Spend(1)
	values, first := e.Src.Chunk(structure.Node{Path: text, Ordinal: n.Ordinal})
	return values.Number(int(n.Ordinal - first))
}

// A chunkPart is the members of a run that lie in one chunk.
type chunkPart struct {
	nodeset.Run
	Values *column.Values
	First  int32
}

// ChunksOf yields the members of r, a run of values, chunk by chunk.
func (e *Navigator) ChunksOf(r nodeset.Run) iter.Seq[chunkPart] {
	return func(yield func(chunkPart) bool) {
		for i, end := 0, 0; i < r.Len(); i = end {
			values, first := e.Src.Chunk(r.Node(i))
			end = r.Rank(first+int32(values.Len()), i)
			e.Spend(end - i)
			if !yield(chunkPart{r.Slice(i, end), values, first}) {
				return
			}
		}
	}
}

// StreamText gives take the string value of n in pieces, while it wants more.
func (e *Navigator) StreamText(n structure.Node, take xdm.Sink) {
	if text, ok := e.TextPath(n.Path); ok {
		take(e.soleValue(n, text))
		return
	}
	xdm.EachPiece(e.Src, e.Summary, n, func(piece string) bool {
		e.Spend(len(piece) / xdm.BytesPerUnit)
		return take(piece)
	})
}

// NumeralOf is number() of an element with mixed content. It gives up when the
// text so far cannot be the start of a number.
func (e *Navigator) NumeralOf(n structure.Node) float64 {
	const longestBareStart = len("-.")
	e.text = e.text[:0]
	checked := 0
	e.StreamText(n, func(piece string) bool {
		if e.text = append(e.text, piece...); len(e.text) <= 2*checked {
			return true
		}
		checked = len(e.text)
		start := bytes.TrimFunc(e.text, xdm.IsSpace)
		return len(start) <= longestBareStart || !math.IsNaN(column.ParseNumber(string(start)))
	})
	return column.ParseNumber(string(e.text))
}

// ValuesOf returns the nodes that hold the string values of r: r itself, or
// the text of elements that have at most one.
func (e *Navigator) ValuesOf(r nodeset.Run) (values nodeset.Run, ok bool) {
	text, ok := e.TextPath(r.Path)
	switch {
	case !ok || text == xdm.NoPath:
		return nodeset.Run{Path: xdm.NoPath}, ok
	case text == r.Path:
		return r, true
	}
	return e.down(r, text), true
}

// Sparseness is how many values a column scan covers in the time of one look-up.
const Sparseness = 8

// EachNumber visits the numeric values of r in order.
func (e *Navigator) EachNumber(r nodeset.Run, visit func(float64)) {
	values, ok := e.ValuesOf(r)
	if !ok || values.Len() < r.Len() {
		for i := range r.Len() {
			visit(e.NumberOf(r.Node(i)))
		}
		return
	}
	var numbers []float64 // of a dictionary's entries
	for part := range e.ChunksOf(values) {
		entries, codes, ok := part.Values.Dictionary()
		if !ok || entries.Len() > part.Len()/2 {
			for i := range part.Len() {
				visit(part.Values.Number(int(part.At(i) - part.First)))
			}
			continue
		}
		numbers = slices.Grow(numbers[:0], entries.Len())
		for i := range entries.Len() {
			numbers = append(numbers, entries.Number(i))
		}
		for i := range part.Len() {
			visit(numbers[codes[part.At(i)-part.First]])
		}
	}
}
