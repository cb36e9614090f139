// Package xqlower turns XQuery's syntax tree into a plan. It resolves every name, and
// raises the static errors.
package xqlower

import (
	"maps"
	"slices"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/picture"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqsyntax"
)

// Options says what the names mean that a query does not declare.
type Options struct {
	Namespaces map[string]string
	Variables  map[string]xdm.Item
	// Loose takes an unbound variable for an unknown untyped value.
	Loose bool
}

// A key is an expanded name, and for a function its arity.
type key struct {
	uri, local string
	arity      int
}

type local struct {
	key
	*ir.Var
}

type lowerer struct {
	Options
	text              string
	functionNamespace string
	prolog            fn.Prolog
	functions         map[key]*ir.UserFunction
	globals           map[key]*ir.Global

	scope
}

// A scope is what changes on the way down the tree.
type scope struct {
	locals   []local
	focus    *ir.Loop // nil within a function
	prefixes ir.Prefixes
	declared []xdm.Binding // by direct elements
	catching bool
}

func (l *lowerer) restore(s scope) { l.scope = s }

func fail(at interface{ Offset() int }, code, format string, args ...any) {
	err := xdm.Errorf(code, format, args...)
	err.Offset = at.Offset()
	panic(err)
}

// Lower returns the plan of a query, which was parsed from text.
func Lower(text string, m *xqsyntax.Module, o Options) (plan *ir.Module, err *xdm.Error) {
	l := &lowerer{
		Options: o, text: text, functionNamespace: xdm.FunctionNamespace,
		functions: map[key]*ir.UserFunction{}, globals: map[key]*ir.Global{},
	}
	err = xdm.Try(func() { plan = l.module(m) })
	return plan, err
}

func (l *lowerer) module(m *xqsyntax.Module) *ir.Module {
	l.declareNamespaces(m)
	l.declareFormats(m)
	plan := &ir.Module{Context: &ir.Var{Name: ".", Type: xdm.SequenceType{Item: xdm.XSItem}}}
	for _, d := range m.Functions {
		plan.Functions = append(plan.Functions, l.declareFunction(d))
	}
	for _, d := range m.Variables {
		k, g := l.variableKey(d.Name), &ir.Global{Name: "$" + d.Name.String()}
		if l.globals[k] != nil {
			fail(d.Name, "XQST0049", "the prolog declares %s twice", g.Name)
		}
		l.globals[k], plan.Globals = g, append(plan.Globals, g)
	}
	for i, d := range m.Functions {
		l.functionBody(d, plan.Functions[i])
	}
	l.focus = &ir.Loop{Item: plan.Context}
	l.focus.Position, l.focus.Size = only, only
	for i, d := range m.Variables {
		k := l.variableKey(d.Name)
		delete(l.globals, k) // it is in scope everywhere but in its own value
		plan.Globals[i].Value = l.global(d)
		l.globals[k] = plan.Globals[i]
	}
	plan.Body = l.expr(m.Body)
	return plan
}

// only stands for the position and size of the query's own context item.
var only = new(ir.Var)

const (
	instanceNamespace = "http://www.w3.org/2001/XMLSchema-instance"
	localNamespace    = "http://www.w3.org/2005/xquery-local-functions"
)

func (l *lowerer) declareNamespaces(m *xqsyntax.Module) {
	l.prefixes = ir.Prefixes{"xs": xdm.SchemaNamespace, "xsi": instanceNamespace, "fn": xdm.FunctionNamespace, "local": localNamespace}
	maps.Copy(l.prefixes, l.Namespaces)
	l.prefixes["xml"], l.prefixes[""] = xdm.XMLNamespace, ""
	for i, d := range m.Namespaces {
		if checkBinding(d); d.Prefix == "xml" {
			fail(d, "XQST0070", "the prefix xml cannot be declared")
		}
		if slices.ContainsFunc(m.Namespaces[:i], func(other xqsyntax.NamespaceDecl) bool { return other.Prefix == d.Prefix }) {
			fail(d, "XQST0033", "the prolog declares the prefix %s twice", d.Prefix)
		}
		l.prefixes[d.Prefix] = d.URI
	}
	if m.ElementNamespace != nil {
		checkBinding(xqsyntax.NamespaceDecl{URI: *m.ElementNamespace})
		l.prefixes[""] = *m.ElementNamespace
	}
	if m.FunctionNamespace != nil {
		checkBinding(xqsyntax.NamespaceDecl{URI: *m.FunctionNamespace})
		l.functionNamespace = *m.FunctionNamespace
	}
}

