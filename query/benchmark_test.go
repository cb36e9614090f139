package query

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"
)

// patience is how long a benchmark waits for a query.
const patience = 10 * time.Second

func repeated(n int, piece func(i int) string) string {
	var out strings.Builder
	for i := range n {
		out.WriteString(piece(i))
	}
	return out.String()
}

func benchmarkQueries(b *testing.B, src *memorySource, exprs ...string) {
	for _, expr := range exprs {
		b.Run(expr, func(b *testing.B) {
			p := mustCompile(b, expr, Options{})
			for b.Loop() {
				ctx, cancel := context.WithTimeout(b.Context(), patience)
				r, err := p.Run(ctx, src, src.all(), 0)
				if cancel(); err != nil {
					b.Skipf("gave up after %v: %v", patience, err)
				}
				c := r.Nodes()
				for more := true; more; {
					_, _, more = c.Next()
				}
			}
		})
	}
}

// The benchmarks are the shapes on which a plain evaluator is quadratic or worse.

func BenchmarkMillionSiblings(b *testing.B) {
	list := repeated(500_000, func(i int) string { return fmt.Sprintf(`<a k="%d" xml:id="i%d"/><b>%d</b>`, i%1000, i, i) })
	benchmarkQueries(b, newSource(b, 1<<16, "<r><b/><list>"+list+"<z/></list></r>"),
		"//a/following-sibling::*", "//b/preceding-sibling::a[1]", "//a/following-sibling::z[1]",
		"//a/following-sibling::*[position() > 2][@k = 5][last()]", "//a[following-sibling::b = 7]",
		"//a[count(preceding-sibling::*) = 10]", "//a[not(@k = preceding-sibling::a/@k)]", "//b[not(. < ../b)]",
		"//b[sum(preceding-sibling::b) < 10]", "//b[sum(following-sibling::b) < 10]", "//b[max(following-sibling::b) < 10]",
		"//a/following::b", "//a/preceding::b[1]", "//a[count(preceding::*) = 10]", "//a/preceding::*[position() > 1]",
		"//b[not(. = preceding::*/@k)]", "//a[following-sibling::*[1][self::b] = 7]", "//a[@k = //b[. < 3]]",
		"//b[id(concat('i', .))/@k = 3]", "//a[following-sibling::a[position() mod 2 = 0]]",
		"//a[count(following-sibling::a | preceding-sibling::a) = 1]", "//a[name(following-sibling::*/..) = 'x']",
		"//a[following-sibling::b[position() mod 2 = 0][1] = 3]", "//a[(following-sibling::z | following-sibling::b)[1] = 3]",
		"//a[count(../b | ../z) = 3]", "//a[string-join(../b) = '']", "//a[count(ancestor::*/b) = 1]",
		"//a[@k = 3][1]/following::b[1]", "//*[2]", "//node()",
	)
}

func BenchmarkDepth2000(b *testing.B) {
	chain := strings.Repeat(`<a k="1">x`, 2000) + "<b/>" + strings.Repeat("</a>", 2000)
	benchmarkQueries(b, newSource(b, 1<<16, "<r>"+strings.Repeat(chain, 20)+"</r>"),
		"//a//a", "//a//a//a/@k", "//a/ancestor::a", "//a[.//b]", "//a/ancestor::a[2]", "//a[count(ancestor::*) = 5]",
		"//a[count(.//a) = 5]", "//a/descendant::a[last()]", "//a[. = 'xxx']", "//a[contains(., 'xy')]", "//a[lang('en')]",
		"//a/preceding::a[1]", "//a/following::a", "//a[ancestor::a/@k = 2]", "//a[string-length() = 3]", "/r/a[2]//a",
	)
}

func BenchmarkManyPaths(b *testing.B) {
	doc := "<r>" + repeated(50_000, func(i int) string { return fmt.Sprintf(`<e%d k="%d"/>`, i, i) }) + "</r>"
	benchmarkQueries(b, newSource(b, 1<<16, doc, doc),
		"//e7", "count(//*)", "//*[@k = 7]", "//*/following-sibling::*[1]", "//@k/../..", "//*[2]", "//*/preceding::e7",
		"//*[../e7]", "//*[contains(../@k, 'x')]", "//*[@k = ../e7/@k]", "//*[string-length(@k) = 1]", "sum(//@k)", "//*[. = 'x']",
	)
}

func BenchmarkManyAttributes(b *testing.B) {
	tag := "<a" + repeated(10_000, func(i int) string { return fmt.Sprintf(` k%d="%d"`, i, i) }) + "/>"
	benchmarkQueries(b, newSource(b, 1<<16, "<r>"+strings.Repeat(tag, 10)+"</r>"),
		"//@*", "//@*[. = 7]", "//a/@*[last()]", "//@*[. = ../@k7]", "//@*[. = max(../@*)]", "//@*[count(../@*) > 1]",
		"//a[@* = preceding-sibling::a/@*]", "sum(//@*)", "//@*[starts-with(name(), 'k99')]",
	)
}

func BenchmarkManyDocuments(b *testing.B) {
	docs := make([]string, 100_000)
	for i := range docs {
		docs[i] = fmt.Sprintf(`<r xmlns:p="urn:%d"><a k="%d">1</a>%s<p:c/></r>`, i%3, i, strings.Repeat("<b>2</b>", i%4))
	}
	benchmarkQueries(b, newSource(b, 1<<16, docs...),
		"//b", "//*", "count(//b)", "sum(//b)", "//p:c", "/r[a/@k = 77]/b", "//a[. < /r/b]", "(//*)[3]", "string(//b)",
		"//a[@k = collection()//b]",
	)
}
