// Package xqopt optimizes the plan of an XQuery.
//
// A pass may spare the query an error that its answer does not depend on, as the
// standard allows. It never makes one arise: nothing that can fail is moved ahead of
// a condition or a loop that guards it.
package xqopt

import (
	"github.com/xcask/xcask/query/internal/ir"
)

// A pass rewrites one expression of a module, in place.
type pass struct {
	name string
	run  func(m *ir.Module, root *ir.Expr) *ir.Expr
}

// bottomUp makes a pass of a rule for one node, whose operands it has been over already.
func bottomUp(rule func(*ir.Expr) *ir.Expr) func(*ir.Module, *ir.Expr) *ir.Expr {
	return func(_ *ir.Module, root *ir.Expr) *ir.Expr { return ir.Rewrite(root, rule) }
}

// Optimize rewrites a module in place.
func Optimize(m *ir.Module) {
	for _, p := range passes() {
		p.apply(m)
	}
}

func (p pass) apply(m *ir.Module) {
	for _, root := range m.Roots() {
		*root = p.run(m, *root)
	}
}

// passes are run in order.
func passes() []pass {
	return []pass{
		{"folds", bottomUp(foldGroups)},
		{"inline", bottomUp(inline)},
		{"where", bottomUp(pushWhere)},
		{"limits", bottomUp(limitSort)},
		{"scans", bottomUp(makeScan)},
		{"prefilter", prefilter},
		{"plans", bottomUp(planScan)},
		{"joins", makeJoins},
		{"hoist", hoist},
	}
}
