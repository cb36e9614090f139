package xqsyntax

import "slices"

func (p *parser) expr() Expr {
	at := At(p.at)
	first := p.single()
	if !p.peek(",") {
		return first
	}
	x := &Operation{at, ",", []Expr{first}}
	for p.accept(",") {
		x.Operands = append(x.Operands, p.single())
	}
	return x
}

// optionalExpr gives the empty sequence if closer comes next.
func (p *parser) optionalExpr(closer string) Expr {
	if p.sees(closer) {
		return &Operation{At: At(p.at), Op: ","}
	}
	return p.expr()
}

func (p *parser) enclosed() Expr {
	p.expect("{")
	x := p.optionalExpr("}")
	p.expect("}")
	return x
}

func (p *parser) parenthesized() Expr {
	p.expect("(")
	x := p.expr()
	p.expect(")")
	return x
}

var updates = [...][]string{
	{"insert", "node"}, {"insert", "nodes"}, {"delete", "node"}, {"delete", "nodes"}, {"replace", "node"},
	{"replace", "value", "of"}, {"rename", "node"}, {"copy", "$"},
}

// single reads an ExprSingle.
func (p *parser) single() Expr {
	defer p.restore(p.depth)
	p.descend()
	at := At(p.at)
	switch {
	case p.peek("for", "$"), p.peek("let", "$"), p.seesWindow():
		return p.flwor()
	case p.peek("some", "$"), p.peek("every", "$"):
		return p.quantified()
	case p.acceptBefore("if", "("):
		x := &If{At: at, Condition: p.parenthesized()}
		p.expect("then")
		x.Then = p.single()
		p.expect("else")
		x.Else = p.single()
		return x
	case p.peek("switch", "("), p.peek("typeswitch", "("):
		return p.switchExpr()
	case p.acceptBefore("try", "{"):
		return p.try(at)
	case slices.ContainsFunc(updates[:], func(words []string) bool { return p.peek(words...) }):
		refuse(p.at, "XPST0003", "updates")
	}
	return p.binary(0)
}

// grouping says how a row of operators of one precedence reads.
type grouping uint8

const (
	leftToRight grouping = iota
	flat                 // one operation with many operands
	once                 // a second operator is an error
)

// precedence lists the binary operators from the loosest. A symbol comes before its prefixes.
var precedence = [...]struct {
	grouping grouping
	ops      []string
}{
	{flat, []string{"or"}},
	{flat, []string{"and"}},
	{once, []string{"=", "!=", "<=", "<<", "<", ">=", ">>", ">", "eq", "ne", "lt", "le", "gt", "ge", "is"}},
	{flat, []string{"||"}},
	{once, []string{"to"}},
	{leftToRight, []string{"+", "-"}},
	{leftToRight, []string{"*", "div", "idiv", "mod"}},
	{leftToRight, []string{"|", "union"}},
	{leftToRight, []string{"intersect", "except"}},
}

func (p *parser) binary(level int) Expr {
	if level == len(precedence) {
		return p.typed()
	}
	defer p.restore(p.depth)
	row, left := &precedence[level], p.binary(level+1)
	var last *Operation
	for last == nil || row.grouping != once {
		if p.sees("||") && row.ops[0] != "||" {
			break
		}
		at := At(p.at)
		op := p.choose(row.ops...)
		if op == "" {
			break
		} else if op == "union" {
			op = "|"
		}
		if last == nil || row.grouping != flat {
			p.descend()
			last = &Operation{at, op, []Expr{left}}
		}
		last.Operands, left = append(last.Operands, p.binary(level+1)), last
	}
	return left
}

// typed reads an operand with the operators on types that follow it.
func (p *parser) typed() Expr {
	x := p.arrow()
	for _, op := range [...][2]string{{"cast", "as"}, {"castable", "as"}, {"treat", "as"}, {"instance", "of"}} {
		at := At(p.at)
		switch {
		case !p.accept(op[:]...):
		case op[0] == "cast" || op[0] == "castable":
			t := &SequenceType{Atomic: new(p.name("the name of an atomic type"))}
			t.Optional = p.accept("?")
			x = &TypeOperation{at, op[0], x, t}
		default:
			x = &TypeOperation{at, op[0], x, p.sequenceType()}
		}
	}
	if p.peek("contains", "text") {
		refuse(p.at, "XPST0003", "full text searches")
	}
	return x
}

func (p *parser) arrow() Expr {
	defer p.restore(p.depth)
	x := p.unary()
	for p.accept("=>") {
		if p.descend(); p.sees("$") || p.sees("(") {
			refuse(p.at, "XPST0003", "function items")
		}
		name := p.name("the name of a function")
		x = &Call{name, append([]Expr{x}, p.arguments()...)}
	}
	return x
}

func (p *parser) unary() Expr {
	defer p.restore(p.depth)
	at := At(p.at)
	if op := p.choose("-", "+"); op != "" {
		p.descend()
		return &Operation{at, op, []Expr{p.unary()}}
	}
	if p.peek("validate", "{") || p.peek("validate", "lax") || p.peek("validate", "strict") || p.peek("validate", "type") {
		refuse(p.at, "XQST0075", "schemas")
	}
	if p.sees("(#") {
		return p.extension()
	}
	x := p.path()
	for at = At(p.at); !p.sees("!=") && p.accept("!"); at = At(p.at) {
		p.descend()
		x = &Operation{at, "!", []Expr{x, p.path()}}
	}
	return x
}

// extension passes over pragmas, since it knows none.
func (p *parser) extension() Expr {
	for start := p.at; p.take("(#"); p.skip() {
		if p.space(); p.rawName(false).Local == "" || !p.space() && !p.sees("#)") {
			p.expected("the name of a pragma")
		}
		p.until(start, "#)")
	}
	if p.peek("{", "}") {
		failAt(p.at, "XQST0079", "an unknown pragma needs an expression to fall back on")
	}
	return p.enclosed()
}

func (p *parser) quantified() Expr {
	x := &Quantified{At: At(p.at)}
	x.Every = p.either("some", "every")
	for more := true; more; more = p.accept(",") {
		p.descend()
		b := p.typedVariable()
		p.expect("in")
		b.Value = p.single()
		x.Bindings = append(x.Bindings, b)
	}
	p.expect("satisfies")
	x.Satisfies = p.single()
	return x
}

func (p *parser) switchExpr() Expr {
	x := &Switch{At: At(p.at)}
	x.ByType = p.either("switch", "typeswitch")
	x.Operand = p.parenthesized()
	for isDefault := false; !isDefault; {
		var c Case
		if len(x.Cases) == 0 {
			p.expect("case")
		} else {
			isDefault = p.either("case", "default")
		}
		if x.ByType && p.sees("$") {
			if c.Variable = new(p.variableName()); !isDefault {
				p.expect("as")
			}
		}
		for more := !isDefault; more; {
			if x.ByType {
				c.Types, more = append(c.Types, p.sequenceType()), p.accept("|")
			} else {
				c.Values, more = append(c.Values, p.single()), p.accept("case")
			}
		}
		p.expect("return")
		c.Return = p.single()
		x.Cases = append(x.Cases, c)
	}
	return x
}

func (p *parser) try(at At) Expr {
	x := &Try{At: at, Body: p.enclosed()}
	p.expect("catch")
	for more := true; more; more = p.accept("catch") {
		var c Catch
		for another := true; another; another = p.accept("|") {
			c.Codes = append(c.Codes, p.nameToken("an error code or *", true))
		}
		c.Body = p.enclosed()
		x.Catches = append(x.Catches, c)
	}
	return x
}
