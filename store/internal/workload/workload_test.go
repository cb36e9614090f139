package workload

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xcask/xcask/store/internal/manifest"
)

func dump(queries []manifest.Query) string {
	var parts []string
	for _, q := range queries {
		text := fmt.Sprintf("%v× %s", q.Weight, q.XPath)
		for _, s := range q.Samples {
			var values []string
			for _, b := range s {
				values = append(values, b.Name+"="+[]string{manifest.Number: "#"}[b.Type]+b.Value)
			}
			text += " {" + strings.Join(values, " ") + "}"
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "; ")
}

func TestFolding(t *testing.T) {
	for _, row := range []struct{ queries, want string }{
		{`//a[@b='x'] ; //a[@b='x']`, `2× //a[@b='x']`},
		{`//a[@b='x'] ; //a[@b="y"] ; //a[@b='x']`, `3× //a[@b=$_1] {_1=y} {_1=x}`},
		{`//a[@b='x'][1] ; //a[@b='x'][2.5]`, `2× //a[@b='x'][$_2] {_2=#1} {_2=#2.5}`},
		{`a[b='x'][1] ; a[b='x'][2] ; a[b="it's"][2]`, `3× a[b=$_1][$_2] {_1=x _2=#1} {_1=x _2=#2} {_1=it's _2=#2}`},
		{`//h1 ; //h2 ; //a-1 ; //a-2 ; $v1 ; $v2`, `1× //h1; 1× //h2; 1× //a-1; 1× //a-2; 1× $v1; 1× $v2`},
		{`a='x'or b ; a='y'or b`, `2× a=$_1 or b {_1=x} {_1=y}`},
		{`pi('x') ; pi('y')`, `1× pi('x'); 1× pi('y')`},
		{`1 ; 2 ; 3 ; 4 ; 5 ; 6 ; 7 ; 8 ; 9`, `9× $_1 {_1=#2} {_1=#3} {_1=#4} {_1=#5} {_1=#6} {_1=#7} {_1=#8} {_1=#9}`},
	} {
		l := List{Compiles: func(q manifest.Query) bool { return !strings.HasPrefix(q.XPath, "pi") }}
		for text := range strings.SplitSeq(row.queries, " ; ") {
			l.Add(manifest.Query{XPath: text, Weight: 1})
		}
		if got := dump(l.Queries); got != row.want {
			t.Errorf("%s\n got %s\nwant %s", row.queries, got, row.want)
		}
	}
}

func TestOnlyNotedCountsFadeAndAreBounded(t *testing.T) {
	workload := []manifest.Query{
		{XPath: "set", Weight: 0.01}, {XPath: "both", Weight: 9, Noted: 8},
		{XPath: "rare", Weight: 0.1, Noted: 0.1}, {XPath: "light", Weight: 4, Noted: 4}, {XPath: "heavy", Weight: 40, Noted: 40},
	}
	if got, want := dump(Bound(Fade(workload, 2), 1)), "0.01× set; 3× both; 10× heavy"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestATallyIsBounded(t *testing.T) {
	var tally Tally
	for i := range 3 * maxShapes {
		tally.Note(manifest.Query{XPath: fmt.Sprintf("//a[@id = %d]", i)})
		tally.Note(manifest.Query{XPath: fmt.Sprint("//b", i)})
	}
	queries, runs := tally.Take()
	if len(queries) != MaxSamples+maxShapes-1 || runs != 4*maxShapes-1 || queries[0].Weight*MaxSamples != 3*maxShapes {
		t.Errorf("got %d queries for %d runs, and first %+v", len(queries), runs, queries[0])
	}
	if _, runs := tally.Peek(); runs != 0 {
		t.Errorf("%d runs are left", runs)
	}
}

func FuzzFold(f *testing.F) {
	f.Add(`a[b='x'][1]`, `a[b="y"][$_2]`)
	f.Fuzz(func(t *testing.T, a, b string) {
		l := List{Compiles: func(manifest.Query) bool { return true }}
		l.Add(manifest.Query{XPath: a, Weight: 1})
		if i := l.Add(manifest.Query{XPath: b, Weight: 1}); l.Queries[i].Weight != float64(2-i) {
			t.Errorf("got %s", dump(l.Queries))
		}
	})
}
