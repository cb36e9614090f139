package query

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/query/syntax"
)

// A term is an expression in the form that the fast evaluator and the analysis
// work on: constants folded, abbreviations merged, cheap tests first.
type term struct {
	op    opcode
	kind  Type
	needs needs
	args  []*term

	value    Value           // opConstant
	function syntax.Function // opCall
	ops      []syntax.Op     // opCompare has one, opArithmetic one between each two args
	words    map[string]bool // opAmong
	steps    []step          // opPath
	stages   []stage         // opFilter
}

type opcode uint8

const (
	opConstant opcode = iota
	opCall
	opAnd
	opOr
	opNot
	opCompare // the side that needs more of the context is on the left
	opAmong   // some node of args[0] has one of the words as its value
	opArithmetic

	opContext
	opRoot
	opCollection
	opID
	opUnion
	opPath   // steps from args[0]
	opFilter // stages on args[0]
)

// needs says what of its context a term depends on.
type needs uint8

const (
	needsGlobal needs = 1 << iota // the same everywhere, but unknown when compiling
	needsDocument
	needsName // of the context node
	needsNode
	needsSize
	needsPosition
)

// only reports whether nothing else is needed.
func (n needs) only(allowed needs) bool { return n&^allowed == 0 }

func (t *term) positional() bool { return t.needs&(needsPosition|needsSize) != 0 }

// hoistable reports whether t is the same for all nodes of a document.
func (t *term) hoistable() bool { return t.needs.only(needsDocument | needsGlobal) }

func (t *term) calls(f syntax.Function) bool { return t.op == opCall && t.function == f }

func newTerm(op opcode, kind Type, args ...*term) *term {
	t := &term{op: op, kind: kind, args: args}
	for _, arg := range args {
		t.needs |= arg.needs
	}
	return t
}

func constant(v Value) *term { return &term{op: opConstant, kind: v.kind, value: v} }

// A step is a location step. Its filter is the predicates before the first
// that depends on position, and stages are the rest.
type step struct {
	axis   syntax.Axis
	test   nodeTest
	filter *term
	stages []stage
}

// A stage applies a predicate that depends on position, and those after it that do not.
type stage struct {
	bounds []bound // conjuncts that limit the position
	each   *term   // other conjuncts that depend on position, or nil
	filter *term   // everything else, or nil
}

// A bound says position() op limit.
type bound struct {
	op    syntax.Op
	limit *term
}

// isAny reports whether s is axis::node() with no predicate.
func (s *step) isAny(axis syntax.Axis) bool {
	return s.axis == axis && s.test.kinds == anyKind && s.filter == nil && s.stages == nil
}

// goesDownOne reports whether s leads to children or attributes.
func (s *step) goesDownOne() bool { return s.axis == syntax.Child || s.axis == syntax.Attribute }

// goesSideways reports whether s leads to siblings.
func (s *step) goesSideways() bool {
	return s.axis == syntax.FollowingSibling || s.axis == syntax.PrecedingSibling
}

// depth returns how many levels below the context node all nodes of t lie, if that is fixed.
func (t *term) depth() (levels int, ok bool) {
	if t.op != opPath || t.args[0].op != opContext {
		return 0, t.op == opContext
	}
	for i := range t.steps {
		if t.steps[i].goesDownOne() {
			levels++
		} else if t.steps[i].axis != syntax.Self {
			return 0, false
		}
	}
	return levels, true
}

// plain reports whether t is "." or a path like a/b/@c.
func (t *term) plain() bool {
	_, ok := t.depth()
	return ok && !slices.ContainsFunc(t.steps, func(s step) bool { return s.filter != nil || s.stages != nil })
}

// samePlain reports whether t and u are the same plain path.
func (t *term) samePlain(u *term) bool {
	return t.plain() && u.plain() &&
		slices.EqualFunc(t.steps, u.steps, func(a, b step) bool { return a.axis == b.axis && a.test == b.test })
}

// conjuncts returns the terms that all have to hold for t to hold.
func (t *term) conjuncts() []*term {
	if t.op == opAnd {
		return t.args
	}
	return []*term{t}
}

// conjunction joins the terms that are not nil, the most promising first.
func conjunction(terms ...*term) *term {
	var all []*term
	for _, t := range terms {
		if t != nil {
			all = append(all, t.conjuncts()...)
		}
	}
	switch len(all) {
	case 0:
		return nil
	case 1:
		return all[0]
	}
	slices.SortStableFunc(all, func(a, b *term) int { return cmp.Compare(a.promise(), b.promise()) })
	return newTerm(opAnd, BooleanType, all...)
}

// promise ranks conjuncts: the lower, the more nodes it is likely to rule out for its cost.
type promise uint8

const (
	byName promise = iota
	byDocument
	byEquality
	byRange
	bySubstring
	byExistence
	byOther
)

func (t *term) promise() promise {
	switch {
	case t.needs.only(needsName):
		return byName
	case t.hoistable():
		return byDocument
	case t.op == opOr:
		worst := byName
		for _, arg := range t.args {
			worst = max(worst, arg.promise())
		}
		return worst
	case t.op == opNot:
		return max(t.args[0].promise(), byExistence)
	case t.kind == NodeSetType && t.shallow():
		return byExistence
	case len(t.args) == 0 || !t.args[0].shallow():
		return byOther
	case t.op == opAmong:
		return byEquality
	case t.op == opCompare && t.args[1].hoistable() && t.ops[0] == syntax.Equal:
		return byEquality
	case t.op == opCompare && t.args[1].hoistable() && t.ops[0] != syntax.NotEqual:
		return byRange
	case t.isSubstringTest():
		return bySubstring
	}
	return byOther
}

func (t *term) shallow() bool {
	_, ok := t.depth()
	return ok
}

// isSubstringTest reports whether t looks for a fixed string in a plain path.
func (t *term) isSubstringTest() bool {
	return (t.calls(syntax.FnContains) || t.calls(syntax.FnStartsWith) || t.calls(syntax.FnEndsWith)) &&
		t.args[0].plain() && t.args[1].op == opConstant
}

// readsValues reports whether t wants the string values of its node-set arguments.
func (t *term) readsValues() bool {
	return t.op == opCompare || t.op == opAmong || t.op == opArithmetic ||
		t.op == opCall && t.function != syntax.FnCount && t.function != syntax.FnBoolean && !isNameFunction(t.function)
}

// subject returns the plain path whose value is all that t sees of the context node, or nil.
func (t *term) subject() (subject *term) {
	var visit func(t *term) bool
	visit = func(t *term) bool {
		switch {
		case t.needs.only(needsGlobal | needsName):
			return true
		case t.kind != NodeSetType:
			return !slices.ContainsFunc(t.args, func(arg *term) bool {
				return arg.kind == NodeSetType && !t.readsValues() || !visit(arg)
			})
		}
		subject = cmp.Or(subject, t)
		return t.samePlain(subject)
	}
	if !visit(t) {
		return nil
	}
	return subject
}
