package query

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// filter keeps the nodes of ctx for which t is true. t may be nil, and does
// not depend on position.
func (e *fast) filter(t *term, ctx set) set {
	e.spend(len(ctx))
	switch {
	case t == nil || len(ctx) == 0:
		return ctx
	case t.needs.only(needsName):
		return ctx.only(func(p structure.PathID) bool { return e.holdsByName(t, p) })
	case t.needs == needsGlobal:
		if !e.truth(t, anywhere())(focus{}) {
			return nil
		}
		return ctx
	case t.hoistable() && !ctx.isDocuments():
		return e.within(ctx, e.filter(t, e.documentsOf(ctx)))
	case t.kind == NodeSetType:
		return e.having(t, ctx, nil)
	case t.op == opAnd:
		for _, arg := range t.args {
			ctx = e.filter(arg, ctx)
		}
		return ctx
	case t.op == opOr:
		return e.filterAny(t.args, ctx, e.filter)
	case t.op == opNot:
		return ctx.without(e.filter(t.args[0], ctx))
	case t.calls(syntax.FnBoolean):
		return e.filter(t.args[0], ctx)
	case t.isSubstringTest():
		return e.filterSubstring(t, ctx)
	}
	if test, ok := e.asValueTest(t, ctx); ok {
		return e.having(t.args[0], ctx, func(s set) set { return e.matching(s, test) })
	}
	return e.filterEach(t, ctx)
}

// filterAny keeps the nodes that pass for some term.
func (e *fast) filterAny(terms []*term, ctx set, pass func(*term, set) set) (passed set) {
	for _, t := range terms {
		found := pass(t, ctx)
		passed = union(passed, found)
		// Scanning whole paths again is cheaper than scanning most of them.
		if found.len()*2 > ctx.len() {
			ctx = ctx.without(found)
		}
	}
	return passed
}

// A sieve keeps some nodes of a set. A nil sieve keeps all.
type sieve func(set) set

func (keep sieve) apply(s set) set {
	if keep == nil || len(s) == 0 {
		return s
	}
	return keep(s)
}

// having keeps the nodes of ctx from which t selects a node that passes the sieve.
func (e *fast) having(t *term, ctx set, keep sieve) set {
	switch {
	case len(ctx) == 0 || t.op == opContext:
		return keep.apply(ctx)
	case t.op == opUnion:
		return e.filterAny(t.args, ctx, func(arg *term, ctx set) set { return e.having(arg, ctx, keep) })
	case ctx.isSingle() || t.needs == needsGlobal:
		if keep == nil && len(e.leading(t, ctx, 1)) > 0 || keep != nil && len(keep.apply(e.nodes(t, ctx))) > 0 {
			return ctx
		}
		return nil
	case t.op == opRoot:
		return e.within(ctx, keep.apply(e.documentsOf(ctx)))
	case t.op == opPath:
		return e.having(t.args[0], ctx, func(s set) set { return e.havingSteps(t.steps, s, keep) })
	}
	rel, all := e.relate(t, ctx)
	return e.nonEmpty(e.restrict(rel, keep.apply(all)), ctx)
}

// havingSteps goes forward with the whole set, and back with what is left of it.
func (e *fast) havingSteps(steps []step, ctx set, keep sieve) set {
	if len(steps) == 0 || len(ctx) == 0 {
		return keep.apply(ctx)
	}
	if ctx.len() > e.portionSize() && localAfterSiblings(steps) {
		return e.inFamilies(steps, ctx, func(portion set) set { return e.havingFirst(steps, portion, keep) })
	}
	return e.havingFirst(steps, ctx, keep)
}

// havingFirst is havingSteps for at least one step and one node.
func (e *fast) havingFirst(steps []step, ctx set, keep sieve) set {
	s := &steps[0]
	if s.stages != nil && s.goesDownOne() {
		return e.parents(e.havingSteps(steps[1:], e.step(steps, ctx), keep), anyPath)
	}
	if s.stages != nil {
		rel, all := e.relateStep(steps, ctx)
		return e.nonEmpty(e.restrict(rel, e.havingSteps(steps[1:], all, keep)), ctx)
	}
	targets := e.havingSteps(steps[1:], e.filter(s.filter, e.candidates(steps, ctx)), keep)
	if s.goesDownOne() {
		return e.parents(targets, anyPath)
	}
	return e.related(s.axis, ctx, targets)
}

// asValueTest reports whether t asks for a node of args[0] that passes a test
// which is the same for all of ctx.
func (e *fast) asValueTest(t *term, ctx set) (valueTest, bool) {
	if t.op == opAmong {
		return valueTest{words: t.words}, true
	}
	if t.op != opCompare || t.args[0].kind != NodeSetType || !t.args[1].hoistable() {
		return valueTest{}, false
	}
	op, other, scope := t.ops[0], t.args[1], anywhere()
	if other.needs&needsDocument != 0 {
		if scope = e.documentsOf(ctx); !scope.isSingle() {
			return valueTest{}, false
		}
	}
	if other.kind != NodeSetType {
		return comparingWith(op, e.scalar(other, scope)(focusOn(scope[0].node(0)))), true
	}
	return e.comparingWithAny(op, e.nodes(other, scope)), true
}

