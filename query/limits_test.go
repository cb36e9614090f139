package query

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A countdown is a context that ends when it has been asked some number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func wantCancelled(t *testing.T, p *Program, src *memorySource, looks int) {
	t.Helper()
	if _, err := p.Run(&countdown{t.Context(), looks}, src, src.all(), 0); !errors.Is(err, context.Canceled) {
		t.Errorf("%s: Run gives %v", p.query.Text, err)
	}
	if _, _, err := p.At(&countdown{t.Context(), looks}, src, src.all()).Eval(Node{}); !errors.Is(err, context.Canceled) {
		t.Errorf("%s: Eval gives %v", p.query.Text, err)
	}
}

func TestQuadraticQueriesWatchTheirContext(t *testing.T) {
	src := newSource(t, 100, "<r>"+strings.Repeat("<a>1.5</a><b/>", 1500)+"</r>")
	eachEvaluator(t, func(t *testing.T, choose func(*Program) *Program) {
		for _, expr := range []string{
			"//a[following::a[position() mod 2 = 0 and following::a[position() mod 3 = 0]]]",
			"//a[sum(following-sibling::a) = 1]",
			"//a[count(following-sibling::a | ../*[position() > 1]) = 1]",
			"//a[name(following::*/..) = 'x']",
			"//a[string-join(preceding::a) = 'x']",
			"//a[contains(.., concat(., 'x'))]",
		} {
			wantCancelled(t, choose(mustCompile(t, expr, Options{})), src, 100)
		}
	})
}

// Only looking at the context in the middle of a function can use up the countdown.
func TestLongStringsWatchTheirContext(t *testing.T) {
	src := newSource(t, 1, "<r>"+strings.Repeat("some words ", 100_000)+"</r>")
	for _, expr := range []string{
		"matches(r, '[a-z]+!')", "r[matches(., 's.*!')]", "replace(r, 'o', '0')", "replace(r, '[a-z]+!', '')",
		"translate(r, 'a', 'b')", "upper-case(r)", "lower-case(r)", "normalize-space(r)",
		"string-length(normalize-space(r))", "id(r)",
	} {
		wantCancelled(t, mustCompile(t, expr, Options{}), src, 30)
	}
}

func TestLongStringsGiveWhatShortOnesDo(t *testing.T) {
	exprs := []string{
		"normalize-space($s)", "upper-case($s)", "translate($s, 'a猫a', 'bc')", "replace($s, 'a', '$0$0')",
		`replace($s, '\b', '|')`, `replace($s, '\b|a', '|')`, "replace($s, '^a|b$', '-')", "replace($s, '^.', '-', 'm')",
		"replace($s, '(a)|(B+)', '$2$1', 'i')", "replace($s, 'a.*?b', '', 's')", `replace($s, '\Qa ', '')`, "replace($s, '^ab', '')",
		"matches($s, '^ab')", `matches($s, 'b\ba')`, "matches($s, 'b猫$', 'm')", "matches($s, '')",
	}
	r := rand.New(rand.NewPCG(1, 3))
	src := newSource(t, 1, "<r/>")
	for range 200 {
		s := repeated(15+r.IntN(40), func(int) string { return []string{"a", "b", " ", "\n", "猫"}[r.IntN(5)] })
		for _, expr := range exprs {
			p := mustCompile(t, strings.Replace(expr, "$s", "concat($s, .)", 1), Options{Variables: map[string]Value{"s": String(s)}})
			want := answer(t, p, src, src.all())
			p.small = 1
			if got := answer(t, p, src, src.all()); got != want {
				t.Fatalf("%s on %q: got %q, want %q", expr, s, got, want)
			}
		}
	}
	from := repeated(300, func(i int) string { return string(rune('一' + i%200)) })
	checkAnswers(t, src, src.all(), Options{}, [][2]string{{"translate('一x丁丂', '" + from + "', 'ab')", "axb"}})
}

// A countingSource counts the questions that take more than the summary.
type countingSource struct {
	*memorySource
	reads int
}

func (c *countingSource) FirstChild(child structure.PathID, parent int32) int32 {
	c.reads++
	return c.memorySource.FirstChild(child, parent)
}

