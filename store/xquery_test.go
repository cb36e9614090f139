package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestPaperExample(t *testing.T) {
	s := storeOf(t, nil, docs{"ratings.xml": string(must(os.ReadFile("../query/testdata/docs/ratings.xml")))})
	wantTexts(t, s.Query(background, "let $movies := for $user in doc(``ratings.xml'')//user where $user/prestige lt 4.0 "+
		"return $user/favorites/movies/movie for $movie in $movies where $movie/rating ge 4.5 return $movie/title"), "Smoke", "Paper Boats")
}

// threeVolumes has names that alternate between its volumes.
func threeVolumes(t *testing.T) *Store {
	s := storeOf(t, nil, docs{"a": `<r><i k="x">1</i></r>`, "d": `<r xmlns:p="urn:p"><i k="y">4</i><p:j/></r>`})
	put(t, s, "b", `<r><i k="y">2</i></r>`)
	put(t, s, "c", `<s><i k="x">3</i></s>`)
	return s
}

func sourceAndXML(item Item) (string, error) {
	text, err := item.XML()
	return item.Document() + ":" + text, err
}

func TestXQueryAndDocuments(t *testing.T) {
	s := threeVolumes(t)
	for _, c := range []struct{ query, docs, want string }{
		{`//i ! (. * 2)`, "*", "a:2 b:4 c:6 d:8"},
		{`1, 2`, "*", ":1 :2"},
		{`reverse(collection()//@k)`, "[ab]", `b:k="y" a:k="x"`},
		{`(doc("d") | doc("a") | doc("c"))//i/text()`, "b", "a:1 c:3 d:4"},
		{`doc("d")//i + //i, count(collection())`, "[bc]", "b:6 b:2 c:7 c:2"},
		{`<e>{doc("d")//p:j}</e>`, "a", `:<e><p:j xmlns:p="urn:p"/></e>`},
		{`declare variable $here := //i; declare variable $all := collection()//i; $all[@k = $here/@k] except $here`, "[ac]",
			`c:<i k="x">3</i> a:<i k="x">1</i>`},
		{`collection() ! document-uri()`, "*", ":a :b :c :d"},
	} {
		got, err := describe(s.Query(background, c.query, Documents(c.docs)), sourceAndXML)
		count, _ := s.Count(background, c.query, Documents(c.docs))
		if err != nil || strings.Join(got, " ") != c.want || int(count) != len(got) {
			t.Errorf("%s\n got %q, counted %d, %v\nwant %s", c.query, got, count, err, c.want)
		}
	}
	wantTexts(t, storeOf(t, nil, nil).Query(background, `count(collection()), 1 to 2`), "0", "1", "2")
}

func TestFieldsAcrossLanguages(t *testing.T) {
	s := threeVolumes(t)
	for _, c := range [][3]string{
		{`//i`, `. * 2 || "!"`, "2! 4!"},
		{`//i`, `doc("d")//i - .`, "3 2"},
		{`//i`, `let $k := @k return count(collection()//i[@k = $k])`, "1 1"},
		{`count(//i)`, `//i ! (. + 1)`, "2 3"},
		{`//i ! string(@k)`, `upper-case(.)`, "X Y"},
		{`<e>{//i}</e>`, `i/@k`, "x y"},
		{`<e>{//i}</e>`, `<f/> is .`, "false false"},
		{`doc("c")//i`, `count(collection())`, "2"},
	} {
		got, err := describe(s.Query(background, c[0], Documents("[ab]")), func(item Item) (string, error) { return item.Field(c[1]) })
		if err != nil || strings.Join(got, " ") != c[2] {
			t.Errorf("%s with the field %s: got %q, %v, want %s", c[0], c[1], got, err, c[2])
		}
	}
}

func TestXQueryItemsOutliveTheirLoop(t *testing.T) {
	ctx, cancel := context.WithCancel(background)
	var items []Item
	for item, err := range threeVolumes(t).Query(ctx, `<e n="1">{doc("a")/r}</e>, $n div 4, $s`, Var("n", 2), Var("s", "<")) {
		items = append(items, must(item, err))
	}
	cancel()
	var decoded struct {
		N int `xml:"n,attr"`
		I int `xml:"r>i"`
	}
	check(t, items[0].Decode(&decoded))
	got := fmt.Sprintln(decoded, items[0], items[0].Name(), items[1].Kind(), must(items[1].Number()), must(items[2].XML()), must(items[0].Field("r/i/@k")))
	if want := "{1 1} 1 e number 0.5 < x\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestXQueryLoopMayStopOrPanic(t *testing.T) {
	s := threeVolumes(t)
	const endless = `for $i in 1 to 10000000000 return try { $i } catch * { 0 }`
	wantTexts(t, s.Query(background, endless, Limit(2)), "1", "2")
	if n := must(s.Count(background, endless, Limit(1000))); n != 1000 {
		t.Errorf("counted %d", n)
	}
	mine := errors.New("mine")
	defer func() {
		if got, _ := recover().(error); !errors.Is(got, mine) {
			t.Errorf("recovered %v", got)
		}
		put(t, s, "e", "<r/>")
	}()
	for _, err := range s.Query(background, endless) {
		check(t, err)
		panic(mine)
	}
}

