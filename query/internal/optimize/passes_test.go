package optimize

import (
	"slices"
	"testing"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/syntax"
)

// checkPass runs the passes up to the named one on each expression, and compares the dumps.
func checkPass(t *testing.T, name string, rows [][2]string) {
	t.Helper()
	for _, row := range rows {
		tree, err := syntax.Parse(row[0], func(string) (syntax.Type, bool) { return syntax.StringType, true })
		if err != nil {
			t.Fatal(err)
		}
		plan, err := ir.Lower(tree, ir.Scope{})
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range passes[:1+slices.IndexFunc(passes[:], func(p pass) bool { return p.name == name })] {
			plan = ir.Rewrite(plan, p.rule)
		}
		if got := plan.String(); got != row[1] {
			t.Errorf("%s\n got %s\nwant %s", row[0], got, row[1])
		}
	}
}