func (c *countingSource) Position(n structure.Node) int64 {
	c.reads++
	return c.memorySource.Position(n)
}

func (c *countingSource) ChildAt(parent structure.PathID, position int64) structure.Node {
	c.reads++
	return c.memorySource.ChildAt(parent, position)
}

func (c *countingSource) Value(n structure.Node) string {
	c.reads++
	return c.memorySource.Value(n)
}

func (c *countingSource) Select(dst []int32, p structure.PathID, lo, hi int32, test column.Test) []int32 {
	c.reads += int(hi - lo)
	return c.memorySource.Select(dst, p, lo, hi, test)
}

func records(t *testing.T, n int) *memorySource {
	return newSource(t, 100, "<r>"+repeated(n, func(i int) string {
		return "<a><c/><c/></a><b>" + strconv.Itoa(i) + "</b>"
	})+"</r>")
}

func TestEarlyAnswersReadLittle(t *testing.T) {
	const n = 20_000
	records := records(t, n)
	for expr, limit := range map[string]int{
		"//b[. > 5]": 1, "//c[2]": 3, "(//c[2])[1]": 0, "/r/b[. > 5][1]": 0, "/r/b[. > 5][last()]": 0, "(//*)[100]": 0,
		"/r/a[9000]/following::b[1]": 0, "/r/b[9000]/preceding::c[1]": 0,
		"/r[normalize-space() and string-length() > 9]": 0, "contains(upper-case(/), '12')": 0,
	} {
		src := &countingSource{memorySource: records}
		r := mustRun(t, mustCompile(t, expr, Options{}), src, src.all(), limit)
		if len(nodesOf(r))+len(r.scalars) == 0 || src.reads > n/4 {
			t.Errorf("%s gives %d nodes for %d reads", expr, r.Count(), src.reads)
		}
	}
}

// Looks at the context measure work, since there is one for each few thousand units.
func TestSiblingQueriesAreLinear(t *testing.T) {
	const n = 5000
	src := records(t, n)
	for _, expr := range []string{
		"//b[sum(following-sibling::b) < 10]", "//b[. = max(preceding-sibling::b)]", "//b[min(following-sibling::b) = 3]",
		"//a[(following-sibling::a | following-sibling::b)[1] = 3]", "//a[(preceding-sibling::a | preceding-sibling::b)[last()] = 3]",
		"//a[count(../a | ../b) = 3]", "//a[string-join(../b) = '']", "//a[string-length(..) = 99999]", "//a[count(ancestor::*/b) = 1]",
		"//b[not(. = preceding-sibling::b)]", "//a/following::b[1]",
	} {
		const unitsPerNode = 200
		if _, err := mustCompile(t, expr, Options{}).Run(&countdown{t.Context(), n * unitsPerNode / xdm.UnitsPerCheck}, src, src.all(), 0); err != nil {
			t.Errorf("%s takes over %d units of work a node", expr, unitsPerNode)
		}
	}
}

