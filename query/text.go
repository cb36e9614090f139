package query

import (
	"bytes"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// The string value of an element may be most of a gigabyte. What is here takes
// it piece by piece, and stops when the answer is known.

// A sink takes the pieces of a string, and returns false once it has enough.
type sink func(piece string) (more bool)

func (e *fast) pour(n structure.Node, take sink) {
	if text, ok := e.textPath(n.Path); ok {
		take(e.soleValue(n, text))
		return
	}
	eachPiece(e.src, e.summary, n, func(piece string) bool {
		e.spend(len(piece) / bytesPerUnit)
		return take(piece)
	})
}

// source returns the node-set whose string value, edited piece by piece, is that of t.
func (t *term) source() *term {
	for t.editsPieces() {
		t = t.args[0]
	}
	if t.kind != NodeSetType {
		return nil
	}
	return t
}

func (t *term) editsPieces() bool {
	return t.calls(syntax.FnString) || t.calls(syntax.FnNormalizeSpace) ||
		t.calls(syntax.FnLowerCase) || t.calls(syntax.FnUpperCase) ||
		t.calls(syntax.FnTranslate) && t.args[1].needs == 0 && t.args[2].needs == 0
}

// pours reports whether t can be fed to a sink, and is not better worked out
// once for many nodes of ctx.
func (t *term) pours(ctx set) bool {
	source := t.source()
	return source != nil &&
		(source.needs&needsNode != 0 || ctx.isDocuments() && (source.needs == needsDocument || ctx.isSingle()))
}

// feed prepares t, which pours, to give its value to a sink.
func (e *fast) feed(t *term, ctx set, take sink) func(focus) {
	switch {
	case t.kind == NodeSetType:
		first := e.first(t, ctx)
		return func(f focus) {
			if l := first(f.node.Node); l.len() > 0 {
				e.pour(l.at(0), take)
			}
		}
	case t.function == syntax.FnNormalizeSpace:
		var state normalizer
		feed := e.feed(t.args[0], ctx, func(piece string) bool {
			return e.inPieces(piece, func(piece string) bool { return state.add(piece, take) })
		})
		return func(f focus) {
			state = normalizer{}
			feed(f)
		}
	}
	args := make([]Value, len(t.args))
	for i, arg := range t.args {
		args[i] = arg.value
	}
	return e.feed(t.args[0], ctx, func(piece string) bool {
		args[0] = String(piece)
		return take(e.apply(t.function, args).text)
	})
}

// length is string-length(), which may stop counting once it is past enough.
func (e *fast) length(t *term, ctx set, enough float64) scalar {
	length := 0
	feed := e.feed(t, ctx, func(piece string) bool {
		length += utf8.RuneCountInString(piece)
		return float64(length) <= enough
	})
	return func(f focus) Value {
		length = 0
		feed(f)
		return Number(float64(length))
	}
}

// testText applies a test of strings to t, which pours, and to another term.
func (e *fast) testText(op column.Op, t, other *term, ctx set) scalar {
	m := &matcher{op: op}
	feed, text := e.feed(t, ctx, m.add), e.scalar(other, ctx)
	return func(f focus) Value {
		m.sought, m.kept = append(m.sought[:0], text(f).String()...), m.kept[:0]
		e.spend(len(m.sought) / bytesPerUnit)
		feed(f)
		return Boolean(m.holds())
	}
}

var substringOps = map[syntax.Function]column.Op{
	syntax.FnContains: column.Contains, syntax.FnStartsWith: column.HasPrefix, syntax.FnEndsWith: column.HasSuffix,
}

// A matcher applies a test of strings to one that comes in pieces, keeping
// only the part that can still matter.
type matcher struct {
	op           column.Op
	sought, kept []byte
}

func (m *matcher) add(piece string) (more bool) {
	size := len(m.sought)
	if m.op <= column.HasPrefix {
		m.kept = append(m.kept, piece[:min(len(piece), size+1-len(m.kept))]...)
		return len(m.kept) <= size
	}
	if m.kept = append(m.kept, piece...); len(m.kept) <= 4*size {
		return true
	}
	if m.op == column.Contains && m.holds() {
		return false
	}
	m.kept = slices.Delete(m.kept, 0, len(m.kept)-size)
	return true
}

func (m *matcher) holds() bool {
	switch m.op {
	case column.HasPrefix:
		return bytes.HasPrefix(m.kept, m.sought)
	case column.HasSuffix:
		return bytes.HasSuffix(m.kept, m.sought)
	case column.Contains:
		return bytes.Contains(m.kept, m.sought)
	}
	return bytes.Equal(m.kept, m.sought) == (m.op == column.Equal)
}

// numeralOf is number() of an element with mixed content. It gives up when the
// text so far cannot be the start of a number.
func (e *fast) numeralOf(n structure.Node) float64 {
	const longestBareStart = len("-.")
	e.text = e.text[:0]
	checked := 0
	e.pour(n, func(piece string) bool {
		if e.text = append(e.text, piece...); len(e.text) <= 2*checked {
			return true
		}
		checked = len(e.text)
		start := bytes.TrimFunc(e.text, isSpace)
		return len(start) <= longestBareStart || !math.IsNaN(column.ParseNumber(string(start)))
	})
	return column.ParseNumber(string(e.text))
}
