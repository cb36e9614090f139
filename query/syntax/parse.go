package syntax

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
)

// MaxDepth limits the nesting of parentheses, predicates, arguments and
// comparisons. Chains of other operators and of steps do not count.
const MaxDepth = 1000

// MaxSteps limits the steps and predicates of a path, together with those of
// the longest path inside it. Evaluation takes some stack for each.
const MaxSteps = 50_000

// Parse returns the tree of expr, or an [*Error]. variable gives the type of
// each variable that is bound; if it is nil, none is.
//
// A function that defaults to the context node gets "." as its argument.
func Parse(expr string, variable func(name string) (Type, bool)) (tree Expr, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			tree, err = nil, fault
		default:
			panic(fault)
		}
	}()
	p := &parser{expr: expr, variable: variable}
	for i, r := range expr {
		if r == utf8.RuneError && !strings.HasPrefix(expr[i:], string(r)) {
			p.fail(i, "the expression is not valid UTF-8")
		}
	}
	p.advance()
	tree = p.binary(orLevel)
	if p.token.kind != endToken {
		p.expected("an operator or the end of the expression")
	}
	return tree, nil
}

type parser struct {
	expr     string
	variable func(name string) (Type, bool)
	token    token
	end      int // of the token before
	depth    int
	steps    int // as MaxSteps counts them: of the current path,
	longest  int // and of the longest inside it so far
}

func (p *parser) fail(offset int, format string, args ...any) {
	panic(&Error{Expr: p.expr, Offset: offset, Msg: fmt.Sprintf(format, args...)})
}

func (p *parser) expected(what string) {
	if p.token.kind == endToken {
		p.fail(p.token.offset, "expected %s, but the expression ends", what)
	}
	p.fail(p.token.offset, "expected %s, found %.40q%s", what, p.token.text, p.advice())
}

// advice gives XPath 1.0's spelling for an unexpected token from another language.
func (p *parser) advice() string {
	before, text := p.expr[:p.end], p.token.text
	operator := ""
	switch lower := strings.ToLower(text); {
	case text == "(" && strings.HasSuffix(before, "/"):
		return "; in XPath 1.0, write a/(b | c) as a/b | a/c"
	case text == "=" && strings.HasSuffix(before, "="), text == "eq":
		operator = "="
	case text == ">" && strings.HasSuffix(before, "<"), text == "ne":
		operator = "!="
	case lower != text && slices.Contains(xdm.OpNames[:], lower):
		operator = lower
	default:
		operator = map[string]string{"lt": "<", "le": "<=", "gt": ">", "ge": ">="}[text]
	}
	if operator == "" {
		return ""
	}
	return `; write "` + operator + `"`
}

func (p *parser) accept(symbol string) bool {
	if !p.token.is(symbol) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) require(symbol string) {
	if !p.accept(symbol) {
		p.expected(strconv.Quote(symbol))
	}
}

// followedBy reports whether text comes next after the current token.
func (p *parser) followedBy(text string) bool {
	rest := p.expr[p.token.offset+len(p.token.text):]
	return strings.HasPrefix(skipSpace(rest), text)
}

func (p *parser) deepen() {
	if p.depth++; p.depth > MaxDepth {
		p.fail(p.token.offset, "the expression is nested deeper than the limit of %d levels", MaxDepth)
	}
}

func (p *parser) nested() Expr {
	p.deepen()
	x := p.binary(orLevel)
	p.depth--
	return x
}

// The levels of precedence.
const (
	orLevel = iota
	andLevel
	equalityLevel
	relationLevel
	sumLevel
	productLevel
	unaryLevel
	unionLevel
	pathLevel
)

var opLevels = [...]int{
	Or: orLevel, And: andLevel, Equal: equalityLevel, NotEqual: equalityLevel,
	Less: relationLevel, LessEqual: relationLevel, Greater: relationLevel, GreaterEqual: relationLevel,
	Add: sumLevel, Subtract: sumLevel,
	Multiply: productLevel, Divide: productLevel, Modulo: productLevel, Union: unionLevel,
}

