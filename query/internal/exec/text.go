package exec

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/scan"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// substringOp evaluates contains(), starts-with() and ends-with().
type substringOp struct{ *Engine }

// keep searches the columns. The functions look
// at the first node only, so where there may be more, a match has to be confirmed.
func (e substringOp) keep(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	if !t.IsSubstringTest() {
		return e.filterEach(t, ctx)
	}
	test := scan.ValueTest{Test: column.Test{Op: substringTest(t), Text: e.valueOf(t.Args[1]).String()}}
	if test.Text == "" {
		return ctx
	}
	found := e.havingValue(t.Args[0], ctx, test)
	sure := found.Only(func(p structure.PathID) bool { return e.Paths.AtMostOne(t.Args[0].Steps, p) })
	return nodeset.Union(sure, e.filterEach(t, found.Without(sure)))
}

func (e substringOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	if streams(t.Args[0], ctx) {
		return e.testText(substringTest(t), t.Args[0], t.Args[1], ctx)
	}
	return callOp(e).value(t, ctx)
}

func (e substringOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.arguments(t, ctx)
}

func substringTest(t *ir.Expr) column.Op {
	switch t.Function {
	case syntax.FnStartsWith:
		return column.HasPrefix
	case syntax.FnEndsWith:
		return column.HasSuffix
	}
	return column.Contains
}

// lengthOp evaluates string-length().
type lengthOp struct{ *Engine }

func (e lengthOp) value(t *ir.Expr, ctx nodeset.Set) Scalar {
	if streams(t.Args[0], ctx) {
		return e.length(t.Args[0], ctx, math.Inf(1))
	}
	return callOp(e).value(t, ctx)
}

func (e lengthOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	return a.arguments(t, ctx)
}

// length is string-length(), which may stop counting once it is past enough.
func (e lengthOp) length(t *ir.Expr, ctx nodeset.Set, enough float64) Scalar {
	length := 0
	feed := e.feed(t, ctx, func(piece string) bool {
		length += utf8.RuneCountInString(piece)
		return float64(length) <= enough
	})
	return func(f xdm.Focus) xdm.Value {
		length = 0
		feed(f)
		return xdm.Number(float64(length))
	}
}

// editsPieces reports whether t can edit its first argument a piece at a time.
func editsPieces(t *ir.Expr) bool {
	return t.Op == ir.OpCall && (t.Function == syntax.FnNormalizeSpace ||
		t.Row().Has(fn.Piecewise) && !slices.ContainsFunc(t.Args[1:], func(arg *ir.Expr) bool { return arg.Op != ir.OpConstant }))
}

// The string value of an element may be most of a gigabyte. What is here takes
// it piece by piece, and stops when the answer is known.

// source returns the node-set whose string value, edited piece by piece, is that of t.
func source(t *ir.Expr) *ir.Expr {
	for editsPieces(t) {
		t = t.Args[0]
	}
	if t.Type != xdm.NodeSetType || t.Irregular() {
		return nil
	}
	return t
}

// streams reports whether t can be fed to a sink, and is not better worked out
// once for many nodes of ctx.
func streams(t *ir.Expr, ctx nodeset.Set) bool {
	nodes := source(t)
	return nodes != nil &&
		(nodes.Needs&ir.NeedsNode != 0 || ctx.IsDocuments() && (nodes.Needs == ir.NeedsDocument || ctx.IsSingle()))
}

// feed prepares t, which streams, to give its value to a sink.
func (e *Engine) feed(t *ir.Expr, ctx nodeset.Set, take xdm.Sink) func(xdm.Focus) {
	switch {
	case t.Type == xdm.NodeSetType:
		first := e.first(t, ctx)
		return func(f xdm.Focus) {
			if l := first(f.Node.Node); l.Len() > 0 {
				e.StreamText(l.At(0), take)
			}
		}
	case t.Function == syntax.FnNormalizeSpace:
		var state fn.Normalizer
		feed := e.feed(t.Args[0], ctx, func(piece string) bool {
			return e.Reference.Env.InPieces(piece, func(piece string) bool { return state.Add(piece, take) })
		})
		return func(f xdm.Focus) {
			state = fn.Normalizer{}
			feed(f)
		}
	}
	args := make([]xdm.Value, len(t.Args))
	for i, arg := range t.Args {
		args[i] = arg.Value
	}
	return e.feed(t.Args[0], ctx, func(piece string) bool {
		args[0] = xdm.String(piece)
		return take(e.Reference.Env.Apply(t.Scalar(), args).String())
	})
}

// testText applies a test of strings to t, which streams, and to another expression.
func (e *Engine) testText(op column.Op, t, other *ir.Expr, ctx nodeset.Set) Scalar {
	m := scan.NewPieceMatcher(op)
	feed, text := e.feed(t, ctx, m.Add), e.Scalar(other, ctx)
	return func(f xdm.Focus) xdm.Value {
		sought := text(f).String()
		m.Reset(sought)
		e.Spend(len(sought) / xdm.BytesPerUnit)
		feed(f)
		return xdm.Boolean(m.Holds())
	}
}

// substringOfStart is substring() with constant bounds, which reads no further than those.
func (e callOp) substringOfStart(t *ir.Expr, ctx nodeset.Set) Scalar {
	args := []xdm.Value{{}, t.Args[1].Value, t.Args[2].Value}
	enough := (args[1].Number() + args[2].Number() + 2) * utf8.UTFMax // bytes, however the bounds are rounded
	var start []byte
	feed := e.feed(t.Args[0], ctx, func(piece string) bool {
		start = append(start, piece...)
		return !(float64(len(start)) >= enough)
	})
	return func(f xdm.Focus) xdm.Value {
		start = start[:0]
		feed(f)
		args[0] = xdm.String(string(start))
		return e.Reference.Env.Apply(t.Scalar(), args)
	}
}
