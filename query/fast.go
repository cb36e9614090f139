package query

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// fast is the set-at-a-time evaluator. Every node that it handles lies in a
// selected document.
type fast struct {
	*env
	selected  set
	bindings  map[string]*binding
	nameTests map[*term]scalar
	ids       map[idKey]structure.Node
	texts     [32]textMemo

	batch, bounds, spare []int32 // scratch of links.go
	text                 []byte  // scratch of fetch.go and text.go
}

// selection returns the selected documents.
func (e *fast) selection() set {
	if e.selected == nil {
		e.selected = setOf(sortedRun(structure.Root, slices.Clone(e.docs)))
	}
	return e.selected
}

// anywhere is a context for terms that never look at theirs.
func anywhere() set { return set{single(structure.Node{})} }

// nodes returns all that t selects from any node of ctx.
func (e *fast) nodes(t *term, ctx set) set {
	if len(ctx) == 0 {
		return nil
	}
	if t.needs == needsGlobal {
		ctx = anywhere()
	}
	switch t.op {
	case opContext:
		return ctx
	case opRoot:
		return e.documentsOf(ctx)
	case opCollection:
		return e.selection()
	case opPath:
		return e.follow(t.steps, e.nodes(t.args[0], ctx))
	case opUnion:
		var runs []run
		for _, arg := range t.args {
			if runs = append(runs, e.nodes(arg, ctx)...); len(runs) > 2*len(e.summary.Paths) {
				runs = setOf(runs...)
			}
		}
		return setOf(runs...)
	}
	if t.needs == needsDocument {
		ctx = e.documentsOf(ctx)
	}
	_, all := e.relateAfresh(t, ctx)
	return all
}

// follow takes all the steps from ctx.
func (e *fast) follow(steps []step, ctx set) set {
	for ; len(steps) > 0 && len(ctx) > 0; steps = steps[1:] {
		ctx = e.step(steps, ctx)
	}
	return ctx
}

// step takes the first of the steps, and may drop nodes where the rest lead nowhere.
func (e *fast) step(steps []step, ctx set) set {
	s := &steps[0]
	take := func(ctx set) set {
		if s.stages == nil {
			return e.filter(s.filter, e.onAxis(steps, ctx))
		}
		_, all := e.relateStep(steps, ctx)
		return all
	}
	switch {
	case ctx.len() <= e.portionSize():
	case s.goesSideways() && s.hasLocalPredicates():
		return e.inFamilies(steps, ctx, take)
	case s.stages != nil && (s.local() || s.climbs()):
		return e.inPortions(ctx, take)
	}
	return take(ctx)
}

// leading returns a part of nodes(t, ctx) that has at least the first k in
// the source's order, or all if there are fewer.
func (e *fast) leading(t *term, ctx set, k int) set {
	if t.op != opPath {
		return e.nodes(t, ctx)
	}
	lastTurn := len(t.steps) - 1
	for lastTurn > 0 && t.steps[lastTurn].axis.Downward() {
		lastTurn--
	}
	ctx = e.nodes(t.args[0], ctx)
	for i := 0; i < len(t.steps) && len(ctx) > 0; i++ {
		s, rest := &t.steps[i], t.steps[i+1:]
		switch {
		case i >= lastTurn && s.stages != nil && ctx.len() > e.firstSlice() && s.local():
			return e.follow(t.steps[i:], e.firstPassing(ctx, k, false, func(slice set) set {
				return e.havingSteps(t.steps[i:], slice, nil)
			}))
		case i < lastTurn || s.stages != nil || s.filter == nil || s.filter.needs.only(needsName):
			ctx = e.step(t.steps[i:], ctx)
		default:
			if ctx = e.onAxis(t.steps[i:], ctx); ctx.len() > e.firstSlice() {
				return e.follow(rest, e.firstPassing(ctx, k, false, func(slice set) set {
					return e.havingSteps(rest, e.filter(s.filter, slice), nil)
				}))
			}
			ctx = e.filter(s.filter, ctx)
		}
	}
	return ctx
}

func (e *fast) firstSlice() int { return e.program.small * e.program.small }

// firstPassing returns the first k nodes of each run that pass, or the last k,
// testing ever longer slices until it has them.
func (e *fast) firstPassing(s set, k int, fromEnd bool, pass func(set) set) set {
	near := heads
	if fromEnd {
		near = tails
	}
	var found set
	for size := max(k, e.firstSlice()); len(s) > 0; size *= 4 {
		found = union(found, pass(near(s, size)))
		s = s.narrow(func(r run) run {
			switch passed := found.on(r.path); {
			case passed.len() >= k || r.len() <= size:
				return run{}
			case fromEnd:
				return r.slice(0, r.len()-size)
			}
			return r.slice(size, r.len())
		})
	}
	return near(found, k)
}

// heads keeps the first k nodes of each run, and so the first k of all.
func heads(s set, k int) set {
	return s.narrow(func(r run) run { return r.slice(0, min(k, r.len())) })
}

func tails(s set, k int) set {
	return s.narrow(func(r run) run { return r.slice(max(r.len()-k, 0), r.len()) })
}

// onAxis takes the first of the steps, leaving out its predicates.
func (e *fast) onAxis(steps []step, ctx set) set {
	found := e.candidates(steps, ctx)
	switch axis := steps[0].axis; {
	case steps[0].goesSideways():
		return e.collect(e.siblingRelation(axis, found), ctx)
	case axis != syntax.Following && axis != syntax.Preceding:
		return found
	case ctx.isSingle():
		return e.beyond(axis, ctx[0].node(0), found)
	case axis == syntax.Following:
		return e.related(syntax.Preceding, found, ctx)
	}
	return e.related(syntax.Following, found, ctx)
}
