package optimize

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// testLocalNames turns *[local-name() = 'a'], which is how XPath 1.0 ignores namespaces,
// into the node test *:a.
func testLocalNames(t *ir.Expr) *ir.Expr {
	for i := range t.Steps {
		s := &t.Steps[i]
		if s.Filter == nil || s.Filter.Fallible {
			continue
		}
		conjuncts := s.Filter.Conjuncts()
		if at := slices.IndexFunc(conjuncts, comparesLocalName); at >= 0 {
			if test, ok := s.Test.Narrowed(conjuncts[at].Args[1].Value.String()); ok {
				s.Test, s.Filter = test, ir.And(slices.Delete(slices.Clone(conjuncts), at, at+1)...)
			}
		}
	}
	return t
}

func comparesLocalName(t *ir.Expr) bool {
	return t.Op == ir.OpCompare && t.Ops[0] == xdm.Equal && t.Args[0].Calls(syntax.FnLocalName) && len(t.Args[0].Args) == 0 &&
		t.Args[1].Op == ir.OpConstant && t.Args[1].Type == xdm.StringType
}
