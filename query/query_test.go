package query

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/xcask/xcask/query/syntax"
)

// answer spells a result as its values, with the index of each node's document if there are several.
func answer(t *testing.T, p *Program, src Source, docs []int32) string {
	t.Helper()
	r := mustRun(t, p, src, docs, 0)
	var values []string
	for _, v := range r.scalars {
		values = append(values, v.String())
	}
	for _, n := range nodesOf(r) {
		if values = append(values, StringValue(src, n.Node)); len(docs) > 1 {
			values[len(values)-1] += fmt.Sprintf("@%d", n.doc)
		}
	}
	return strings.Join(values, " ")
}

func checkAnswers(t *testing.T, src Source, docs []int32, o Options, rows [][2]string) {
	eachEvaluator(t, func(t *testing.T, choose func(*Program) *Program) {
		for _, row := range rows {
			if got := answer(t, choose(mustCompile(t, row[0], o)), src, docs); got != row[1] {
				t.Errorf("%.200s: got %q, want %q", row[0], got, row[1])
			}
		}
	})
}

func TestFunctionsAndVariables(t *testing.T) {
	src := newSource(t, 2, `<r xml:id="top"><n>3</n><n>1.5</n><n>9</n><w>Été</w><x xml:id="top">0.1</x><y>0.2</y><x>0.3</x></r>`)
	variables := map[string]Value{"text": String("2"), "two": Number(2), "yes": Boolean(true)}
	checkAnswers(t, src, src.all(), Options{Variables: variables}, [][2]string{
		{"min(//n)", "1.5"}, {"max(//n)", "9"}, {"avg(//n)", "4.5"},
		{"min(//none)", "NaN"}, {"avg(//none)", "NaN"}, {"max(/r/*)", "NaN"}, {"sum(//none)", "0"},
		{"sum(//y | //x)", "0.6000000000000001"},
		{"string-join(//n, '+')", "3+1.5+9"}, {"string-join(//n)", "31.59"},
		{"upper-case(//w)", "ÉTÉ"}, {"lower-case(//w)", "été"}, {"//*[ends-with(., '.5')]", "1.5"},
		{`//*[matches(., '^\d$')]`, "3 9"}, {"matches(//w, '^é T', 'ix')", "true"}, {"matches('a', '.', 'q')", "false"},
		{"matches('a b', 'a[ ] b', 'x')", "true"}, {"//n[matches('1x5', .)]", "1.5"},
		{`replace('ab', '(a)(b)', '$2x$10\$\\')`, `bxa0$\`}, {"replace('a.b', '.', '$1', 'q')", "a$1b"},
		{"round(0.49999999999999994)", "0"}, {"round(4503599627370497)", "4503599627370497"}, {"1 div (-4 mod 2)", "-Infinity"},
		{"//n[$two]", "1.5"}, {"//n[$text]", "3 1.5 9"}, {"//n[. > $text]", "3 9"}, {"//none = $yes", "false"},
		{"name(id('top'))", "r"}, {"position() + last()", "2"},
		{"//n[.=0" + strings.Repeat(" or .=9", 5000) + "]", "9"},
		{"count(//n" + strings.Repeat("|//w", 5000) + ")", "4"},
		{"//n" + strings.Repeat("+1", 5000), "5003"},
		{strings.Repeat("r[self::", syntax.MaxDepth) + "r" + strings.Repeat("]", syntax.MaxDepth) + "/w", "Été"},
	})
}

func TestCollectionAndAutomaticPrefixes(t *testing.T) {
	src := newSource(t, 2,
		`<r xmlns="urn:1" xmlns:p="urn:2"><v>1</v><p:v>2</p:v></r>`,
		`<r xmlns:p="urn:2" xmlns:hidden="urn:3"><v>100</v></r>`,
		`<r xmlns="urn:2" xmlns:p="urn:1"><v>3</v><p:v>4</p:v></r>`,
		`<r><v>5</v><p:v xmlns:p="urn:2">6</p:v></r>`)
	docs := []int32{3, 0, 2}
	checkAnswers(t, src, docs, Options{Namespaces: map[string]string{"two": "urn:2"}}, [][2]string{
		{"//v", "5@0"},
		{"//_:v", "5@0 1@1 3@2"},
		{"//p:v", "6@0 2@1 4@2"},
		{"//two:v", "6@0 2@1 3@2"},
		{"count(//*:v)", "2 2 2"},
		{"sum(collection()//p:v)", "12"},
		{"count(collection())", "3"},
		{"(collection()//*:v)[3]", "1@1"},
		{"string-join(collection()//_:v)", "513"},
		{"//*:v[. = max(collection()//_:v) - 1]", "4@2"},
		{"sum(//_:v) div sum(collection()//v)", "1 0.2 0.6"},
		{"//p:v | collection()//v", "5@0 6@0 5@0 2@1 5@0 4@2"},
		{"/*/namespace::p", "urn:2@1 urn:1@2"},
	})
	checkAnswers(t, src, nil, Options{}, [][2]string{{"count(collection()//*)", "0"}, {"collection()", ""}, {"1", ""}})

	var unbound []string
	for _, fault := range mustCompile(t, "//p:a/hidden:b/_:c/@xml:d | //u:e[u:f]", Options{}).Unbound(src, docs) {
		unbound = append(unbound, fault.Expr[fault.Offset:][:3])
	}
	if got := fmt.Sprint(unbound); got != "[hid u:e]" {
		t.Errorf("unbound prefixes at %s", got)
	}
}

func TestContextUse(t *testing.T) {
	for expr, want := range map[string]bool{
		"1": false, "collection()//a[/b = position()]": false, "count(collection())": false,
		"/": true, "name()": true, "last()": true, "id(collection())": true, "lang('x')": true,
	} {
		if got := mustCompile(t, expr, Options{}).UsesContext(); got != want {
			t.Errorf("%s: UsesContext is %v", expr, got)
		}
	}
}

func TestBadPatterns(t *testing.T) {
	for expr, want := range map[string]string{
		"matches(., '(')":          "bad regular expression",
		"matches(., 'a', 'z')":     "unknown flag",
		"replace(., 'a*', 'b')":    "matches the empty string",
		"replace(., 'a', 'US$ 1')": "in the replacement",
	} {
		var fault *syntax.Error
		if _, err := Compile(expr, Options{}); !errors.As(err, &fault) || !strings.Contains(fault.Msg, want) {
			t.Errorf("%s: got %v, want %q", expr, err, want)
		}
	}
	src := newSource(t, 1, "<a>(</a>")
	if _, err := mustCompile(t, "matches('x', a)", Options{}).Run(t.Context(), src, src.all(), 0); err == nil {
		t.Error("a bad pattern from a document gave no error")
	}
}

func TestSourcePanicsPass(t *testing.T) {
	src := newSource(t, 1, "<a>1</a>")
	src.read = nil
	defer func() {
		if recover() == nil {
			t.Error("the source's panic was swallowed")
		}
	}()
	_, _ = mustCompile(t, "string(a)", Options{}).Run(t.Context(), src, src.all(), 0)
}
