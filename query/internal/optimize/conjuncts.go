package optimize

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// orderConjuncts puts first what is likely to rule out most for its cost. Where
// one may fail they stay as written, since another may be there to guard it.
func orderConjuncts(t *ir.Expr) *ir.Expr {
	if t.Op == ir.OpAnd && !t.Fallible {
		slices.SortStableFunc(t.Args, func(a, b *ir.Expr) int { return cmp.Compare(rankOf(a), rankOf(b)) })
	}
	return t
}

// A rank orders conjuncts: the lower, the more nodes it is likely to rule out for its cost.
type rank uint8

const (
	byName rank = iota
	byDocument
	byEquality
	byRange
	bySubstring
	byExistence
	byOther
)

func rankOf(t *ir.Expr) rank {
	switch {
	case t.Needs.Only(ir.NeedsName):
		return byName
	case t.Hoistable():
		return byDocument
	case t.Op == ir.OpOr:
		worst := byName
		for _, arg := range t.Args {
			worst = max(worst, rankOf(arg))
		}
		return worst
	case t.Op == ir.OpNot:
		return max(rankOf(t.Args[0]), byExistence)
	case t.Type == xdm.NodeSetType && t.Shallow():
		return byExistence
	case len(t.Args) == 0 || !t.Args[0].Shallow():
		return byOther
	case t.Op == ir.OpAmong:
		return byEquality
	case t.Op == ir.OpCompare && t.Args[1].Hoistable() && t.Ops[0] == syntax.Equal:
		return byEquality
	case t.Op == ir.OpCompare && t.Args[1].Hoistable() && t.Ops[0] != syntax.NotEqual:
		return byRange
	case t.IsSubstringTest():
		return bySubstring
	}
	return byOther
}