func (l *lowerer) declareFormats(m *xqsyntax.Module) {
	l.prolog = fn.Prolog{BaseURI: m.BaseURI, DecimalFormats: map[string]*picture.DecimalFormat{}}
	for _, d := range m.DecimalFormats {
		name := d.Name.String()
		if l.prolog.DecimalFormats[name] != nil {
			fail(d.Name, "XQST0111", "the prolog declares this decimal format twice")
		}
		if err := xdm.Try(func() { l.prolog.DecimalFormats[name] = picture.NewDecimalFormat(d.Properties) }); err != nil {
			fail(d.Name, err.Code, "%s", err.Message)
		}
	}
}

func (l *lowerer) declareFunction(d *xqsyntax.FunctionDecl) *ir.UserFunction {
	k := key{l.functionName(d.Name).URI, d.Name.Local, len(d.Params)}
	switch k.uri {
	case "":
		fail(d.Name, "XQST0060", "a function must be in a namespace, as local:%s is", k.local)
	case xdm.XMLNamespace, xdm.SchemaNamespace, instanceNamespace, xdm.FunctionNamespace, xdm.MathNamespace:
		fail(d.Name, "XQST0045", "the namespace of %s is reserved; name the function local:%s", d.Name, k.local)
	}
	if l.functions[k] != nil {
		fail(d.Name, "XQST0034", "the prolog declares %s() twice", d.Name)
	}
	f := &ir.UserFunction{Name: d.Name.String(), Result: l.sequenceType(d.Result)}
	for i, p := range d.Params {
		if slices.ContainsFunc(d.Params[:i], func(q xqsyntax.Binding) bool { return l.variableKey(q.Name) == l.variableKey(p.Name) }) {
			fail(p.Name, "XQST0039", "%s() has two parameters named $%s", d.Name, p.Name)
		}
		f.Params = append(f.Params, &ir.Var{Name: "$" + p.Name.String(), Type: l.sequenceType(p.Type)})
	}
	l.functions[k] = f
	return f
}

func (l *lowerer) functionBody(d *xqsyntax.FunctionDecl, f *ir.UserFunction) {
	defer l.restore(l.scope)
	for i, p := range d.Params {
		l.locals = append(l.locals, local{l.variableKey(p.Name), f.Params[i]})
	}
	f.Body = convert(l.expr(d.Body), f.Result, "the result of "+f.Name+"()")
}

func convert(x *ir.Expr, t xdm.SequenceType, what string) *ir.Expr {
	if t == ir.AnySequence {
		return x
	}
	return ir.Node(ir.OpConvert, x.Offset, &ir.TypeCheck{SequenceType: t, What: what}, x)
}

func (l *lowerer) global(d *xqsyntax.VariableDecl) *ir.Expr {
	var value *ir.Expr
	if d.Value != nil {
		value = l.assert(l.expr(d.Value), d.Binding)
	}
	if !d.External {
		return value
	}
	if _, bound := l.Variables[d.Name.String()]; !bound && value != nil {
		return value
	}
	if x := l.external(d.Name); x != nil {
		return convert(x, l.sequenceType(d.Type), "$"+d.Name.String())
	}
	return ir.Node(ir.OpFail, d.Name.Offset(), &ir.Failure{Code: "XPDY0002", Message: "variable $" + d.Name.String() + " is not bound"})
}

// external returns nil for a variable that the caller of the query has not bound.
func (l *lowerer) external(n xqsyntax.Name) *ir.Expr {
	value, ok := l.Variables[n.String()]
	if !ok && !l.Loose {
		return nil
	}
	x := ir.Node(ir.OpExternal, n.Offset(), ir.Literal{Item: value})
	x.Name = n.String()
	return x
}

// assert checks the value of a variable against its declared type, if it has one.
func (l *lowerer) assert(x *ir.Expr, b xqsyntax.Binding) *ir.Expr {
	if b.Type == nil {
		return x
	}
	return ir.Node(ir.OpAssert, b.Name.Offset(), &ir.TypeCheck{SequenceType: l.sequenceType(b.Type), Code: "XPTY0004", What: "$" + b.Name.String()}, x)
}
