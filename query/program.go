package query

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// Options says what the names in an expression mean.
type Options struct {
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
	expr     string
	options  Options
	tree     syntax.Expr
	term     *term
	patterns map[patternKey]pattern

	usesCollection bool
	simpleOnly     bool
	loose          string // the name of an unbound variable
	// small is how many nodes are not worth setting up a short cut for. Tests lower it.
	small int
}

// Compile checks and prepares an expression. Its errors are [*syntax.Error].
func Compile(expr string, o Options) (_ *Program, err error) {
	defer catch(&err)
	o.Namespaces, o.Variables = maps.Clone(o.Namespaces), maps.Clone(o.Variables)
	maps.DeleteFunc(o.Variables, func(_ string, v Value) bool { return v.kind == NodeSetType })
	p := &Program{expr: expr, options: o, simpleOnly: o.Simple, small: 32}
	p.tree, err = syntax.Parse(expr, func(name string) (Type, bool) {
		if v, ok := o.Variables[name]; ok {
			return v.kind, true
		}
		return StringType, o.LooseVariables
	})
	if err != nil {
		return nil, err
	}
	p.term = p.lower(p.tree)
	return p, nil
}

// Type returns the type of the result.
func (p *Program) Type() Type { return p.tree.Type() }

// UsesCollection reports whether the query calls collection().
func (p *Program) UsesCollection() bool { return p.usesCollection }

// UsesContext reports whether the result depends on the context node. A query
// that uses collection() and not the context runs once for all documents.
func (p *Program) UsesContext() bool { return !p.term.needs.only(needsGlobal) }

func (p *Program) runsOnce() bool { return p.usesCollection && !p.UsesContext() }

func (p *Program) checkRunnable(ctx context.Context) error {
	if p.loose != "" {
		return fmt.Errorf("variable $%s is not bound", p.loose)
	}
	return ctx.Err()
}

// Unbound returns an error for each prefix that neither Options.Namespaces nor
// the root element of any of docs binds, at the prefix's first use. "_" is
// always bound: without a default namespace it stands for no namespace.
func (p *Program) Unbound(src Source, docs []int32) []*syntax.Error {
	var faults []*syntax.Error
	e := &fast{env: p.newEnv(context.Background(), src, docs)}
	checked := map[string]bool{"": true, defaultPrefix: true}
	for _, step := range p.nameSteps() {
		prefix := p.newNodeTest(step.Axis, step.Test).automatic
		if checked[prefix] {
			continue
		}
		if checked[prefix] = true; !e.isDeclared(prefix) {
			faults = append(faults, &syntax.Error{Expr: p.expr, Offset: step.Test.Offset,
				Msg: fmt.Sprintf("namespace prefix %s is not bound, and no root element declares it; bind it with --ns, or write %s",
					prefix, strings.TrimSuffix("*:"+step.Test.Local, ":*"))})
		}
	}
	return faults
}

// isDeclared reports whether the root element of a selected document binds the prefix.
func (e *fast) isDeclared(prefix string) bool {
	for _, p := range rootDeclarations(e.summary, prefix) {
		if len(e.selection().intersect(set{e.upTo(e.whole(p), structure.Root)})) > 0 {
			return true
		}
	}
	return false
}