// operator consumes an operator of the given level, if one is next.
func (p *parser) operator(level int) (Op, bool) {
	if p.token.kind != operatorToken {
		return 0, false
	}
	op := Op(slices.Index(xdm.OpNames[:], p.token.text))
	if opLevels[op] != level {
		return 0, false
	}
	p.advance()
	return op, true
}

func (p *parser) binary(level int) Expr {
	switch level {
	case equalityLevel, relationLevel:
		return p.comparison(level)
	case unaryLevel:
		return p.unary()
	case pathLevel:
		return p.path()
	}
	var chain Chain
	for {
		offset := p.token.offset
		term := p.binary(level + 1)
		op, more := p.operator(level)
		if !more && chain.Terms == nil {
			return term
		}
		if level == unionLevel {
			p.requireNodes(term, offset, `"|"`)
		}
		if !more {
			return &Chain{append(chain.Terms, term), chain.Ops}
		}
		chain.Terms, chain.Ops = append(chain.Terms, term), append(chain.Ops, op)
	}
}

func (p *parser) comparison(level int) Expr {
	x, depth := p.binary(level+1), p.depth
	for links := 0; ; links++ {
		op, ok := p.operator(level)
		if !ok {
			p.depth = depth
			return x
		}
		if links > 0 {
			p.deepen()
		}
		x = &Comparison{op, x, p.binary(level + 1)}
	}
}

func (p *parser) unary() Expr {
	signs := 0
	for ; p.token.kind == operatorToken && p.token.text == "-"; signs++ {
		p.advance()
	}
	x := p.binary(unionLevel)
	switch {
	case signs == 0:
		return x
	case signs%2 == 0:
		return &Negation{&Negation{x}}
	}
	return &Negation{x}
}

func (p *parser) requireNodes(x Expr, offset int, user string) {
	if x.Type() != NodeSetType {
		p.fail(offset, "%s needs a node-set, but this is a %s", user, x.Type())
	}
}

// primary parses a primary expression, or returns nil if none is next.
func (p *parser) primary() Expr {
	t := p.token
	switch {
	case t.kind == literalToken:
		p.advance()
		return &Literal{t.text[1 : len(t.text)-1]}
	case t.kind == numberToken:
		p.advance()
		value, _ := strconv.ParseFloat(t.text, 64) // too large a numeral is rightly infinite
		return &Number{value}
	case t.kind == variableToken:
		p.advance()
		return p.reference(t)
	case t.kind == nameToken && p.followedBy("(") && kindTest(t.text) == NameTest:
		return p.call()
	case p.accept("("):
		x := p.nested()
		p.require(")")
		return x
	}
	return nil
}

func (p *parser) reference(t token) Expr {
	if p.variable != nil {
		if kind, ok := p.variable(t.text[1:]); ok {
			return &Variable{t.text[1:], kind}
		}
	}
	p.fail(t.offset, "variable %s is not bound", t.text)
	return nil
}

func (p *parser) call() Expr {
	name := p.token
	index := slices.IndexFunc(fn.Table, func(f fn.Function) bool { return f.XPath1 != nil && f.Name == name.text })
	if index < 0 {
		known := append(functionNames(), kindTestNames[NodeTest:]...)
		p.fail(name.offset, "unknown function %s()%s", name.text, suggestion(name.text, known))
	}
	call, signature := &Call{Function: Function(index), Offset: name.offset}, fn.Table[index].XPath1
	p.advance()
	p.require("(")
	first := p.token.offset
	for more := !p.token.is(")"); more; more = p.accept(",") {
		call.Args = append(call.Args, p.nested())
	}
	p.require(")")
	switch n := len(call.Args); {
	case n < signature.Min || n > signature.Max:
		p.fail(name.offset, "%s() takes %s, not %d", name.text, arity(signature), n)
	case n == 0 && signature.Max == 1: // the argument defaults to "."
		call.Args = []Expr{&Path{}}
	case signature.Has(fn.TakesNodes):
		p.requireNodes(call.Args[0], first, name.text+"()")
	}
	return call
}
