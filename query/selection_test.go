package query

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// A spySource notes the tests that reach Select.
type spySource struct {
	*memorySource
	tests []string
}

func (s *spySource) Select(dst []int32, p structure.PathID, lo, hi int32, test column.Test) []int32 {
	s.tests = append(s.tests, test.Text)
	return s.memorySource.Select(dst, p, lo, hi, test)
}

func TestTestsReachTheColumns(t *testing.T) {
	items := newSource(t, 100, "<r>"+repeated(2000, func(i int) string {
		return fmt.Sprintf("<a k='%d'><n>item %d</n>%s</a>", i, i, strings.Repeat("<rare>odd</rare>", i/1999))
	})+"</r>")
	for expr, want := range map[string]string{
		"//a[@k = '1' or @k = '2' or @k = '3' or @k = '4' or @k = '5']": "5 [1 2 3 4 5]",
		"//n[matches(., '^item 199.$')]":                                "10 [item 199]",
		"//n[normalize-space() = 'item 1999']":                          "1 [item 1999]",
		"//a[n = 'item 1999'][rare = 'odd']":                            "1 [odd item 1999]",
	} {
		src := &spySource{memorySource: items}
		count := mustRun(t, mustCompile(t, expr, Options{}), src, src.all(), 0).Count()
		if got := fmt.Sprint(count, src.tests); got != want {
			t.Errorf("%s: got %s, want %s", expr, got, want)
		}
	}
}
