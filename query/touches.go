package query

import (
	"context"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// Access says how a query reads a container.
type Access uint8

// The kinds of access, from the most costly to the least.
const (
	// Scan may read all of it.
	Scan Access = iota
	// Lookup searches it for a value that is equal to a constant or variable.
	Lookup
	// Fetch reads it only at nodes that an earlier test or position selected.
	Fetch
)

// A Touch is a container that a query may read.
type Touch struct {
	Path   structure.PathID
	Access Access
}

// Touches returns, by path, every container that Run and its Cursor may read.
// With output it adds those of the result's values and subtrees, and those
// that [Namespaces] needs for them. s may be the union of several summaries.
func (p *Program) Touches(s *structure.Summary, output bool) []Touch {
	a := p.newAnalysis(s)
	switch start := a.documents(); {
	case p.simpleOnly:
		a.subtrees(start)
	case p.term.kind != NodeSetType:
		a.scalar(p.term, start)
	default:
		result := a.list(p.term, start)
		if output {
			a.subtrees(result)
			a.declarations(result)
		}
	}
	if !p.simpleOnly {
		a.prefixes()
	}
	touches := make([]Touch, 0, len(a.touched))
	for path, access := range a.touched {
		touches = append(touches, Touch{path, access})
	}
	slices.SortFunc(touches, func(a, b Touch) int { return int(a.Path - b.Path) })
	return touches
}

// An analysis follows a term over the summary as the fast evaluator would over
// nodes. Where that chooses by the size of a set, the analysis takes every way.
type analysis struct {
	*fast
	touched map[structure.PathID]Access
	read    map[structure.PathID]Access // paths whose string values are accounted for
}

// A reach is the paths that a set may have nodes on.
type reach struct {
	paths   []structure.PathID // ascending
	partial bool               // it may lack some instances of them
	sparse  bool               // because a test or position has selected it
}

func (r reach) has(p structure.PathID) bool {
	_, ok := slices.BinarySearch(r.paths, p)
	return ok
}

func (r reach) with(other reach) reach {
	return reach{sortedPaths(slices.Concat(r.paths, other.paths)), r.partial || other.partial, r.sparse && other.sparse}
}

func (r reach) selected() reach { return reach{r.paths, true, true} }

func (r reach) isDocuments() bool { return len(r.paths) == 1 && r.paths[0] == structure.Root }

func (r reach) access() Access {
	if r.sparse {
		return Fetch
	}
	return Scan
}

// A need says how much the user of a node-set wants to know.
type need uint8

const (
	needSet    need = iota // which nodes it has
	needOwners             // and from which context nodes they were reached
	needLists              // and their order for each of those
)

func (p *Program) newAnalysis(s *structure.Summary) *analysis {
	e := &fast{env: &env{ctx: context.Background(), program: p, summary: s}}
	return &analysis{e, make(map[structure.PathID]Access), make(map[structure.PathID]Access)}
}

// documents is partial where there are several, since only some may be selected.
func (a *analysis) documents() reach {
	return reach{paths: []structure.PathID{structure.Root}, partial: a.path(structure.Root).Count > 1}
}

// list follows a node-set whose nodes are wanted in order.
func (a *analysis) list(t *term, ctx reach) reach {
	if t.needs != needsGlobal && !t.withinDocument(ctx.isDocuments()) {
		return a.nodes(t, ctx, needLists)
	}
	r := a.nodes(t, ctx, needSet)
	a.order(r)
	return r
}

func (a *analysis) nodes(t *term, ctx reach, n need) reach {
	if n == needLists && t.hoistable() && t.needs != needsDocument|needsGlobal {
		return a.list(t, ctx)
	}
	switch {
	case len(ctx.paths) == 0 || t.op == opContext:
		return ctx
	case t.op == opRoot || t.op == opCollection:
		return a.documents()
	case t.op == opFilter:
		return a.stages(t.stages, a.list(t.args[0], ctx))
	case t.op == opID:
		return a.id(t, ctx)
	case t.op == opPath:
		return a.steps(t, a.nodes(t.args[0], ctx, n), n)
	}
	all := reach{sparse: true}
	for _, arg := range t.args {
		all = all.with(a.nodes(arg, ctx, n))
	}
	if n == needLists {
		a.order(all)
	}
	return all
}

func (a *analysis) steps(t *term, ctx reach, n need) reach {
	level := t.args[0].op == opContext
	for i := range t.steps {
		s := &t.steps[i]
		found := reach{a.pathsOn(s.axis, ctx.paths, func(p structure.PathID) bool { return a.admits(t.steps[i:], p) }), ctx.partial, ctx.sparse}
		if s.stages != nil {
			found = a.move(s.axis, ctx, found, needLists)
		} else {
			found = a.move(s.axis, ctx, found, n)
		}
		if n == needLists && !keepsOrder(s.axis, level) && (i > 0 || !level) {
			a.order(found)
		}
		ctx, level = a.stages(s.stages, a.filter(s.filter, found)), level && keepsLevel(s.axis)
	}
	return ctx
}

// move accounts for the structure that a step from ctx to found reads.
func (a *analysis) move(axis syntax.Axis, ctx, found reach, n need) reach {
	switch axis {
	case syntax.Self:
	case syntax.Child, syntax.Attribute:
		if ctx.partial || n > needSet {
			a.links(found)
		}
		if n == needLists {
			a.siblings(found)
		}
	case syntax.Parent:
		a.links(reach{slices.DeleteFunc(slices.Clone(ctx.paths), func(p structure.PathID) bool {
			return !found.has(a.path(p).Parent)
		}), true, ctx.sparse})
	case syntax.Descendant, syntax.DescendantOrSelf:
		if ctx.partial || n > needSet {
			a.between(ctx, found)
		}
	case syntax.Ancestor, syntax.AncestorOrSelf:
		a.between(found, ctx)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		both := reach{a.pathsOn(axis, found.paths, ctx.has), true, ctx.sparse}.with(found)
		a.links(both)
		a.siblings(both)
	default:
		found.sparse = false
	}
	crossesLevels := !keepsLevel(axis) && (n == needLists || axis == syntax.Following || axis == syntax.Preceding)
	if crossesLevels {
		a.order(ctx.with(found))
	}
	found.partial = found.partial || !axis.Downward()
	return found
}

func (a *analysis) stages(stages []stage, r reach) reach {
	for _, s := range stages {
		for _, b := range s.bounds {
			a.scalar(b.limit, r)
		}
		if s.each != nil {
			a.truth(s.each, r)
		}
		r = a.filter(s.filter, r.selected())
	}
	return r
}

func (a *analysis) filter(t *term, ctx reach) reach {
	if t == nil || t.needs.only(needsName) {
		return ctx
	}
	a.truth(t, ctx)
	return ctx.selected()
}

func (a *analysis) truth(t *term, ctx reach) {
	if t.kind == NodeSetType {
		a.owned(t, ctx)
	} else {
		a.scalar(t, ctx)
	}
}

// owned follows a node-set of which only the context nodes that reach it matter.
func (a *analysis) owned(t *term, ctx reach) reach {
	if t.hoistable() || ctx.isDocuments() {
		return a.nodes(t, ctx, needSet) // with several documents that has every link
	}
	return a.nodes(t, ctx, needOwners)
}

func (a *analysis) scalar(t *term, ctx reach) {
	if len(ctx.paths) > 0 && t.hoistable() {
		ctx = a.documents()
	}
	switch {
	case t.kind == NodeSetType:
		r := a.list(t, ctx)
		a.values(r, r.access())
	case t.op == opAnd && !t.positional() && t.needs != needsGlobal:
		for _, arg := range t.args {
			ctx = a.filter(arg, ctx)
		}
	case t.op == opAnd || t.op == opOr || t.op == opNot || t.calls(syntax.FnBoolean):
		for _, arg := range t.args {
			a.truth(arg, ctx)
		}
	case t.op == opAmong:
		r := a.owned(t.args[0], ctx)
		a.values(r, r.access())
	case t.op == opCompare && t.args[0].kind == NodeSetType && t.args[1].op == opConstant && t.needs != needsGlobal:
		a.valueTest(t, ctx)
	case t.calls(syntax.FnCount) && (t.args[0].shallow() || ctx.isDocuments() && t.args[0].withinDocument(true)):
		a.owned(t.args[0], ctx)
	case t.calls(syntax.FnCount) && t.needs == needsGlobal:
		a.owned(t.args[0], ctx)
	case t.calls(syntax.FnCount) || t.op == opCall && isNameFunction(t.function) && len(t.args) > 0:
		a.list(t.args[0], ctx)
	default:
		for _, arg := range t.args {
			a.scalar(arg, ctx)
		}
	}
}

// valueTest follows the comparison of a node-set with a constant.
func (a *analysis) valueTest(t *term, ctx reach) {
	r := a.owned(t.args[0], ctx)
	if !r.sparse && t.ops[0] == syntax.Equal && t.args[1].kind == StringType {
		a.values(r, Lookup)
	} else {
		a.values(r, r.access())
	}
}

func (a *analysis) id(t *term, ctx reach) reach {
	a.scalar(t.args[0], ctx)
	attributes := reach{paths: a.pathsBelow([]structure.PathID{structure.Root}, a.isID)}
	a.values(attributes, Scan)
	a.links(attributes)
	a.order(attributes)
	return reach{paths: a.pathsOn(syntax.Parent, attributes.paths, anyPath)}.selected()
}