func TestOverlappingListsAreLinear(t *testing.T) {
	const n, unitsPerNode = 5000, 200
	src := newSource(t, 100, "<r>"+repeated(n, func(i int) string {
		return "<a k='" + strconv.Itoa(i%4000) + "'><c><d>" + strconv.Itoa(i%3000) + "</d></c></a><b>" + strconv.Itoa(i) + "</b>"
	})+"</r>")
	for expr, want := range map[string]int64{
		"//@k[not(. = preceding::*/@k)]":                                                                                4000,
		"//d[not(. = preceding::a/c/d)]":                                                                                3000,
		"//d[not(. = following::*//d)]":                                                                                 3000,
		"//d[count(preceding::a/c) = 77]":                                                                               1,
		"//d[. > max(preceding::a/@k)]":                                                                                 2999,
		"//a[string(following-sibling::b | following-sibling::a) = 77]":                                                 1,
		"//d[count(ancestor::*/preceding-sibling::*) = 8]":                                                              1,
		"//d[not(. = ancestor::*/preceding-sibling::*/c/d)]":                                                            3000,
		"//d[not(. = preceding::*)]":                                                                                    3000,
		"//b[. = ../a/@k | ../a/c/d]":                                                                                   4000,
		"//a[@k = (preceding-sibling::a | following-sibling::a)/@k]":                                                    2000,
		"//a[count(following-sibling::a | preceding-sibling::b) = 4999]":                                                5000,
		"//a[count(preceding-sibling::a | following-sibling::*) = 9999]":                                                1,
		"//a[count(following-sibling::a[@k > 9] | following-sibling::*[c]) = 7]":                                        1,
		"//b[count(following-sibling::a/following-sibling::b) = 7]":                                                     1,
		"//b[count(preceding-sibling::a/following-sibling::b) = 5000]":                                                  5000,
		"//b[count(preceding-sibling::*/..) = 1]":                                                                       5000,
		"//a[@k = following-sibling::a/c/../@k]":                                                                        1000,
		"//d[count(preceding::*) = 8]":                                                                                  1,
		"//b[sum(following-sibling::a | following-sibling::b) = 4999 + 1999]":                                           1,
		"//a[count(following-sibling::b) - count(following-sibling::a[1]/following-sibling::b) = 1]":                    5000,
		"//b[preceding::a[1]/@k = 7][following::a[1]/@k = 8]":                                                           2,
		"/r/a[9]/following-sibling::*[count(. | /r/a[99]/preceding-sibling::*) = count(/r/a[99]/preceding-sibling::*)]": 179,
		"//b[count(. | //b[. > 999]) = 4000]":                                                                           4000,
		"//b[following-sibling::b[position() = 1 or position() = 3] = 1000]":                                            2,
		"//b[preceding-sibling::b[not(position() > 3)] = 1000]":                                                         3,
	} {
		r, err := mustCompile(t, expr, Options{}).Run(&countdown{t.Context(), n * unitsPerNode / xdm.UnitsPerCheck}, src, src.all(), 0)
		if err != nil {
			t.Errorf("%s takes over %d units of work a node", expr, unitsPerNode)
		} else if r.Count() != want {
			t.Errorf("%s gives %d nodes, want %d", expr, r.Count(), want)
		}
	}
}

func TestTwoSiblingStepsAreNotCubic(t *testing.T) {
	const n = 500
	src := records(t, n)
	p := mustCompile(t, "//b[count(following::a/following::b) = 7]", Options{})
	if r, err := p.Run(&countdown{t.Context(), 10 * n * n / xdm.UnitsPerCheck}, src, src.all(), 0); err != nil {
		t.Error(err)
	} else if found := nodesOf(r); len(found) != 1 || StringValue(src, found[0].Node) != "492" {
		t.Errorf("got %v, want the b that holds 492", found)
	}
}

func TestMergedListsKeepTheOrderOfDocuments(t *testing.T) {
	src := newSource(t, 100, "<r><a/><b>1</b></r>", "<r><a/><b>2</b></r>")
	checkAnswers(t, src, []int32{1, 0}, Options{}, [][2]string{
		{"//a[string-join((collection()//a | .)/following-sibling::b) = '21']/../b", "2@0 1@1"},
	})
}

func TestLongListsAreNotCopiedForEachContext(t *testing.T) {
	const n, unitsPerNode = 5000, 200
	src := records(t, n)
	contexts := nodesOf(mustRun(t, mustCompile(t, "//a", Options{}), src, src.all(), 0))
	for expr, shrinks := range map[string]int{"//b": 0, "../b": 0, "following-sibling::b": 1, "following::b": 1} {
		v := mustCompile(t, expr, Options{}).At(&countdown{t.Context(), n + n*unitsPerNode/xdm.UnitsPerCheck}, src, src.all())
		for i, from := range contexts {
			_, nodes, err := v.Eval(from.Node)
			if first := i * shrinks; err != nil || len(nodes) != n-first || StringValue(src, nodes[0]) != strconv.Itoa(first) {
				t.Fatalf("%s from node %d gives %d nodes (%v)", expr, i, len(nodes), err)
			}
		}
	}
}

