package query

import (
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// simple is the evaluator that defines what a query means. It follows the
// standard on the syntax tree, a node at a time.
type simple struct {
	*env
	ids map[Node]map[string]Node // by document
}

// value evaluates x. A node-set gives the string value of its first node.
func (e *simple) value(x syntax.Expr, f focus) Value {
	e.spend(1)
	if x.Type() == NodeSetType {
		if nodes := e.nodes(x, f); len(nodes) > 0 {
			return String(e.stringValue(nodes[0]))
		}
		return String("")
	}
	switch x := x.(type) {
	case *syntax.Literal:
		return String(x.Value)
	case *syntax.Number:
		return Number(x.Value)
	case *syntax.Variable:
		return e.program.options.Variables[x.Name]
	case *syntax.Negation:
		return Number(-e.value(x.Operand, f).Number())
	case *syntax.Comparison:
		return Boolean(e.comparison(x, f))
	case *syntax.Chain:
		return e.chain(x, f)
	default:
		return e.call(x.(*syntax.Call), f)
	}
}

func (e *simple) boolean(x syntax.Expr, f focus) bool {
	if x.Type() == NodeSetType {
		return len(e.nodes(x, f)) > 0
	}
	return e.value(x, f).Boolean()
}

func (e *simple) chain(x *syntax.Chain, f focus) Value {
	if x.Type() == BooleanType {
		decisive := x.Ops[0] == syntax.Or
		decided := slices.ContainsFunc(x.Terms, func(t syntax.Expr) bool { return e.boolean(t, f) == decisive })
		return Boolean(decided == decisive)
	}
	result := e.value(x.Terms[0], f).Number()
	for i, op := range x.Ops {
		result = calculate(op, result, e.value(x.Terms[i+1], f).Number())
	}
	return Number(result)
}

func (e *simple) comparison(x *syntax.Comparison, f focus) bool {
	left, right := e.operands(x.Left, x.Right.Type(), f), e.operands(x.Right, x.Left.Type(), f)
	return slices.ContainsFunc(left, func(a Value) bool {
		e.spend(len(right))
		return slices.ContainsFunc(right, func(b Value) bool { return compare(x.Op, a, b) })
	})
}

// operands returns the values that x offers for comparison with the other type.
func (e *simple) operands(x syntax.Expr, other Type, f focus) []Value {
	switch {
	case x.Type() != NodeSetType:
		return []Value{e.value(x, f)}
	case other == BooleanType:
		return []Value{Boolean(e.boolean(x, f))}
	}
	var values []Value
	for _, s := range e.strings(x, f) {
		values = append(values, String(s))
	}
	return values
}

// strings returns the string value of each node of x, or that of a scalar.
func (e *simple) strings(x syntax.Expr, f focus) []string {
	if x.Type() != NodeSetType {
		return []string{e.value(x, f).String()}
	}
	var values []string
	for _, n := range e.nodes(x, f) {
		values = append(values, e.stringValue(n))
	}
	return values
}

func (e *simple) call(x *syntax.Call, f focus) Value {
	switch x.Function {
	case syntax.FnPosition:
		return Number(float64(f.position))
	case syntax.FnLast:
		return Number(float64(f.size))
	case syntax.FnCount:
		return Number(float64(len(e.nodes(x.Args[0], f))))
	case syntax.FnBoolean, syntax.FnNot:
		return Boolean(e.boolean(x.Args[0], f) == (x.Function == syntax.FnBoolean))
	case syntax.FnLang:
		return Boolean(e.lang(f.node, e.value(x.Args[0], f).String()))
	case syntax.FnName, syntax.FnLocalName, syntax.FnNamespaceURI:
		if nodes := e.nodes(x.Args[0], f); len(nodes) > 0 {
			return String(nameOf(x.Function, stepOf(e.summary, nodes[0])))
		}
		return String("")
	case syntax.FnSum, syntax.FnAvg, syntax.FnMin, syntax.FnMax:
		total := tally{function: x.Function}
		for _, s := range e.strings(x.Args[0], f) {
			total.add(column.ParseNumber(s))
		}
		return total.result()
	case syntax.FnStringJoin:
		separator := ""
		if len(x.Args) > 1 {
			separator = e.value(x.Args[1], f).String()
		}
		return String(strings.Join(e.strings(x.Args[0], f), separator))
	}
	args := make([]Value, len(x.Args))
	for i, arg := range x.Args {
		args[i] = e.value(arg, f)
	}
	return e.apply(x.Function, args)
}

func (e *simple) lang(n Node, language string) bool {
	for _, element := range e.axis(syntax.AncestorOrSelf, n) {
		for _, attribute := range e.axis(syntax.Attribute, element) {
			if stepOf(e.summary, attribute).Name == "xml:lang" {
				return isLanguage(e.stringValue(attribute), language)
			}
		}
	}
	return false
}

// nodes evaluates a node-set, in document order.
func (e *simple) nodes(x syntax.Expr, f focus) []Node {
	var nodes []Node
	switch x := x.(type) {
	case *syntax.Root:
		return []Node{e.root(f.node)}
	case *syntax.Filter:
		return e.filter(e.nodes(x.Nodes, f), x.Predicates)
	case *syntax.Path:
		return e.path(x, f)
	case *syntax.Chain:
		for _, term := range x.Terms {
			nodes = append(nodes, e.nodes(term, f)...)
		}
	case *syntax.Call:
		if x.Function == syntax.FnID {
			return e.id(e.root(f.node), e.strings(x.Args[0], f))
		}
		for _, doc := range e.docs {
			nodes = append(nodes, documentNode(doc))
		}
	}
	return e.sorted(nodes)
}

func (e *simple) path(x *syntax.Path, f focus) []Node {
	nodes := []Node{f.node}
	if x.Start != nil {
		nodes = e.nodes(x.Start, f)
	}
	for _, step := range x.Steps {
		test := e.program.newNodeTest(step.Axis, step.Test)
		var reached []Node
		// The set of nodes seen is most of a step's cost, and is needed only if one can be reached twice.
		mayRepeat := len(nodes) > 1 && step.Axis != syntax.Child && step.Axis != syntax.Attribute && step.Axis != syntax.Namespace
		seen := make(map[Node]bool)
		for _, from := range nodes {
			found := slices.DeleteFunc(e.axis(step.Axis, from), func(n Node) bool { return !e.passes(&test, n) })
			for _, n := range e.filter(found, step.Predicates) {
				if e.spend(0); !mayRepeat {
					reached = append(reached, n)
				} else if !seen[n] {
					seen[n], reached = true, append(reached, n)
				}
			}
		}
		nodes = e.sorted(reached)
	}
	return nodes
}

func (e *simple) filter(nodes []Node, predicates []syntax.Expr) []Node {
	for _, predicate := range predicates {
		var kept []Node
		for i, n := range nodes {
			if e.holds(predicate, focus{n, i + 1, len(nodes)}) {
				kept = append(kept, n)
			}
		}
		nodes = kept
	}
	return nodes
}

func (e *simple) holds(predicate syntax.Expr, f focus) bool {
	if predicate.Type() == NumberType {
		return e.value(predicate, f).Number() == float64(f.position)
	}
	return e.boolean(predicate, f)
}

func (e *simple) passes(test *nodeTest, n Node) bool {
	e.spend(0)
	step := stepOf(e.summary, n)
	if matches := test.matches(step); !matches || test.automatic == "" {
		return matches
	}
	top := e.axis(syntax.Child, e.root(n))
	root := top[slices.IndexFunc(top, func(n Node) bool { return NodeKind(e.src, n) == structure.Element })]
	for _, binding := range Namespaces(e.src, root) {
		if binding.Prefix == test.automatic || binding.Prefix == "" && test.automatic == defaultPrefix {
			return binding.URI == namespaceURI(step)
		}
	}
	return test.automatic == defaultPrefix && namespaceURI(step) == ""
}

// id finds, for each word of the lists, the first element of doc with that ID.
func (e *simple) id(doc Node, lists []string) []Node {
	if e.ids[doc] == nil {
		e.indexIDs(doc)
	}
	var nodes []Node
	for word := range strings.FieldsFuncSeq(strings.Join(lists, " "), isSpace) {
		if n, ok := e.ids[doc][word]; ok {
			nodes = append(nodes, n)
		}
	}
	return e.sorted(nodes)
}

func (e *simple) indexIDs(doc Node) {
	index := make(map[string]Node)
	for _, element := range slices.Backward(e.axis(syntax.Descendant, doc)) {
		for _, attribute := range e.axis(syntax.Attribute, element) {
			if stepOf(e.summary, attribute).ID {
				index[e.stringValue(attribute)] = element
			}
		}
	}
	if e.ids == nil {
		e.ids = make(map[Node]map[string]Node)
	}
	e.ids[doc] = index
}
