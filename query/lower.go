package query

import (
	"context"
	"math"
	"slices"

	"github.com/xcask/xcask/query/syntax"
)

// lower turns an expression into a term.
func (p *Program) lower(x syntax.Expr) *term {
	t := p.lowerUnfolded(x)
	if t.needs != 0 || t.op == opConstant {
		return t
	}
	e := fast{env: &env{ctx: context.Background(), program: p}}
	return constant(e.compute(t, nil)(focus{}))
}

func (p *Program) lowerAll(list []syntax.Expr) []*term {
	terms := make([]*term, len(list))
	for i, x := range list {
		terms[i] = p.lower(x)
	}
	return terms
}

func (p *Program) lowerUnfolded(x syntax.Expr) *term {
	switch x := x.(type) {
	case *syntax.Literal:
		return constant(String(x.Value))
	case *syntax.Number:
		return constant(Number(x.Value))
	case *syntax.Variable:
		if v, ok := p.options.Variables[x.Name]; ok {
			return constant(v)
		}
		p.loose = x.Name
		return &term{op: opConstant, kind: StringType, needs: needsGlobal}
	case *syntax.Negation:
		t := newTerm(opArithmetic, NumberType, p.lower(x.Operand), constant(Number(-1)))
		t.ops = []syntax.Op{syntax.Multiply}
		return t
	case *syntax.Comparison:
		return comparison(x.Op, p.lower(x.Left), p.lower(x.Right))
	case *syntax.Chain:
		return chain(x.Ops, p.lowerAll(x.Terms))
	case *syntax.Call:
		return p.lowerCall(x)
	case *syntax.Filter:
		return p.lowerFilter(x)
	case *syntax.Path:
		return p.lowerPath(x)
	default:
		return &term{op: opRoot, needs: needsDocument}
	}
}

func chain(ops []syntax.Op, terms []*term) *term {
	switch ops[0] {
	case syntax.And:
		return conjunction(terms...)
	case syntax.Or:
		return disjunction(terms)
	case syntax.Union:
		return newTerm(opUnion, NodeSetType, terms...)
	}
	t := newTerm(opArithmetic, NumberType, terms...)
	t.ops = ops
	return t
}

// maxScans is how many times a column is worth searching for single strings.
const maxScans = 4

// disjunction turns a long list of values for one path into a single look-up.
func disjunction(terms []*term) *term {
	other := func(t *term) bool {
		return t.op != opCompare || t.ops[0] != syntax.Equal || t.args[1].needs != 0 ||
			t.args[1].kind != StringType || !t.args[0].samePlain(terms[0].args[0])
	}
	if len(terms) <= maxScans || slices.ContainsFunc(terms, other) {
		return newTerm(opOr, BooleanType, terms...)
	}
	among := newTerm(opAmong, BooleanType, terms[0].args[0])
	among.words = make(map[string]bool)
	for _, t := range terms {
		among.words[t.args[1].value.text] = true
	}
	return among
}

func call(f syntax.Function, kind Type, args ...*term) *term {
	t := newTerm(opCall, kind, args...)
	t.function = f
	return t
}

func comparison(op syntax.Op, left, right *term) *term {
	if left.needs < right.needs {
		op, left, right = op.Mirror(), right, left
	}
	switch {
	case left.kind == NodeSetType && right.kind == BooleanType:
		left = call(syntax.FnBoolean, BooleanType, left)
	case right.kind == NodeSetType && left.kind == BooleanType:
		right = call(syntax.FnBoolean, BooleanType, right)
	case left.calls(syntax.FnCount) && right.needs == 0 && right.kind == NumberType:
		if t := existence(left.args[0], op, right.value.number); t != nil {
			return t
		}
	}
	t := newTerm(opCompare, BooleanType, left, right)
	t.ops = []syntax.Op{op}
	return t
}

// existence returns count(nodes) op n without the counting, or nil if that is needed.
func existence(nodes *term, op syntax.Op, n float64) *term {
	switch {
	case n == 0 && (op == syntax.Greater || op == syntax.NotEqual), n == 1 && op == syntax.GreaterEqual:
		return call(syntax.FnBoolean, BooleanType, nodes)
	case n == 0 && op == syntax.Equal, n == 1 && op == syntax.Less:
		return newTerm(opNot, BooleanType, nodes)
	}
	return nil
}

func (p *Program) lowerCall(x *syntax.Call) *term {
	t := call(x.Function, x.Type(), p.lowerAll(x.Args)...)
	switch x.Function {
	case syntax.FnPosition:
		t.needs = needsPosition
	case syntax.FnLast:
		t.needs = needsSize
	case syntax.FnNot:
		t.op = opNot
	case syntax.FnCollection:
		t.op, t.needs, p.usesCollection = opCollection, needsGlobal, true
	case syntax.FnID:
		t.op, t.needs = opID, t.needs|needsDocument
		p.simpleOnly = p.simpleOnly || t.positional()
	case syntax.FnLang:
		nearest, _ := syntax.Parse("ancestor-or-self::*[@xml:lang][1]/@xml:lang", nil)
		return call(x.Function, BooleanType, t.args[0], p.lower(nearest))
	case syntax.FnName, syntax.FnLocalName, syntax.FnNamespaceURI:
		if t.args[0].op == opContext {
			t.args, t.needs = nil, needsName
		}
	case syntax.FnMatches, syntax.FnReplace:
		p.preparePattern(x, t.args[1:])
	}
	return t
}

