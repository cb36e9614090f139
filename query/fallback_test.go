package query

import (
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/syntax"
)

// Only the part without an operator may go node by node, so the rest still spares containers.
func TestFallbackIsForOneSubexpression(t *testing.T) {
	src := newSource(t, 100, `<r xmlns:p="urn:p"><a k="x" re="^b">bc</a><a k="y" re="(">c</a><other><big>1</big></other></r>`)
	big := slices.IndexFunc(src.summary.Paths, func(p structure.Path) bool { return p.Name == "big" })
	for expr, want := range map[string]string{
		"count(//a[namespace::p = 'urn:p'])":  "2",
		"//a[@k = 'y']/namespace::p/../@k":    "y",
		"//a[@k = 'x'][matches(., @re)]":      "bc",
		"count(//a[id(position())] | //a/@k)": "2",
	} {
		clear(src.read)
		if got := answer(t, mustCompile(t, expr, Options{}), src, src.all()); got != want {
			t.Errorf("%s: got %q, want %q", expr, got, want)
		}
		if src.read[big] && !strings.Contains(expr, "id(") {
			t.Errorf("%s walked the whole document", expr)
		}
	}
}

func TestABadPatternCountsOnlyIfTheQueryComesToIt(t *testing.T) {
	src := newSource(t, 100, `<r><a re="(">1</a><h/><a re="2">2</a><h/><a re="4">3</a></r>`)
	checkAnswers(t, src, src.all(), Options{}, [][2]string{
		{"//h[following-sibling::a[matches(., @re)]]/following-sibling::a[1]", "2"},
		{"//a[position() > 1 and matches(., @re)]", "2"},
		{"//a[. = 1 or matches(., @re)]", "1 2"},
	})
	for _, expr := range []string{"//a[matches(., @re)][@none]", "//a[matches(., @re) and . = 2]/none"} {
		if _, err := mustCompile(t, expr, Options{}).Run(t.Context(), src, src.all(), 0); err == nil {
			t.Errorf("%s gave no error", expr)
		}
	}
}

type unknownExpr struct{}

func (unknownExpr) Type() Type { return NodeSetType }

func TestWhatIsUnknownIsAnError(t *testing.T) {
	for _, tree := range []syntax.Expr{unknownExpr{}, &syntax.Call{Function: 255}} {
		if plan, err := ir.Lower(tree, ir.Scope{}); err == nil {
			t.Errorf("a %T was lowered to %s", tree, plan)
		}
	}
	src := newSource(t, 1, "<r/>")
	for _, kind := range []Type{NodeSetType, StringType} {
		p := mustCompile(t, "/", Options{})
		p.plan = ir.New(255, kind, ir.Context())
		if _, err := p.Run(t.Context(), src, src.all(), 0); err == nil {
			t.Errorf("an unknown %s was evaluated", kind)
		}
	}
}
