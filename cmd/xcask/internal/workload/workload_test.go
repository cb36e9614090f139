package workload

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xcask/xcask/store"
)

func dump(queries []store.WorkloadQuery) (text string) {
	for _, q := range queries {
		text += fmt.Sprintf("%v %s;", q.Weight, q.XPath)
	}
	return text
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"\ufeff2.5\t//a\r\n\r\n  # note\r\n//b\r": "2.5 //a;1 //b;",
		"\xff\xfe3\x00\t\x00/\x00a\x00":           "3 /a;",
		"\t//a[@b='#c'] # it's a note":            "1 //a[@b='#c'];",
		"//a[. = 'x\ty' or $v]":                   "1 //a[. = 'x\ty' or $v];",
		"//a\nheavy\t//b":                         `w:2: invalid weight "heavy"`,
		"0\t//a":                                  `w:1: invalid weight "0"`,
		"-1\t//a":                                 `w:1: invalid weight "-1"`,
		"Inf\t//a":                                `w:1: invalid weight "Inf"`,
		"1,5\t//a":                                `w:1: invalid weight "1,5"`,
		"5\t\n":                                   "w:1: a query must follow the weight",
		"5 //a\n 2.5   count(//b)\n3\u00a0 a/b":   "5 //a;2.5 count(//b);3 a/b;",
		"2 * count(//a)\n//a\t| //b\n//a >\t5":    "1 2 * count(//a);1 //a\t| //b;1 //a >\t5;",
		"5\t\"//a[@b=\"\"#c\"\"]\"\n\"//b\"\n“//c”":                                               `5 //a[@b="#c"];1 //b;1 //c;`,
		"sep=;\n\"Weight\";\"Query\"\n\"5\";\"//a\";;\n;;\n;//b\n2,\"concat(a,b)\"\n\"\",\"//c\"": "5 //a;1 //b;2 concat(a,b);1 //c;",
		"weight\tquery\n\"5\t//a\"\n//b\t2\t\t":                                                   "5 //a;2 //b;",
		"```\nXPath\n//a\nquery\n```":                                                             "1 //a;1 query;",
		"n/a\t//a":                                                                                `w:1: invalid weight "n/a"`,
		"n/a //a":                                                                                 `w:1: invalid weight "n/a"`,
		"\"n/a\",\"//a\"":                                                                         `w:1: invalid weight "n/a"`,
		"n/a count(//a)":                                                                          `w:1: invalid weight "n/a"`,
		"#N/A\t//a":                                                                               `w:1: invalid weight "#N/A"`,
		"1,5 //a":                                                                                 `w:1: invalid weight "1,5"`,
		"-2 //a":                                                                                  `w:1: invalid weight "-2"`,
		"Gewicht\tAbfrage":                                                                        `w:1: invalid weight "Gewicht"`,
		"5\t//a\tdaily report":                                                                    `w:1: a third column "daily report"`,
		"5 //a[":                                                                                  "w:1: invalid XPath",
		"\n\n//a[":                                                                                "w:3: invalid XPath",
	} {
		queries, err := Parse("w", strings.NewReader(text), nil)
		if got := dump(queries); err == nil && got != want || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %q, %v, want %q", text, got, err, want)
		}
	}
}

func TestMergeAndRemove(t *testing.T) {
	ns := map[string]string{"p": "u"}
	merged := Merge(
		[]store.WorkloadQuery{{XPath: "a", Weight: 9}, {XPath: "b", Weight: 9}},
		[]store.WorkloadQuery{{XPath: "a", Weight: 1}, {XPath: "a", Weight: 2}, {XPath: "b", Weight: 4, Namespaces: ns}})
	if got := dump(merged); got != "3 a;9 b;4 b;" {
		t.Fatalf("merged: %s", got)
	}
	if kept, err := Remove(merged, []string{"1", "b"}, ns); err != nil || dump(kept) != "9 b;" {
		t.Errorf("kept: %s, %v", dump(kept), err)
	}
}
