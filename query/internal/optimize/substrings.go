package optimize

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// addSubstringTests puts a search of the columns before a condition that has to be
// tried node by node, where that implies one: matches(a, 'x+yz') can hold only
// if contains(a, 'yz'), and normalize-space(a) = 'to be' only if contains(a, 'to').
func addSubstringTests(t *ir.Expr) *ir.Expr {
	for i := range t.Steps {
		if s := &t.Steps[i]; s.Filter != nil && !s.Filter.Fallible {
			s.Filter = guarded(s.Filter, s.Test.AnyElement())
		}
	}
	return t
}

const (
	// Shorter strings occur too often to rule much out.
	minImplied = 2
	// Each is a pass over the text, and later ones find little left to rule out.
	maxImplied = 2
)

// guarded adds the searches to a condition. nested says that it is tried on elements of any name.
func guarded(t *ir.Expr, nested bool) *ir.Expr {
	if t.Op == ir.OpAnd || t.Op == ir.OpOr || t.Op == ir.OpNot {
		for i, arg := range t.Args {
			t.Args[i] = guarded(arg, nested)
		}
		if t.Op == ir.OpAnd {
			return ir.And(t.Args...)
		}
		return t
	}
	if t.IsSubstringTest() || len(t.Args) < 2 || t.Args[0].Type == xdm.NodeSetType && t.Op != ir.OpCall {
		return t // it goes to the columns as it is
	}
	path, parts := within(t.Args[0], required(t))
	// Such elements hold all the text between them, and here the start of each would decide.
	if path == nil || nested && path.Op == ir.OpContext && (t.Op == ir.OpCompare || t.Calls(syntax.FnStartsWith)) {
		return t
	}
	parts = slices.DeleteFunc(parts, func(part fn.Literal) bool { return len(part.Text) < minImplied })
	slices.SortStableFunc(parts, func(a, b fn.Literal) int { return len(b.Text) - len(a.Text) })
	parts = slices.Compact(parts)
	var tests []*ir.Expr
	for _, part := range parts[:min(len(parts), maxImplied)] {
		function := syntax.FnContains
		if part.AtStart {
			function = syntax.FnStartsWith
		}
		tests = append(tests, ir.Call(function, ir.Path(ir.Context(), path.Steps...), ir.Constant(xdm.String(part.Text))))
	}
	return ir.And(append(tests, t)...)
}

// required returns strings that the first argument of t has if t is true.
func required(t *ir.Expr) []fn.Literal {
	if slices.ContainsFunc(t.Args[1:], func(arg *ir.Expr) bool { return arg.Op != ir.OpConstant || arg.Type != xdm.StringType }) {
		return nil
	}
	switch text := t.Args[1].Value.String(); {
	case t.Calls(syntax.FnMatches) && len(t.Args) == 2:
		return fn.RequiredLiterals(text, "")
	case t.Calls(syntax.FnMatches):
		return fn.RequiredLiterals(text, t.Args[2].Value.String())
	case t.Calls(syntax.FnContains), t.Calls(syntax.FnStartsWith), t.Calls(syntax.FnEndsWith),
		t.Op == ir.OpCompare && t.Ops[0] == xdm.Equal && t.Args[0].Type == xdm.StringType:
		return []fn.Literal{{Text: text}}
	}
	return nil
}

// within returns the plain path that t is made from, or nil, and the strings that
// its value has if that of t has the given ones.
func within(t *ir.Expr, parts []fn.Literal) (*ir.Expr, []fn.Literal) {
	switch {
	case len(parts) == 0:
	case t.Plain():
		return t, parts
	case t.Calls(syntax.FnString):
		return within(t.Args[0], parts)
	case t.Calls(syntax.FnNormalizeSpace):
		return within(t.Args[0], splitAt(parts, xdm.IsSpace))
	case t.Calls(syntax.FnConcat):
		// What has no character of the constants lies wholly in the one other argument.
		var padding string
		var others []*ir.Expr
		for _, arg := range t.Args {
			if arg.Op == ir.OpConstant {
				padding += arg.Value.String()
			} else {
				others = append(others, arg)
			}
		}
		if len(others) == 1 && utf8.ValidString(padding) {
			return within(others[0], splitAt(parts, func(r rune) bool { return strings.ContainsRune(padding, r) }))
		}
	}
	return nil, nil
}

func splitAt(parts []fn.Literal, separates func(rune) bool) (words []fn.Literal) {
	for _, part := range parts {
		if !utf8.ValidString(part.Text) {
			continue // it may match half of a character
		}
		for word := range strings.FieldsFuncSeq(part.Text, separates) {
			words = append(words, fn.Literal{Text: word})
		}
	}
	return words
}
