package analyze

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/internal/remedy"
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A Query is an XPath 1.0 expression as written.
type Query struct {
	Text  string
	Tree  syntax.Expr
	Scope ir.Scope
}

// Touches returns, by path, every container that running an optimized plan on documents
// may read. With output it adds those of the result's values and subtrees, and of the
// namespaces in scope there. written is the plan before it was optimized, which
// the reference evaluator runs if a fallible one fails.
func Touches(plan, written *ir.Expr, s *structure.Summary, output bool) []footprint.Touch {
	a := exec.NewAnalysis(s)
	if plan.Fallible {
		a.Reference(written, a.Documents())
	}
	if plan.Type != xdm.NodeSetType {
		a.Scalar(plan, a.Documents())
	} else if result := a.List(plan, a.Documents()); output {
		a.Subtrees(result)
		a.Declarations(result)
	}
	ir.Walk(plan, func(t *ir.Expr) {
		for i := range t.Steps {
			if prefix := t.Steps[i].Test.Automatic; prefix != "" {
				a.Prefix(prefix)
			}
		}
	})
	return a.Touches()
}

// Everything returns all containers, as read whole.
func Everything(s *structure.Summary) []footprint.Touch {
	a := exec.NewAnalysis(s)
	a.Subtrees(a.Documents())
	return a.Touches()
}

// Unbound returns an error for each prefix that neither the scope nor the root
// element of a selected document binds, at the prefix's first use.
func (q *Query) Unbound(in *xdm.Input) (faults []*syntax.Error) {
	var checked []string
	syntax.Walk(q.Tree, func(x syntax.Expr) {
		path, ok := x.(*syntax.Path)
		if !ok {
			return
		}
		for _, s := range path.Steps {
			prefix := ir.NewNodeTest(s.Axis, s.Test, q.Scope.Namespaces).Automatic
			if prefix == "" || prefix == ir.DefaultPrefix || slices.Contains(checked, prefix) {
				continue
			}
			if checked = append(checked, prefix); !exec.New(in).Paths.IsDeclared(prefix) {
				faults = append(faults, &syntax.Error{Expr: q.Text, Offset: s.Test.Offset,
					Msg: fmt.Sprintf("namespace prefix %s is not bound, and no document declares it; "+remedy.BindPrefix+", or write %s",
						prefix, strings.TrimSuffix("*:"+s.Test.Local, ":*"))})
			}
		}
	})
	return faults
}
