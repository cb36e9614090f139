package query

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// A pathTest picks paths of the summary.
type pathTest func(structure.PathID) bool

// admits reports whether, by the summary alone, the first of the steps may
// yield nodes of path p from which the others lead anywhere.
func (e *fast) admits(steps []step, p structure.PathID) bool {
	s, path := &steps[0], &e.path(p).Step
	return s.test.matches(path) && mayLieOn(s.axis, path.Kind) &&
		(s.test.automatic == "" || e.binding(s.test.automatic).counts[path.URI] > 0) &&
		(s.filter == nil || e.mayHold(s.filter, p)) &&
		(s.stages != nil || e.leads(steps[1:], p)) // a dead end still takes up a position
}

// mayLieOn reports whether an axis has nodes of a kind. On the
// descendant-or-self axis an attribute can only be the context node itself.
func mayLieOn(axis syntax.Axis, kind structure.Kind) bool {
	switch axis {
	case syntax.Attribute:
		return kind == structure.Attribute
	case syntax.Self, syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf, syntax.DescendantOrSelf:
		return kind < structure.Declaration
	}
	return isChild(kind)
}

// leads reports whether the steps may reach a node from one of path p.
func (e *fast) leads(steps []step, p structure.PathID) bool {
	switch {
	case len(steps) == 0:
		return true
	case steps[0].axis == syntax.Self:
		e.spend(0)
		return e.admits(steps, p)
	case steps[0].axis == syntax.Descendant:
		return len(e.path(p).Children) > 0
	case !steps[0].goesDownOne():
		return true
	}
	children := e.path(p).Children
	e.spend(len(children))
	for _, child := range children {
		if e.admits(steps, child) {
			return true
		}
	}
	return false
}

// mayHold reports whether t may be true of a node of path p.
func (e *fast) mayHold(t *term, p structure.PathID) bool {
	switch {
	case t.needs.only(needsName):
		return e.holdsByName(t, p)
	case t.op == opAnd:
		return !slices.ContainsFunc(t.args, func(arg *term) bool { return !e.mayHold(arg, p) })
	case t.op == opOr || t.op == opUnion:
		return slices.ContainsFunc(t.args, func(arg *term) bool { return e.mayHold(arg, p) })
	case t.op == opPath && t.args[0].op == opContext:
		return e.leads(t.steps, p)
	case t.op == opCompare && t.args[0].kind == NodeSetType, t.op == opAmong, t.calls(syntax.FnBoolean),
		t.isSubstringTest() && t.args[1].needs == 0 && t.args[1].value.String() != "":
		return e.mayHold(t.args[0], p)
	}
	return true
}

// holdsByName evaluates a term that needs only the name of the context node.
func (e *fast) holdsByName(t *term, p structure.PathID) bool {
	test, ok := e.nameTests[t]
	if !ok {
		if e.nameTests == nil {
			e.nameTests = make(map[*term]scalar)
		}
		test = e.compute(t, nil)
		e.nameTests[t] = test
	}
	return test(focus{node: Node{Node: structure.Node{Path: p}}}).Boolean()
}

// A binding says what documents bind an automatic prefix to.
type binding struct {
	declarations []structure.PathID
	counts       map[string]int32 // of documents, by URI
	docs         map[string]run   // by URI, found on demand
}

func (e *fast) binding(prefix string) *binding {
	if b := e.bindings[prefix]; b != nil {
		return b
	}
	b := &binding{rootDeclarations(e.summary, prefix), make(map[string]int32), make(map[string]run)}
	silent := e.path(structure.Root).Count
	for _, p := range b.declarations {
		b.counts[e.path(p).URI] += e.path(p).Count
		silent -= e.path(p).Count
	}
	if prefix == defaultPrefix {
		b.counts[""] = silent
	}
	if e.bindings == nil {
		e.bindings = make(map[string]*binding)
	}
	e.bindings[prefix] = b
	return b
}

// bound keeps the nodes whose document binds the prefix to their namespace.
func (e *fast) bound(s set, prefix string) set {
	b := e.binding(prefix)
	return s.narrow(func(r run) run {
		uri := e.path(r.path).URI
		if b.counts[uri] == e.path(structure.Root).Count {
			return r
		}
		if _, ok := b.docs[uri]; !ok {
			b.docs[uri] = e.declaring(b, uri)
		}
		return e.inDocuments(r, b.docs[uri])
	})
}

// declaring returns the documents that declare uri, or if that is empty, nothing.
func (e *fast) declaring(b *binding, uri string) run {
	var runs []run
	for _, p := range b.declarations {
		if uri == "" || e.path(p).URI == uri {
			runs = append(runs, e.upTo(e.whole(p), structure.Root))
		}
	}
	all, docs := e.whole(structure.Root), setOf(runs...).on(structure.Root)
	if uri == "" {
		return all.without(docs)
	}
	return docs
}
