package xqlower

import (
	"maps"
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqsyntax"
)

func (l *lowerer) constructor(x *xqsyntax.Constructor) *ir.Expr {
	defer l.restore(l.scope)
	l.declare(x.Namespaces)
	c := &ir.Constructor{Kind: nodeKinds[x.Kind], Prefixes: l.prefixes, Declared: l.declared}
	plan := ir.Node(ir.OpConstruct, x.Offset(), c)
	switch {
	case x.Computed != nil:
		c.Computed, plan.Args = true, []*ir.Expr{l.expr(x.Computed)}
	case x.Name != nil:
		c.Name = l.nodeName(*x.Name, c.Kind)
	}
	seen := map[key]bool{}
	for _, a := range x.Attributes {
		name := key{uri: l.resolve(*a.Name, "").URI, local: a.Name.Local}
		if seen[name] {
			fail(a, "XQST0040", "the element has the attribute %s twice", a.Name)
		}
		seen[name], plan.Args = true, append(plan.Args, l.constructor(a))
	}
	plan.Args = append(plan.Args, l.exprs(x.Content)...)
	return plan
}

// declare brings the namespaces of a direct element into scope.
func (l *lowerer) declare(namespaces []xqsyntax.NamespaceDecl) {
	if len(namespaces) == 0 {
		return
	}
	l.prefixes, l.declared = maps.Clone(l.prefixes), slices.Clone(l.declared)
	for _, d := range namespaces {
		if checkBinding(d); d.URI == "" && d.Prefix != "" {
			fail(d, "XQST0085", "the prefix %s cannot be bound to no namespace", d.Prefix)
		}
		l.prefixes[d.Prefix] = d.URI
		l.declared = slices.DeleteFunc(l.declared, func(b xdm.Binding) bool { return b.Prefix == d.Prefix })
		if d.Prefix != "xml" && d.URI != "" {
			l.declared = append(l.declared, xdm.Binding{Prefix: d.Prefix, URI: d.URI})
		}
	}
}