func comparingWith(op syntax.Op, v Value) valueTest {
	if v.kind == StringType && op <= syntax.NotEqual {
		return valueTest{Test: column.Test{Op: column.Equal + column.Op(op-syntax.Equal), Text: v.text}}
	}
	return valueTest{Test: column.Test{Op: column.NumberEqual + column.Op(op-syntax.Equal), Number: v.Number()}}
}

// comparingWithAny is the build side of a join.
func (e *fast) comparingWithAny(op syntax.Op, others set) valueTest {
	words, last := make(map[string]bool), ""
	limit := math.NaN() // the number that is easiest to pass against
	for _, r := range others {
		for i := range r.len() {
			if op <= syntax.NotEqual {
				last = e.stringOf(r.node(i))
				words[last] = true
			} else if x := e.numberOf(r.node(i)); math.IsNaN(limit) || compareNumbers(op, limit, x) {
				limit = x
			}
		}
	}
	switch {
	case op > syntax.NotEqual:
		return comparingWith(op, Number(limit))
	case len(words) == 1:
		return comparingWith(op, String(last))
	case len(words) > 1 && op == syntax.NotEqual:
		return valueTest{Test: column.Test{Op: column.HasPrefix}} // every value differs from one of two
	}
	return valueTest{words: words}
}

// filterSubstring applies contains(), starts-with() or ends-with(). These look
// at the first node only, so where there may be more, a match has to be confirmed.
func (e *fast) filterSubstring(t *term, ctx set) set {
	test := valueTest{Test: column.Test{Op: substringOps[t.function], Text: t.args[1].value.String()}}
	if test.Text == "" {
		return ctx
	}
	found := e.having(t.args[0], ctx, func(s set) set { return e.matching(s, test) })
	sure := found.only(func(p structure.PathID) bool { return e.atMostOne(t.args[0].steps, p) })
	return union(sure, e.filterEach(t, found.without(sure)))
}

// atMostOne reports whether plain steps from path p lead along one chain of
// paths, none of which repeats.
func (e *fast) atMostOne(steps []step, p structure.PathID) bool {
	for ; len(steps) > 0; steps = steps[1:] {
		if !steps[0].goesDownOne() {
			continue
		}
		admitted := func(child structure.PathID) bool { return e.admits(steps, child) }
		children := e.path(p).Children
		i := slices.IndexFunc(children, admitted)
		if i < 0 {
			return true
		}
		if p = children[i]; e.path(p).Repeats || slices.ContainsFunc(children[i+1:], admitted) {
			return false
		}
	}
	return true
}

// filterEach evaluates t for each node, or where it can, for each distinct value.
func (e *fast) filterEach(t *term, ctx set) set {
	if len(ctx) == 0 {
		return nil
	}
	if t.kind == StringType {
		t = comparison(syntax.NotEqual, t, constant(String(""))) // which reads only the start
	}
	work := func(portion set) set { return e.filterPortion(t, portion) }
	switch {
	case ctx.len() <= e.portionSize():
	case t.local(false):
		return e.inPortions(ctx, work)
	case t.localAmongSiblings():
		return e.byParentPath(ctx, work)
	}
	return work(ctx)
}

func (e *fast) filterPortion(t *term, ctx set) set {
	value, subject := e.compute(t, ctx), t.subject()
	holds := func(n structure.Node) bool { return value(focusOn(n)).Boolean() }
	return ctx.narrow(func(r run) run {
		if subject != nil && r.len() > e.program.small && e.atMostOne(subject.steps, r.path) {
			if passed, ok := e.pickByValue(r, subject, holds); ok {
				return passed
			}
		}
		return e.pickRun(r, holds)
	})
}

// pickByValue is pickRun for a test that depends only on the value of the
// subject, of which there is at most one. It fails on mixed content.
func (e *fast) pickByValue(r run, subject *term, holds func(structure.Node) bool) (run, bool) {
	var passed []run
	alike := func(group run) {
		if group.len() > 0 && holds(group.node(0)) {
			passed = append(passed, group)
		}
	}
	rest := r
	for _, subjects := range e.nodes(subject, set{r}) {
		values, ok := e.valuesOf(subjects)
		if !ok {
			return run{}, false
		}
		if values.len() > 0 {
			hits := e.scan(values, func(_ *column.Values, _ int, n structure.Node) bool {
				return holds(structure.Node{Path: r.path, Ordinal: e.ancestorOn(n, r.path)})
			})
			passed = append(passed, e.upTo(hits, r.path))
			alike(e.upTo(subjects.without(e.upTo(values, subjects.path)), r.path))
		} else {
			alike(e.upTo(subjects, r.path))
		}
		rest = r.without(e.upTo(subjects, r.path))
	}
	alike(rest)
	return setOf(passed...).on(r.path), true
}

func (e *fast) pick(s set, holds func(structure.Node) bool) set {
	return s.narrow(func(r run) run { return e.pickRun(r, holds) })
}

func (e *fast) pickRun(r run, holds func(structure.Node) bool) run {
	var list []int32
	for i := range r.len() {
		e.spend(1)
		if n := r.node(i); holds(n) {
			list = append(list, n.Ordinal)
		}
	}
	return runOf(r.path, list)
}
