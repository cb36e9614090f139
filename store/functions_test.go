package store

import (
	"os"
	"strings"
	"testing"
)

func TestXQueryFunctions(t *testing.T) {
	s := storeOf(t, nil, docs{
		"a.xml": `<a xml:lang="en-GB"><b n="9" xml:id="i">one</b><b n="10">two</b><p:c xmlns:p="urn:p" xml:base="sub/">t<b n="9"/></p:c></a>`,
	})
	for line := range strings.Lines(string(must(os.ReadFile("testdata/xquery-functions.txt")))) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		query, want, _ := strings.Cut(line, " ==> ")
		results, err := describe(s.Query(background, query, Language(XQuery)), Item.Text)
		message, fails := strings.CutPrefix(want, "error ")
		if got := strings.Join(results, "|"); (err != nil) != fails || fails && !strings.Contains(err.Error(), message) || !fails && got != want {
			t.Errorf("%s\ngot %s, %v\nwant %s", query, got, err, want)
		}
	}
}
