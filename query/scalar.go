package query

import (
	"math"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// A scalar gives the value of a term for each node of the set it was prepared for.
type scalar func(focus) Value

func focusOn(n structure.Node) focus { return focus{Node{Node: n}, 1, 1} }

func always(v Value) scalar { return func(focus) Value { return v } }

// scalar prepares t for the nodes of ctx. A node-set gives the string value of its first node.
func (e *fast) scalar(t *term, ctx set) scalar {
	switch {
	case t.needs.only(needsName):
		return e.compute(t, ctx)
	case t.needs == needsGlobal:
		return always(e.compute(t, anywhere())(focus{}))
	case t.hoistable() && !ctx.isDocuments():
		return e.perDocument(t, e.documentsOf(ctx))
	case t.kind == BooleanType && !t.positional():
		holds := e.truth(t, ctx)
		return func(f focus) Value { return Boolean(holds(f)) }
	}
	return e.compute(t, ctx)
}

func (e *fast) perDocument(t *term, docs set) scalar {
	value := e.scalar(t, docs)
	if docs.isSingle() {
		return always(value(focusOn(docs[0].node(0))))
	}
	values := newTable[Value](docs)
	return func(f focus) Value {
		doc := documentNode(e.documentOf(f.node.Node)).Node
		v := values.of(doc)
		if v.kind == NodeSetType {
			*v = value(focusOn(doc))
		}
		return *v
	}
}

// truth is scalar for the boolean value of t.
func (e *fast) truth(t *term, ctx set) func(focus) bool {
	switch {
	case t.needs == needsGlobal && t.kind == NodeSetType:
		holds := len(e.having(t, anywhere(), nil)) > 0
		return func(focus) bool { return holds }
	case t.positional() || t.needs.only(needsName) || t.needs == needsGlobal:
		value := e.scalar(t, ctx)
		return func(f focus) bool { return value(f).Boolean() }
	}
	passed := finder{set: e.filter(t, ctx)}
	return func(f focus) bool { return passed.has(f.node.Node) }
}

// number is scalar for the numeric value of t.
func (e *fast) number(t *term, ctx set) func(focus) float64 {
	if t.kind != NodeSetType || t.hoistable() {
		value := e.scalar(t, ctx)
		return func(f focus) float64 { return value(f).Number() }
	}
	first := e.first(t, ctx)
	return func(f focus) float64 {
		if l := first(f.node.Node); l.len() > 0 {
			return e.numberOf(l.at(0))
		}
		return String("").Number()
	}
}

// first prepares lists that are right at least in their first node.
func (e *fast) first(t *term, ctx set) relation {
	if ctx.isSingle() && e.inSourceOrder(t) {
		l := e.firstInOrder(heads(e.leading(t, ctx, 1), 1), 1)
		return func(structure.Node) list { return l }
	}
	if t.op == opUnion && t.needs&needsNode != 0 && !ctx.isDocuments() {
		rels, sets := e.relateOperands(t, ctx)
		for i, rel := range rels {
			rels[i] = func(n structure.Node) list {
				l := rel(n)
				l.hi = min(l.hi, l.lo+1)
				return l
			}
		}
		return e.unite(rels, union(sets...))
	}
	rel, _ := e.relate(t, ctx)
	return rel
}

// compute is scalar for the outermost operation of t, done node by node.
func (e *fast) compute(t *term, ctx set) scalar {
	switch t.op {
	case opConstant:
		return always(t.value)
	case opAnd, opOr:
		return e.logic(t, ctx)
	case opNot:
		holds := e.truth(t.args[0], ctx)
		return func(f focus) Value { return Boolean(!holds(f)) }
	case opCompare:
		return e.comparison(t, ctx)
	case opArithmetic:
		return e.arithmetic(t, ctx)
	case opCall:
		return e.call(t, ctx)
	}
	first := e.first(t, ctx)
	return func(f focus) Value {
		if l := first(f.node.Node); l.len() > 0 {
			return String(e.stringOf(l.at(0)))
		}
		return String("")
	}
}

func prepareAll[F any](terms []*term, ctx set, prepare func(*term, set) F) []F {
	prepared := make([]F, len(terms))
	for i, t := range terms {
		prepared[i] = prepare(t, ctx)
	}
	return prepared
}

func (e *fast) logic(t *term, ctx set) scalar {
	tests, decisive := prepareAll(t.args, ctx, e.truth), t.op == opOr
	return func(f focus) Value {
		e.spend(len(tests))
		for _, holds := range tests {
			if holds(f) == decisive {
				return Boolean(decisive)
			}
		}
		return Boolean(!decisive)
	}
}

func (e *fast) arithmetic(t *term, ctx set) scalar {
	operands := prepareAll(t.args, ctx, e.number)
	return func(f focus) Value {
		e.spend(len(operands))
		result := operands[0](f)
		for i, op := range t.ops {
			result = calculate(op, result, operands[i+1](f))
		}
		return Number(result)
	}
}

func (e *fast) call(t *term, ctx set) scalar {
	switch t.function {
	case syntax.FnPosition:
		return func(f focus) Value { return Number(float64(f.position)) }
	case syntax.FnLast:
		return func(f focus) Value { return Number(float64(f.size)) }
	case syntax.FnBoolean:
		holds := e.truth(t.args[0], ctx)
		return func(f focus) Value { return Boolean(holds(f)) }
	case syntax.FnNumber:
		number := e.number(t.args[0], ctx)
		return func(f focus) Value { return Number(number(f)) }
	case syntax.FnName, syntax.FnLocalName, syntax.FnNamespaceURI:
		return e.name(t, ctx)
	case syntax.FnLang:
		return e.lang(t, ctx)
	case syntax.FnCount:
		return e.count(t.args[0], ctx)
	case syntax.FnSum, syntax.FnAvg, syntax.FnMin, syntax.FnMax:
		return e.aggregate(t.function, t.args[0], ctx)
	case syntax.FnStringJoin:
		return e.join(t, ctx)
	case syntax.FnStringLength:
		if t.args[0].pours(ctx) {
			return e.length(t.args[0], ctx, math.Inf(1))
		}
	case syntax.FnContains, syntax.FnStartsWith, syntax.FnEndsWith:
		if t.args[0].pours(ctx) {
			return e.testText(substringOps[t.function], t.args[0], t.args[1], ctx)
		}
	}
	args, values := prepareAll(t.args, ctx, e.scalar), make([]Value, len(t.args))
	return func(f focus) Value {
		for i, arg := range args {
			values[i] = arg(f)
		}
		return e.apply(t.function, values)
	}
}

func (e *fast) name(t *term, ctx set) scalar {
	if len(t.args) == 0 {
		return func(f focus) Value { return String(nameOf(t.function, &e.path(f.node.Path).Step)) }
	}
	first := e.first(t.args[0], ctx)
	return func(f focus) Value {
		if l := first(f.node.Node); l.len() > 0 {
			return String(nameOf(t.function, &e.path(l.at(0).Path).Step))
		}
		return String("")
	}
}

// lang finds the nearest xml:lang by the second argument, which lowering adds.
func (e *fast) lang(t *term, ctx set) scalar {
	language, nearest := e.scalar(t.args[0], ctx), e.first(t.args[1], ctx)
	return func(f focus) Value {
		l := nearest(f.node.Node)
		return Boolean(l.len() > 0 && isLanguage(e.stringOf(l.at(0)), language(f).String()))
	}
}
