package query

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/xcask/xcask/query/xpathtest"
)

func mustCompile(t testing.TB, expr string, o Options) *Program {
	t.Helper()
	p, err := Compile(expr, o)
	if err != nil {
		t.Fatalf("%s: %v", expr, err)
	}
	return p
}

func mustRun(t testing.TB, p *Program, src Source, docs []int32, limit int) *Result {
	t.Helper()
	r, err := p.Run(t.Context(), src, docs, limit)
	if err != nil {
		t.Fatalf("%s: %v", p.query.Text, err)
	}
	return r
}

// eachEvaluator runs test with the simple evaluator, the fast one, and the
// fast one taking every short cut that it would on large sets.
func eachEvaluator(t *testing.T, test func(t *testing.T, choose func(*Program) *Program)) {
	for name, change := range map[string]func(*Program){
		"simple": func(p *Program) { p.simpleOnly = true },
		"fast":   func(*Program) {},
		"eager":  func(p *Program) { p.small = 1 },
	} {
		t.Run(name, func(t *testing.T) {
			test(t, func(p *Program) *Program { change(p); return p })
		})
	}
}

func TestCases(t *testing.T) {
	cases, texts, err := xpathtest.Load("testdata")
	if err != nil {
		t.Fatal(err)
	}
	names := slices.Sorted(maps.Keys(texts))
	var all []string
	alone := make(map[string]*memorySource)
	for _, name := range names {
		all, alone[name] = append(all, string(texts[name])), newSource(t, 100, string(texts[name]))
	}
	shared := newSource(t, 2, all...)
	eachEvaluator(t, func(t *testing.T, choose func(*Program) *Program) {
		for _, c := range cases {
			p, err := Compile(c.XPath, Options{Namespaces: c.Namespaces})
			if refused := err != nil || len(p.Unbound(alone[c.Doc], []int32{0})) > 0; refused != c.Error {
				t.Errorf("%s: refused is %v (%v)", c.XPath, refused, err)
			} else if !refused {
				checkCase(t, &c, choose(p), alone[c.Doc], 0)
				checkCase(t, &c, p, shared, int32(slices.Index(names, c.Doc)))
			}
		}
	})
}

func checkCase(t *testing.T, c *xpathtest.Case, p *Program, src Source, doc int32) {
	t.Helper()
	r := mustRun(t, p, src, []int32{doc}, 0)
	kind, want := c.Answer()
	var got string
	if p.Type() == NodeSetType {
		var nodes [][2]string
		for _, found := range nodesOf(r) {
			nodes = append(nodes, [2]string{NodeName(src, found.Node), StringValue(src, found.Node)})
		}
		got, want = fmt.Sprintf("%q", nodes), fmt.Sprintf("%q", c.Nodes)
	} else {
		got = r.Scalar(0).String()
	}
	if got != want || p.Type().String() != kind {
		t.Errorf("%s on %s\n got %s %s\nwant %s %s", c.XPath, c.Doc, p.Type(), got, kind, want)
	}
}

type foundNode struct {
	Node
	doc int
}

func nodesOf(r *Result) []foundNode {
	var nodes []foundNode
	c := r.Nodes()
	for n, doc, ok := c.Next(); ok; n, doc, ok = c.Next() {
		nodes = append(nodes, foundNode{n, doc})
	}
	return nodes
}
