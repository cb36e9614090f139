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

func (e *fast) stringOf(n structure.Node) string {
	var s string
	switch text, ok := e.textPath(n.Path); {
	case !ok:
		e.text = appendText(e.text[:0], e.src, e.summary, n, math.MaxInt)
		s = string(e.text)
		e.spend(len(s))
	case text == n.Path:
		s = e.src.Value(n)
	default:
		s = textOf(e.src, e.summary, n, text)
	}
	e.spend(len(s) / bytesPerUnit)
	return s
}

// numberOf spares packed numbers the way through a string.
func (e *fast) numberOf(n structure.Node) float64 {
	text, ok := e.textPath(n.Path)
	if !ok || text != n.Path && (text == noPath || !e.summary.OnePerParent(text)) {
		return column.ParseNumber(e.stringOf(n))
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