func TestXQueryLimits(t *testing.T) {
	s := threeVolumes(t)
	for _, c := range [][2]string{
		{`declare function local:f($n) { local:f($n + 1) }; local:f(0)`, "does the recursion end"},
		{`declare function local:f($n) { try { local:f($n) } catch * { local:f($n) } }; local:f(0)`, "does the recursion end"},
		{`declare function local:f($n) { ` + strings.Repeat("-(", 400) + "local:f($n)" + strings.Repeat(")", 400) + `}; local:f(0)`, "does the recursion end"},
		{`declare function local:f($e) { local:f(<e>{$e, $e}</e>) }; local:f(())`, "limit of 5000000 nodes"},
		{`declare function local:f($n) { local:f($n * $n) }; local:f(1.5)`, "limit of 10000"},
		{`let $all := (0, 1 to 10000000000) return ($all, $all)[last()]`, "limit of 20000000 items"},
		{`<e>{1 to 10000000000}</e>`, "limit of 20000000 items"},
		{`for $i in 1 to 10000000000 order by -$i return $i`, "limit of 20000000 items"},
		{`reverse((1 to 10000000000) ! (. * 2))`, "limit of 20000000 items"},
	} {
		_, err := describe(s.Query(background, c[0]), Item.Text)
		if e, ok := errors.AsType[*QueryError](err); !ok || e.Code == "" || !strings.Contains(e.Msg, c[1]) {
			t.Errorf("%.80s: got %v", c[0], err)
		}
	}
}

func TestXQueryStopsWhenCancelled(t *testing.T) {
	s := threeVolumes(t)
	for _, endless := range []string{
		`sum((1 to 1000000000000) ! (-.))`,
		`count((1 to 1000000000000)[. < 0])`,
		`for $i in 1 to 1000000000000 group by $k := $i mod 2 return count($i)`,
		`(for $i in 1 to 1000000000000 order by $i return $i)[1]`,
		`count(distinct-values((1 to 1000000000000) ! 1))`,
		`declare function local:f($n) { if ($n = 0) then 0 else local:f($n - 1) + local:f($n - 1) }; try { local:f(99) } catch * { 0 }`,
	} {
		ctx, cancel := context.WithTimeout(background, 5*time.Millisecond)
		if _, err := describe(s.Query(ctx, endless), Item.Text); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", endless, err)
		}
		cancel()
	}
}

func TestLanguageOfAnError(t *testing.T) {
	for _, c := range [][2]string{
		{`//a[`, "invalid XPath at character 5"},
		{`containz(., "a")`, "invalid XPath at character 1"},
		{`$nowhere`, "invalid XPath at character 1"},
		{`distinct-value(//a)`, "XPST0017 at line 1, column 1: unknown function distinct-value(); did you mean distinct-values"},
		{"for $a in 1\n  retrun $a", "XPST0003 at line 2, column 3"},
		{`(1, $nowhere)`, "XPST0008 at line 1, column 5"},
		{`map { 1: 2 }`, "maps are not supported"},
	} {
		if err := CheckQuery(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
	wantError(t, CheckQuery("1", Language("sql")), ErrInvalid, "sql")
}

// The equality in a "where" is a lookup, and nothing is read of what the query does not name.
func TestXQueryIsPlannedLikeXPath(t *testing.T) {
	s := storeOf(t, nil, docs{"a": `<r><i k="x"><n>1</n><m>2</m></i><i k="y"><n>3</n><m>4</m></i></r>`})
	x := must(s.Explain(background, `for $i in /r/i let $n := $i/n where $i/@k = $k order by $n return <e>{$n + 1}</e>`))
	var got []string
	for _, subset := range x.Subsets {
		for _, c := range subset.Containers {
			got = append(got, c.Access+" "+c.Path)
		}
	}
	if slices.Sort(got); x.Language != XQuery || !slices.Equal(got, []string{"fetch /r/i/n/text()", "lookup /r/i/@k"}) {
		t.Errorf("%s reads %q", x.Language, got)
	}
}
