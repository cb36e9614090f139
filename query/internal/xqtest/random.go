// Package xqtest makes random XQueries, and documents on which most of them find something.
package xqtest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

func pick(r *rand.Rand, choices ...string) string { return choices[r.IntN(len(choices))] }

// Document returns nested records. k has a few keys, n a number in any of
// xs:double's spellings, i a small integer, and j anything.
func Document(r *rand.Rand) string {
	var out strings.Builder
	number := func() string {
		if r.IntN(5) == 0 {
			return pick(r, "1e1", " 3 ", "+2", "02", "2.0", "-0", "INF", "NaN", "2.5", "-1", ".5")
		}
		return fmt.Sprint(r.IntN(12))
	}
	key := func() string { return pick(r, "x", "x", "y", "y", "z", "xy", "", " x", "2", "é") }
	var record func(depth int)
	record = func(depth int) {
		name := pick(r, "a", "a", "a", "b", "b", "p:a")
		fmt.Fprintf(&out, `<%s i="%d"`, name, r.IntN(5))
		for _, attribute := range [...][2]string{{"k", key()}, {"n", number()}, {"j", pick(r, key(), number(), "2024-01-02", "2023-12-31Z")}} {
			if r.IntN(6) > 0 {
				fmt.Fprintf(&out, ` %s="%s"`, attribute[0], attribute[1])
			}
		}
		out.WriteString(">")
		for range r.IntN(5) {
			switch choice := r.IntN(10); {
			case choice < 3:
				fmt.Fprintf(&out, "<k>%s</k>", key())
			case choice < 6:
				fmt.Fprintf(&out, "<n>%s</n>", number())
			case choice < 8 && depth < 3:
				record(depth + 1)
			default:
				out.WriteString(pick(r, "\n ", "x", "<!--y-->", "<k>x<b/>y</k>"))
			}
		}
		fmt.Fprintf(&out, "</%s>", name)
	}
	fmt.Fprintf(&out, `<r xmlns:p="urn:%s">`, pick(r, "p", "q"))
	for range 1 + r.IntN(14) {
		record(1)
	}
	return out.String() + "</r>"
}

// Query returns a query without static errors that depends only on r. It may use
// the external variable $key, and the document 0.xml.
func Query(r *rand.Rand) string {
	g := &generator{r: r, budget: 4 + r.IntN(22)}
	return g.expand("query", nil)
}

// A variable is in scope, with the symbol that it can stand for.
type variable struct{ symbol, name string }

type generator struct {
	r             *rand.Rand
	budget, names int
}

// expand makes one of the rules for a symbol, or takes a variable in its place.
func (g *generator) expand(symbol string, scope []variable) string {
	if g.r.IntN(8) < eagerness[symbol] {
		var fitting []string
		for _, v := range scope {
			if v.symbol == symbol {
				fitting = append(fitting, v.name)
			}
		}
		if len(fitting) > 0 {
			return pick(g.r, fitting...)
		}
	}
	rules := grammar[symbol]
	if recursive[symbol] {
		if g.budget--; g.budget < 0 {
			rules = rules[:1]
		}
	}
	return g.fill(pick(g.r, rules...), scope)
}

// fill expands each ‹symbol› of a rule. ‹$symbol› names a new variable, which comes into
// scope at the next ‹;›, and ‹$› repeats the newest. ‹group› makes sequences of the
// rule's variables that are in scope, and ‹end› takes them out of it.
func (g *generator) fill(rule string, scope []variable) string {
	var (
		out     strings.Builder
		pending []variable
	)
	outer := len(scope)
	for scope = scope[:outer:outer]; ; {
		before, rest, found := strings.Cut(rule, "‹")
		if out.WriteString(before); !found {
			return out.String()
		}
		var symbol string
		switch symbol, rule, _ = strings.Cut(rest, "›"); {
		case symbol == ";":
			scope, pending = append(scope, pending...), nil
		case symbol == "$":
			out.WriteString(scope[len(scope)-1].name)
		case symbol == "end":
			scope = scope[:outer:outer]
		case symbol == "group":
			for i := outer; i < len(scope); i++ {
				scope[i].symbol = map[string]string{"node": "nodes", "nodes": "nodes", "number": "numbers"}[scope[i].symbol]
			}
		case symbol[0] == '$':
			g.names++
			pending = append(pending, variable{symbol[1:], fmt.Sprint("$v", g.names)})
			out.WriteString(pending[len(pending)-1].name)
		default:
			out.WriteString(g.expand(symbol, scope))
		}
	}
}
