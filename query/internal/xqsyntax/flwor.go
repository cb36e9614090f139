package xqsyntax

func (p *parser) seesWindow() bool { return p.peek("for", "tumbling") || p.peek("for", "sliding") }

func (p *parser) flwor() Expr {
	x := &FLWOR{At: At(p.at)}
	// Each clause runs within the one before it, and so counts as a level.
	add := func(c Clause) {
		p.descend()
		x.Clauses = append(x.Clauses, c)
	}
	for !p.accept("return") {
		switch at := At(p.at); {
		case p.seesWindow():
			refuse(p.at, "XPST0003", "windows")
		case p.accept("for"):
			for more := true; more; more = p.accept(",") {
				add(p.forClause())
			}
		case p.accept("let"):
			for more := true; more; more = p.accept(",") {
				c := &Let{At(p.at), Binding{}}
				c.Binding = p.typedVariable()
				p.expect(":=")
				c.Value = p.single()
				add(c)
			}
		case p.accept("where"):
			add(&Where{at, p.single()})
		case p.accept("count"):
			add(&Count{p.variableName()})
		case p.accept("group"):
			add(p.groupBy(at))
		case p.accept("stable", "order"), p.accept("order"):
			add(p.orderBy(at))
		default:
			p.expected(`"return" or another clause`)
		}
	}
	x.Return = p.single()
	return x
}

func (p *parser) forClause() *For {
	c := &For{At: At(p.at)}
	c.Binding = p.typedVariable()
	c.AllowingEmpty = p.accept("allowing", "empty")
	if p.accept("at") {
		c.Position = new(p.variableName())
	}
	p.expect("in")
	c.Value = p.single()
	return c
}

func (p *parser) groupBy(at At) *GroupBy {
	c := &GroupBy{At: at}
	p.expect("by")
	for more := true; more; more = p.accept(",") {
		p.descend()
		key := p.typedVariable()
		if p.sees("/") || p.sees("[") {
			failAt(p.at, "XPST0003", "a key to group by needs a name, as in: group by $key := $%s/name", key.Name)
		}
		if key.Type != nil || p.peek(":=") {
			p.expect(":=")
			key.Value = p.single()
		}
		if p.accept("collation") {
			p.collation("XQST0076")
		}
		c.Keys = append(c.Keys, key)
	}
	return c
}

func (p *parser) orderBy(at At) *OrderBy {
	c := &OrderBy{At: at}
	p.expect("by")
	for more := true; more; more = p.accept(",") {
		key := SortKey{Value: p.single(), EmptyGreatest: p.emptyGreatest}
		key.Descending = p.choose("ascending", "descending") == "descending"
		if p.accept("empty") {
			key.EmptyGreatest = p.either("least", "greatest")
		}
		if p.accept("collation") {
			p.collation("XQST0076")
		}
		c.Keys = append(c.Keys, key)
	}
	return c
}
