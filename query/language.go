package query

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqlower"
	"github.com/xcask/xcask/query/internal/xqopt"
	"github.com/xcask/xcask/query/internal/xqsyntax"
	"github.com/xcask/xcask/query/syntax"
)

// A Language says how an expression is read.
type Language uint8

// The languages.
const (
	XPath1 Language = iota
	XQuery
	// Auto is XPath 1.0 for what that takes, and XQuery for the rest.
	Auto
)

var languageNames = [...]string{XPath1: "xpath1", XQuery: "xquery", Auto: "auto"}

// String returns the language's name.
func (l Language) String() string { return languageNames[l] }

// LanguageNamed is the inverse of String. No name stands for Auto.
func LanguageNamed(name string) (l Language, known bool) {
	if i := slices.Index(languageNames[:], name); i >= 0 {
		return Language(i), true
	}
	return Auto, name == ""
}

// Language returns XPath1 or XQuery. A program in XQuery runs in a [Session].
func (p *Program) Language() Language {
	if p.module != nil {
		return XQuery
	}
	return XPath1
}

// UsesDoc reports whether the query calls doc(), which reaches beyond the selected documents.
func (p *Program) UsesDoc() bool { return p.usesDoc }

// compileAuto gives, if neither language takes an expression, the error of the one that got further.
func compileAuto(expr string, o Options) (*Program, error) {
	p, err := compileXPath(expr, o)
	first, ok := errors.AsType[*syntax.Error](err)
	if !ok {
		return p, err
	}
	p, second, sure := compileXQuery(expr, o)
	switch {
	case second == nil:
		return p, nil
	case second.Offset > first.Offset || sure && (second.Offset != first.Offset || saysMore(second)):
		return nil, second
	}
	return nil, first
}

// saysMore reports whether an error of XQuery is about something that XPath 1.0 does not know.
func saysMore(e *syntax.Error) bool {
	switch e.Code {
	case "XPST0008":
		return strings.Contains(e.Msg, "not supported")
	case "XPST0017":
		// The message names the function, and then the one that may be meant.
		head := e.Msg[:max(strings.LastIndex(e.Msg, "()"), 0)]
		name := head[strings.LastIndex(head, " ")+1:]
		inXPath := slices.ContainsFunc(fn.Table, func(f fn.Function) bool { return f.XPath1 != nil && f.Name == name })
		return !inXPath && !strings.HasSuffix(e.Msg, "unknown function "+name+"()")
	}
	return true
}

// compileXQuery also reports whether a text that it refuses is surely meant as XQuery.
func compileXQuery(expr string, o Options) (_ *Program, _ *syntax.Error, sure bool) {
	tree, err := xqsyntax.Parse(expr)
	if e, ok := errors.AsType[*xqsyntax.Error](err); ok {
		return nil, &syntax.Error{Expr: expr, Offset: e.Offset, Code: e.Code, Msg: e.Msg}, e.Refusal
	}
	p := &Program{options: o, simpleOnly: o.Simple, small: xdm.DefaultSmall, source: tree}
	p.query.Text = expr
	var fault *xdm.Error
	if p.module, fault = p.lower(); fault != nil {
		return nil, p.located(fault), true
	}
	p.module.Walk(func(x *ir.Expr) {
		if x.Op == ir.OpExternal && x.Detail.(ir.Literal).IsAbsent() {
			p.unbound = x.Name
		}
		p.usesDoc = p.usesDoc || x.IsBuiltin("doc", "doc-available")
		p.usesCollection = p.usesCollection || x.IsBuiltin("collection", "uri-collection")
	})
	if p.usesContext = p.module.NeedsContext(p.module.Body); !o.Simple {
		xqopt.Optimize(p.module)
	}
	return p, nil, true
}

// lower returns a new plan that has not been optimized.
func (p *Program) lower() (*ir.Module, *xdm.Error) {
	variables := make(map[string]xdm.Item, len(p.options.Variables))
	for name, v := range p.options.Variables {
		variables[name] = atomOf(v)
	}
	o := xqlower.Options{Namespaces: p.options.Namespaces, Variables: variables, Loose: p.options.LooseVariables}
	return xqlower.Lower(p.query.Text, p.source, o)
}

func atomOf(v Value) xdm.Item {
	const exact = 1 << 53
	switch n := v.Number(); {
	case v.Type() == StringType:
		return xdm.NewUntyped(v.String())
	case v.Type() == BooleanType:
		return xdm.NewBoolean(n != 0)
	case n == math.Trunc(n) && math.Abs(n) <= exact:
		return xdm.NewInteger(int64(n))
	default:
		return xdm.NewDouble(n)
	}
}

func (p *Program) located(e *xdm.Error) *syntax.Error {
	return &syntax.Error{Expr: p.query.Text, Offset: max(e.Offset, 0), Code: e.Code, Msg: e.Message}
}
