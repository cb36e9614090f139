package query

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// A relation gives the list of each node of the set it was prepared for.
type relation func(structure.Node) list

func nothing(structure.Node) list { return list{} }

// relate prepares t for the nodes of ctx, and returns all nodes of their lists too.
func (e *fast) relate(t *term, ctx set) (relation, set) {
	switch {
	case len(ctx) == 0:
		return nothing, nil
	case t.needs == needsGlobal:
		all := e.nodes(t, ctx)
		l := e.inOrder(all)
		return func(structure.Node) list { return l }, all
	case t.withinDocument(ctx.isDocuments()):
		all := e.nodes(t, e.documentsOf(ctx))
		return e.byDocument(all), all
	}
	return e.relateAfresh(t, ctx)
}

// withinDocument reports whether t selects the same nodes from all context
// nodes of a document, and none outside it.
func (t *term) withinDocument(fromDocuments bool) bool {
	return t.needs == needsDocument || fromDocuments && t.needs&needsGlobal == 0
}

// relateAfresh is relate without hoisting.
func (e *fast) relateAfresh(t *term, ctx set) (relation, set) {
	switch t.op {
	case opPath:
		return e.relatePath(t, ctx)
	case opFilter:
		return e.relateFilter(t, ctx)
	case opID:
		return e.relateID(t, ctx)
	case opUnion:
		return e.relateUnion(t, ctx)
	}
	return selfRelation(ctx), ctx
}

func (e *fast) byDocument(s set) relation {
	if len(e.docs) == 1 || len(s) == 0 {
		l := e.inOrder(s)
		return func(structure.Node) list { return l }
	}
	seq, lists := &sequence{run: s[0]}, make(map[int32]list)
	if len(s) > 1 {
		seq.nodes = make([]structure.Node, 0, s.len())
	}
	w, end := e.newWalker(s), 0
	for part, ok := w.next(); ok; part, ok = w.next() {
		l, begun := lists[part.doc]
		if !begun {
			l.lo = end
		}
		if end += int(part.to - part.from); len(s) > 1 {
			seq.nodes = appendNodes(seq.nodes, s[part.index].slice(int(part.from), int(part.to)))
		}
		lists[part.doc] = list{seq, l.lo, end}
	}
	return func(n structure.Node) list { return lists[e.documentOf(n)] }
}

func (e *fast) relateUnion(t *term, ctx set) (relation, set) {
	rels, sets := e.relateOperands(t, ctx)
	all := union(sets...)
	return e.unite(rels, all), all
}

func (e *fast) relateOperands(t *term, ctx set) ([]relation, []set) {
	rels, sets := make([]relation, len(t.args)), make([]set, len(t.args))
	for i, arg := range t.args {
		rels[i], sets[i] = e.relate(arg, ctx)
	}
	return rels, sets
}

// unite merges the lists of the relations; all has their nodes.
func (e *fast) unite(rels []relation, all set) relation {
	out, sort := newScratch(), e.sorter(all)
	return func(n structure.Node) list {
		nodes := out.nodes[:0]
		for _, rel := range rels {
			nodes = rel(n).appendTo(nodes)
		}
		e.spend(len(rels) + len(nodes))
		return out.hold(sort(nodes))
	}
}

func (e *fast) relatePath(t *term, ctx set) (relation, set) {
	var rel relation
	level := t.args[0].op == opContext // the nodes of each list lie at one depth
	if !level {
		rel, ctx = e.relate(t.args[0], ctx)
	}
	for i := range t.steps {
		axis := t.steps[i].axis
		next, all := e.relateStep(t.steps[i:], ctx)
		switch {
		case rel == nil:
			rel = next
		case keepsOrder(axis, level || e.oneDepth(ctx)):
			rel = e.concatenate(rel, next, ctx)
		default:
			rel = e.merge(rel, next, all)
		}
		ctx, level = all, level && keepsLevel(axis)
	}
	return rel, ctx
}

// keepsOrder reports whether the lists of a step from nodes in document order
// follow each other without overlap.
func keepsOrder(axis syntax.Axis, level bool) bool {
	return axis == syntax.Self || axis == syntax.Attribute || level && axis.Downward()
}

func keepsLevel(axis syntax.Axis) bool {
	return axis <= syntax.Attribute || axis == syntax.Parent || axis == syntax.FollowingSibling || axis == syntax.PrecedingSibling
}

func (e *fast) oneDepth(s set) bool {
	return !slices.ContainsFunc(s, func(r run) bool { return e.path(r.path).Depth != e.path(s[0].path).Depth })
}

// An expansion is the lists of all nodes of a sequence, end to end.
type expansion struct {
	sequence
	starts []int32
}