func TestJoinWithCollectionAndDocumentIsLinear(t *testing.T) {
	const n, unitsPerNode = 3000, 200
	numbered := func(name string, from int) string {
		return repeated(n, func(i int) string { return "<" + name + ">" + strconv.Itoa(from+i) + "</" + name + ">" })
	}
	src := newSource(t, 100, "<r>"+numbered("a", 0)+numbered("b", n-10)+"</r>", "<r>"+numbered("a", 0)+numbered("c", 5-n)+"</r>")
	p := mustCompile(t, "//a[. = collection()//c | //b]", Options{})
	if r, err := p.Run(&countdown{t.Context(), n * unitsPerNode / xdm.UnitsPerCheck}, src, src.all(), 0); err != nil {
		t.Errorf("takes over %d units of work a node", unitsPerNode)
	} else if r.Count() != 20 {
		t.Errorf("gives %d nodes, want 20", r.Count())
	}
}

func TestStringValuesAreNotHeldWhole(t *testing.T) {
	const size = 4 << 20
	src := newSource(t, 100, "<r>"+strings.Repeat("<a>"+strings.Repeat("x", 4095)+"y</a>", size/4096)+"</r>")
	for expr, want := range map[string]string{
		"string-length(/)": strconv.Itoa(size), "contains(/, 'yy')": "false", "ends-with(r, 'xy')": "true", "number(r)": "NaN",
		"count(r[. > 1 or contains(., 'yxy')])": "0", "normalize-space(/) = 'x'": "false",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := answer(t, mustCompile(t, expr, Options{}), src, src.all())
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; got != want || allocated > size/4 {
			t.Errorf("%s gives %s, not %s, or allocates too much: %d bytes", expr, got, want, allocated)
		}
	}
}

func TestLongestPathsFitTheStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(128 << 20))
	src := newSource(t, 1, "<r><a>1</a><a>2</a></r>")
	const links = syntax.MaxSteps/2 - 10
	for _, row := range [][2]string{
		{"//a[." + strings.Repeat("/../a", links) + "]", "1 2"},
		{"//a[string(." + strings.Repeat("/../a", links) + ") = .]", "1"},
		{"//a" + strings.Repeat("[1]", 1000), "1"},
		{"//a[" + strings.Repeat("-(", syntax.MaxDepth-2) + "." + strings.Repeat(")", syntax.MaxDepth-2) + " = 2]", "2"},
	} {
		p := mustCompile(t, row[0], Options{})
		if got := answer(t, p, src, src.all()); got != row[1] || len(p.Touches(src.summary, true)) == 0 {
			t.Errorf("%.40s: got %q, want %q", row[0], got, row[1])
		}
	}
}

func TestFieldsAlongFollowingAndPrecedingAreLinear(t *testing.T) {
	const n, unitsPerNode = 1000, 400
	src := newSource(t, 100, "<r>"+repeated(n, func(i int) string {
		return "<p" + strconv.Itoa(i%100) + "><a/>" + strconv.Itoa(i) + "</p" + strconv.Itoa(i%100) + ">"
	})+"<end/></r>")
	result := mustRun(t, mustCompile(t, "//a", Options{}), src, src.all(), 0)
	for expr, want := range map[string]func(i int) string{
		"string(following::text()[1])":            strconv.Itoa,
		"count(preceding::text())":                strconv.Itoa,
		"concat(preceding::text()[1], '')":        func(i int) string { return strings.TrimPrefix(strconv.Itoa(i-1), "-1") },
		"name(following::end[1])":                 func(int) string { return "end" },
		"substring(normalize-space(../..), 1, 3)": func(int) string { return "012" },
	} {
		for _, announced := range []bool{true, false} {
			v := mustCompile(t, expr, Options{}).At(&countdown{t.Context(), n + n*unitsPerNode/xdm.UnitsPerCheck}, src, src.all())
			if announced {
				v.Expect(result)
			}
			for i, from := range nodesOf(result) {
				if got, _, err := v.Eval(from.Node); err != nil || got.String() != want(i) {
					t.Fatalf("%s from node %d gives %q (%v), announced %v", expr, i, got, err, announced)
				}
			}
		}
	}
}
