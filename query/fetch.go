package query

import (
	"iter"
	"math"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

type textMemo struct {
	path, text   structure.PathID
	filled, sole bool
}

// textPath returns the one path that has the string values of p: p itself or
// its soleText.
func (e *fast) textPath(p structure.PathID) (text structure.PathID, ok bool) {
	memo := &e.texts[uint(p)%uint(len(e.texts))]
	if !memo.filled || memo.path != p {
		*memo = textMemo{path: p, text: p, filled: true, sole: true}
		if e.path(p).Kind.HasStructure() {
			memo.text, memo.sole = soleText(e.summary, p)
		}
	}
	return memo.text, memo.sole
}

// soleValue returns the string value of n, given its textPath.
func (e *fast) soleValue(n structure.Node, text structure.PathID) (s string) {
	if text == n.Path {
		s = e.src.Value(n)
	} else {
		s = textOf(e.src, e.summary, n, text)
	}
	e.spend(len(s) / bytesPerUnit)
	return s
}

func (e *fast) stringOf(n structure.Node) string { return e.startOf(n, math.MaxInt) }

// startOf returns the string value of n, or a start of it that is longer than size bytes.
func (e *fast) startOf(n structure.Node, size int) string {
	if text, ok := e.textPath(n.Path); ok {
		return e.soleValue(n, text)
	}
	e.text = e.text[:0]
	e.pour(n, func(piece string) bool {
		e.text = append(e.text, piece...)
		return len(e.text) <= size
	})
	return string(e.text)
}

// numberOf spares packed numbers the way through a string.
func (e *fast) numberOf(n structure.Node) float64 {
	text, ok := e.textPath(n.Path)
	if !ok {
		return e.numeralOf(n)
	}
	if text != n.Path && (text == noPath || !e.summary.OnePerParent(text)) {
		return column.ParseNumber(e.soleValue(n, text))
	}
	e.spend(1)
	values, first := e.src.Chunk(structure.Node{Path: text, Ordinal: n.Ordinal})
	return values.Number(int(n.Ordinal - first))
}

// A chunkPart is the members of a run that lie in one chunk.
type chunkPart struct {
	run
	values *column.Values
	first  int32
}

func (e *fast) chunksOf(r run) iter.Seq[chunkPart] {
	return func(yield func(chunkPart) bool) {
		for i, end := 0, 0; i < r.len(); i = end {
			values, first := e.src.Chunk(r.node(i))
			end = r.rank(first+int32(values.Len()), i)
			e.spend(end - i)
			if !yield(chunkPart{r.slice(i, end), values, first}) {
				return
			}
		}
	}
}
