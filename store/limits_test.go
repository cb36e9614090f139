package store

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/xmltext"
)

func numbered(n int, format string) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i)
	}
	return out.String()
}

func nested(depth int) string {
	return strings.Repeat("<a>", depth) + "x" + strings.Repeat("</a>", depth)
}

// The benchmarks have these shapes at full size, and time them.
func TestExtremeShapes(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for name, c := range map[string]struct{ text, xpath, want string }{
		"deep":       {nested(2000), "count(//a[. = 'x']/ancestor::a)", "1999"},
		"paths":      {"<r>" + numbered(20_000, "<e%d>%[1]d</e%[1]d>") + "</r>", "name(//*[. = 19998]/following-sibling::*)", "e19999"},
		"attributes": {"<r" + numbered(10_000, ` a%d="%[1]d"`) + "/>", "sum(/r/@*)", "49995000"},
		"text":       {"<r>" + numbered(600_000, "word %d ") + "</r>", "substring-after(/r, 'word 599998 ')", "word 599999 "},
		"siblings":   {"<r>" + numbered(200_000, "<a>%d</a>") + "</r>", "count(//a/following-sibling::a[1])", "199999"},
		"references": {`<!DOCTYPE r [<!ENTITY e "é">]><r>` + strings.Repeat("<a>&e;&#38;</a>", 100_000) + "</r>", "count(//a[. = 'é&'])", "100000"},
	} {
		t.Run(name, func(t *testing.T) {
			s := storeOf(t, nil, docs{"a": c.text})
			wantTexts(t, s.Query(background, c.xpath), c.want)
			wantContents(t, s, docs{"a": c.text})
		})
	}
}

func TestLimitsAreNamed(t *testing.T) {
	s := openAt(t, newPath(t), nil)
	wantError(t, s.Put(background, "a", strings.NewReader(nested(xmltext.MaxDepth+1))), ErrLimit, "nest")
}

func TestManyDocumentsInOneLoad(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	d := docs{}
	for i := range 40_000 {
		d[fmt.Sprint(i)] = fmt.Sprintf("<r><n>%d</n></r>", i)
	}
	s := storeOf(t, nil, d)
	wantTexts(t, s.Query(background, "sum(collection()/r/n)"), "799980000")
	wantTexts(t, s.Query(background, "/r[n = 9999 or n = 10000]"), "10000", "9999")
	if stats := must(s.Stats(background)); stats.Documents != len(d) || stats.Segments != 2 {
		t.Errorf("got %+v", stats)
	}
}
