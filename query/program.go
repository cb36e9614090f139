package query

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/xcask/xcask/query/internal/analyze"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/optimize"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqsyntax"
	"github.com/xcask/xcask/query/syntax"
)

// Options says what the names in an expression mean.
type Options struct {
	Language Language
	// Namespaces binds prefixes, in place of what root elements declare.
	Namespaces map[string]string
	Variables  map[string]Value
	// Simple uses only the simple evaluator.
	Simple bool
	// LooseVariables takes an unbound variable for an unknown string. A program
	// that has one can be analysed, but not run.
	LooseVariables bool
}

// A Program is a compiled query. It is immutable and safe for concurrent use.
type Program struct {
	query   analyze.Query
	options Options
	plan    *ir.Expr

	// An XQuery has these in place of a plan.
	source               *xqsyntax.Module
	module               *ir.Module
	usesContext, usesDoc bool

	usesCollection bool
	simpleOnly     bool
	unbound        string // the name of a variable that has no value
	small          int    // see [xdm.Input]
}

// Compile checks and prepares an expression. Its errors are [*syntax.Error].
func Compile(expr string, o Options) (*Program, error) {
	o.Namespaces, o.Variables = maps.Clone(o.Namespaces), maps.Clone(o.Variables)
	maps.DeleteFunc(o.Variables, func(_ string, v Value) bool { return v.Type() == NodeSetType })
	switch o.Language {
	case XPath1:
		return compileXPath(expr, o)
	case Auto:
		return compileAuto(expr, o)
	}
	p, err, _ := compileXQuery(expr, o)
	if err != nil {
		return nil, err
	}
	return p, nil
}

func compileXPath(expr string, o Options) (*Program, error) {
	o.Language = XPath1
	tree, err := syntax.Parse(expr, func(name string) (Type, bool) {
		if v, ok := o.Variables[name]; ok {
			return v.Type(), true
		}
		return StringType, o.LooseVariables
	})
	if err != nil {
		return nil, err
	}
	p := &Program{options: o, simpleOnly: o.Simple, small: xdm.DefaultSmall}
	p.query = analyze.Query{Text: expr, Tree: tree, Scope: ir.Scope{Namespaces: o.Namespaces, Variables: o.Variables}}
	if err := p.makePlan(); err != nil {
		if fault, ok := errors.AsType[*syntax.Error](err); ok {
			fault.Expr = expr
		}
		return nil, err
	}
	return p, nil
}

func (p *Program) makePlan() (err error) {
	defer xdm.Catch(&err)
	p.plan = optimize.Plan(p.literal())
	ir.Walk(p.plan, func(t *ir.Expr) {
		if p.usesCollection = p.usesCollection || t.Op == ir.OpCollection; t.Op == ir.OpVariable {
			p.unbound = t.Name
		}
	})
	return nil
}

// literal returns a new plan that has not been optimized.
func (p *Program) literal() *ir.Expr {
	plan, err := ir.Lower(p.query.Tree, p.query.Scope)
	if err != nil {
		xdm.Abort(err)
	}
	return plan
}

func (p *Program) newInput(ctx context.Context, src Source, docs []int32) *xdm.Input {
	in := xdm.NewInput(ctx, src, docs)
	in.Mixed, in.Small = p.usesCollection, p.small
	return in
}

// overruled reports whether an error of the engine is for the reference evaluator
// to confirm. The engine may try a pattern on nodes that the query never comes to.
func (p *Program) overruled(ctx context.Context, err error) bool {
	return err != nil && p.plan.Fallible && ctx.Err() == nil
}

// Type returns the type of the result. That of an XQuery counts as NodeSetType.
func (p *Program) Type() Type {
	if p.module != nil {
		return NodeSetType
	}
	return p.plan.Type
}

// UsesCollection reports whether the query calls collection().
func (p *Program) UsesCollection() bool { return p.usesCollection }

// UsesContext reports whether the result depends on the context node. A query
// that uses collection() and not the context runs once for all documents.
func (p *Program) UsesContext() bool {
	if p.module != nil {
		return p.usesContext
	}
	return !p.plan.Needs.Only(ir.NeedsGlobal)
}

func (p *Program) runsOnce() bool { return p.usesCollection && !p.UsesContext() }

var errWrongLanguage = errors.New("an XQuery runs in a Session, and XPath 1.0 by Run or At")

func (p *Program) checkRunnable(ctx context.Context, in Language) error {
	if in != p.Language() {
		return errWrongLanguage
	}
	if p.unbound != "" {
		return fmt.Errorf("variable $%s is not bound", p.unbound)
	}
	return ctx.Err()
}