// concatenate applies next, which was prepared for domain, to the nodes of each list.
func (e *fast) concatenate(rel, next relation, domain set) relation {
	out, expansions, members := newScratch(), make(digests[expansion]), finder{set: domain}
	expand := func(seq *sequence) *expansion {
		x := &expansion{starts: make([]int32, seq.len()+1)}
		for i := range seq.len() {
			if n := seq.at(i); members.has(n) {
				x.nodes = next(n).appendTo(x.nodes)
			}
			x.starts[i+1] = int32(len(x.nodes))
			e.spend(int(x.starts[i+1] - x.starts[i]))
		}
		return x
	}
	return func(n structure.Node) list {
		e.spend(0)
		l := rel(n)
		if l.len() == 1 {
			return next(l.at(0))
		}
		if x := expansions.of(l, expand); x != nil {
			return list{&x.sequence, int(x.starts[l.lo]), int(x.starts[l.hi])}
		}
		nodes := out.nodes[:0]
		for i := range l.len() {
			nodes = next(l.at(i)).appendTo(nodes)
		}
		e.spend(l.len() + len(nodes))
		return out.hold(nodes)
	}
}

// merge is concatenate for lists that may overlap or interleave; all has their nodes.
func (e *fast) merge(rel, next relation, all set) relation {
	out, sort, most := newScratch(), e.sorter(all), 2*all.len()
	reordered := e.program.usesCollection && !slices.IsSorted(e.docs) // a window has documents in the source's order
	var (
		last   []structure.Node // that merged was made from; siblings often have the same
		merged list
	)
	return func(n structure.Node) list {
		e.spend(0)
		l := rel(n)
		if l.len() == 1 {
			return next(l.at(0))
		}
		if e.spend(l.len()); l.equals(last) {
			return merged
		}
		last = l.appendTo(last[:0])
		nodes := out.nodes[:0]
		var window list // grows over the lists that touch it, so that their overlap costs nothing
		for i := range l.len() {
			switch more := next(l.at(i)); {
			case more.len() == 0:
			case window.len() == 0 && !more.seq.scratch:
				window = more
			case window.touches(more):
				window.lo, window.hi = min(window.lo, more.lo), max(window.hi, more.hi)
			default:
				if !more.seq.scratch {
					window, more = more, window
				}
				e.spend(more.len())
				if nodes = more.appendTo(nodes); len(nodes) > most {
					nodes = sort(nodes)
				}
			}
		}
		if merged = window; len(nodes) > 0 || reordered {
			merged = out.hold(sort(window.appendTo(nodes)))
		}
		return merged
	}
}

// restrict leaves only the members of s in the lists.
func (e *fast) restrict(rel relation, s set) relation {
	if len(s) == 0 {
		return nothing
	}
	return e.concatenate(rel, selfRelation(s), s)
}

func (e *fast) nonEmpty(rel relation, ctx set) set {
	return e.pick(ctx, func(n structure.Node) bool { return rel(n).len() > 0 })
}

// relateStep prepares the first of the steps.
func (e *fast) relateStep(steps []step, ctx set) (relation, set) {
	s := &steps[0]
	if ctx.isSingle() {
		return e.relateSingle(e.onAxis(steps, ctx), s.filter, s.stages, s.axis.Reverse())
	}
	all := e.filter(s.filter, e.candidates(steps, ctx))
	if len(all) == 0 {
		return nothing, nil
	}
	rel := e.axisRelation(s.axis, ctx, all)
	if s.stages == nil {
		return rel, all
	}
	if s.goesDownOne() && all.len() < ctx.len() {
		ctx = e.parents(all, anyPath)
	}
	return e.applyStages(rel, all, s.stages, s.axis.Reverse(), ctx)
}

// axisRelation gives each node of ctx the targets on its axis.
func (e *fast) axisRelation(axis syntax.Axis, ctx, targets set) relation {
	switch axis {
	case syntax.Self:
		return selfRelation(targets)
	case syntax.Parent:
		self := selfRelation(targets)
		return func(n structure.Node) list {
			if parent := e.path(n.Path).Parent; targets.hasPath(parent) {
				return self(structure.Node{Path: parent, Ordinal: e.src.Parent(n)})
			}
			return list{}
		}
	case syntax.Child, syntax.Attribute:
		return e.childRelation(targets)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		return e.siblingRelation(axis, targets)
	}
	return e.layoutRelation(axis, ctx, targets)
}

// selfRelation gives each member of s itself, and other nodes nothing.
func selfRelation(s set) relation {
	out, members := newScratch(), finder{set: s}
	return func(n structure.Node) list {
		if !members.has(n) {
			return list{}
		}
		return out.hold(append(out.nodes[:0], n))
	}
}
