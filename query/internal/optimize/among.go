package optimize

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
)

// gatherEqualities turns the equalities of one path with several strings, among
// the operands of an "or", into a single test.
func gatherEqualities(t *ir.Expr) *ir.Expr {
	if t.Op != ir.OpOr || t.Fallible {
		return t
	}
	var (
		kept  []*ir.Expr
		first = map[string]int{} // the index in kept of each path's test, by its dump
	)
	for _, arg := range t.Args {
		if !isEquality(arg) {
			kept = append(kept, arg)
			continue
		}
		path := arg.Args[0].String()
		if i, ok := first[path]; ok && kept[i].Args[0].SamePlain(arg.Args[0]) {
			kept[i] = among(kept[i])
			kept[i].Words[arg.Args[1].Value.String()] = true
		} else {
			first[path], kept = len(kept), append(kept, arg)
		}
	}
	if t.Args = kept; len(kept) == 1 {
		return kept[0]
	}
	return t
}

func isEquality(t *ir.Expr) bool {
	return t.Op == ir.OpCompare && t.Ops[0] == xdm.Equal && t.Args[0].Plain() &&
		t.Args[1].Op == ir.OpConstant && t.Args[1].Type == xdm.StringType
}

// among returns an equality as a list of one word, and a list as it is.
func among(t *ir.Expr) *ir.Expr {
	if t.Op == ir.OpAmong {
		return t
	}
	list := ir.New(ir.OpAmong, xdm.BooleanType, t.Args[0])
	list.Words = map[string]bool{t.Args[1].Value.String(): true}
	return list
}