// preparePattern compiles a constant pattern. One that is computed may be
// invalid, and only the simple evaluator's order says whether that is noticed.
func (p *Program) preparePattern(x *syntax.Call, args []*term) {
	values := make([]Value, len(args))
	for i, arg := range args {
		if values[i] = arg.value; arg.needs != 0 {
			p.simpleOnly = p.simpleOnly || slices.ContainsFunc(args, func(t *term) bool { return t.op != opConstant })
			return
		}
	}
	key := newPatternKey(x.Function, values)
	compiled, err := key.compile()
	if err != nil {
		panic(abort{&syntax.Error{Expr: p.expr, Offset: x.Offset, Msg: err.Error()}})
	}
	if p.patterns == nil {
		p.patterns = make(map[patternKey]pattern)
	}
	p.patterns[key] = compiled
}

func (p *Program) lowerFilter(x *syntax.Filter) *term {
	t := p.lower(x.Nodes)
	filter, stages := p.lowerPredicates(x.Predicates)
	if filter != nil {
		t = extend(t, step{axis: syntax.Self, test: anyNode, filter: filter})
	}
	if stages != nil {
		if t.op == opUnion && !t.hoistable() {
			t = trimOperands(t, &stages[0])
		}
		t = newTerm(opFilter, NodeSetType, t)
		t.stages = stages
	}
	return t
}

func (p *Program) lowerPath(x *syntax.Path) *term {
	t := &term{op: opContext, needs: needsNode}
	if x.Start != nil {
		t = p.lower(x.Start)
	}
	for _, source := range x.Steps {
		s := step{axis: source.Axis, test: p.newNodeTest(source.Axis, source.Test)}
		s.filter, s.stages = p.lowerPredicates(liftToParent(&s, source.Predicates))
		p.simpleOnly = p.simpleOnly || s.axis == syntax.Namespace
		t = extend(t, s)
	}
	return t
}

// extend adds a step to t, which it may change, merging it with the last where possible.
func extend(t *term, s step) *term {
	if s.isAny(syntax.Self) {
		return t
	}
	if t.op != opPath {
		t = newTerm(opPath, NodeSetType, t)
	} else if last := &t.steps[len(t.steps)-1]; s.stages == nil && last.stages == nil {
		switch {
		case s.axis == syntax.Child && last.isAny(syntax.DescendantOrSelf):
			last.axis, last.test, last.filter = syntax.Descendant, s.test, s.filter
			return t
		case s.axis == syntax.Self && s.test == anyNode:
			last.filter = conjunction(last.filter, s.filter)
			return t
		}
	}
	t.steps = append(t.steps, s)
	return t
}

func (p *Program) lowerPredicates(predicates []syntax.Expr) (filter *term, stages []stage) {
	var free []*term // since the last that depends on position
	flush := func() {
		if len(stages) == 0 {
			filter = conjunction(free...)
		} else {
			stages[len(stages)-1].filter = conjunction(free...)
		}
	}
	for _, t := range p.lowerAll(predicates) {
		if t.kind == NumberType {
			t = comparison(syntax.Equal, &term{op: opCall, kind: NumberType, function: syntax.FnPosition, needs: needsPosition}, t)
		}
		if !t.positional() {
			free = append(free, t)
			continue
		}
		flush()
		var s stage
		s, free = newStage(t)
		stages = append(stages, s)
	}
	flush()
	return filter, stages
}

// newStage also returns the conjuncts of t that do not depend on position.
func newStage(t *term) (s stage, free []*term) {
	var each []*term
	for _, c := range t.conjuncts() {
		switch {
		case !c.positional():
			free = append(free, c)
		case c.op == opCompare && c.ops[0] != syntax.NotEqual && c.args[0].calls(syntax.FnPosition) &&
			c.args[1].needs.only(needsSize|needsGlobal) && (c.args[1].kind == NumberType || c.args[1].kind == StringType):
			s.bounds = append(s.bounds, bound{c.ops[0], c.args[1]})
		default:
			each = append(each, c)
		}
	}
	if s.each = conjunction(each...); s.each != nil {
		if last := lastPosition(s.each); last < math.MaxInt32 {
			s.bounds = append(s.bounds, bound{syntax.LessEqual, constant(Number(last))})
		}
	}
	return s, free
}

// lastPosition returns a position past which t is false, or infinity.
func lastPosition(t *term) float64 {
	last := math.Inf(1)
	switch t.op {
	case opOr:
		last = 0
		for _, arg := range t.args {
			last = max(last, lastPosition(arg))
		}
	case opAnd:
		for _, arg := range t.args {
			last = min(last, lastPosition(arg))
		}
	case opNot:
		if from, to, ok := t.args[0].fixedSpan(); ok && math.IsInf(to, 1) {
			last = from - 1
		}
	default:
		if _, to, ok := t.fixedSpan(); ok {
			last = to
		}
	}
	return last
}

// fixedSpan returns the positions for which t is true, if it compares position() with a number.
func (t *term) fixedSpan() (first, last float64, ok bool) {
	if t.op != opCompare || t.ops[0] == syntax.NotEqual || !t.args[0].calls(syntax.FnPosition) ||
		t.args[1].needs != 0 || t.args[1].kind != NumberType || math.IsNaN(t.args[1].value.number) {
		return 0, 0, false
	}
	first, last = bound{t.ops[0], t.args[1]}.span(t.args[1].value.number)
	return first, last, true
}
