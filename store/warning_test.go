package store

import (
	"strings"
	"testing"
)

func TestWarning(t *testing.T) {
	s := storeOf(t, nil, docs{
		"a": `<r><t s="1.5" d="2021-02-14" n="x">2</t><t s="5.0E-1" d="2019-01-01" n="">+3</t></r>`,
		"b": `<r><t s="1" n="7">2</t></r>`,
		"c": "<l>" + strings.Repeat("<v>1</v><w>1</w>", 5000) + "<v>5e3</v><w>n/a</w></l>",
	})
	for _, c := range []struct{ xpath, doc, want string }{
		{"//t[@d >= '2021-01-01']", "*", `takes "2021-01-01" for NaN`},
		{"//t[$from < @d]", "*", "compares it as text"},
		{"sum(//@s)", "*", `"5.0E-1" in /r/t/@s for NaN, which spoils sums and fails comparisons; XQuery (see store.Language) reads such numbers`},
		{"//t[@s = 0.5]", "a", "5.0E-1"},
		{"//t[number() > 2]", "*", `"+3"`},
		{"//t[normalize-space(@s) * 2 = 1]", "*", "5.0E-1"},
		{"max(//t)", "*", `"+3"`},
		{"//t[@d > ../t/@d]", "*", "compares them as text"},
		{"//v[. > 100]", "*", `"5e3"`}, // which the query passes over unread
		{"sum(//@s)", "[bc]", ""},
		{"//w[. > 100]", "*", ""},
		{"//t[@n > '5' or @s = '5.0E-1' or @d = $from or string-length(@s) > 1 or count(@s) = 1]", "*", ""},
		{"for $t in //t[@d >= '2021-01-01'] return sum($t/@s)", "*", ""},
	} {
		options := []QueryOption{Documents(c.doc), Var("from", "2020-01-01")}
		if strings.HasPrefix(c.xpath, "for") {
			options = append(options, Language("xquery"))
		}
		must(s.Count(background, c.xpath, options...))
		if got := must(s.Warning(background, c.xpath, options...)); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q, want %q", c.xpath, got, c.want)
		}
	}
}

func TestPrefixWithSeveralMeanings(t *testing.T) {
	s := storeOf(t, nil, docs{"a": `<r><p:v xmlns:p="urn:1">1</p:v></r>`, "b": `<r><p:v xmlns:p="urn:2">2</p:v></r>`})
	put(t, s, "c", `<r><p:v xmlns:p="urn:2">3</p:v><x><p:v xmlns:p="urn:3">4</p:v></x></r>`)
	for _, language := range []QueryOption{nil, Language("xquery")} {
		wantTexts(t, s.Query(background, "//p:v", Documents("a", "b"), language), "1", "2")
		wantTexts(t, s.Query(background, "//p:v", Namespace("p", "urn:2"), language), "2", "3")
		if _, err := s.Count(background, "//p:v", language); err == nil || !strings.Contains(err.Error(), "several meanings in one document: urn:2, urn:3;") {
			t.Errorf("got %v", err)
		}
	}
}

func TestUndeclaredPrefixMatchesAsWritten(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	check(t, s.Put(background, "a", strings.NewReader(`<r><p:v xsi:type="t">1</p:v><v type="u">2</v></r>`), Lenient()))
	for _, language := range []QueryOption{nil, Language("xquery")} {
		wantTexts(t, s.Query(background, "//p:v | //@xsi:type", language), "1", "t")
		wantTexts(t, s.Query(background, "//p:v", Namespace("p", "urn:p"), language), "1")
	}
}
