package optimize

import "github.com/xcask/xcask/query/internal/ir"

// A pass rewrites one node of a plan, whose operands it has been over already.
// It may change the node in place, and must not change what it means.
type pass struct {
	name string
	rule func(*ir.Expr) *ir.Expr
}

// passes are run in order, each over the whole plan.
var passes = [...]pass{
	{"constants", foldConstants},
	{"parents", liftToParent},
	{"names", useContextName},
	{"comparisons", simplifyComparison},
	{"predicates", splitPredicates},
	{"steps", mergeSteps},
	{"local names", testLocalNames},
	{"detours", shortenDetours},
	{"among", gatherEqualities},
	{"unions", trimUnion},
	{"conjuncts", orderConjuncts},
	{"substrings", addSubstringTests},
	{"irregular", isolateIrregular},
}

// Plan optimizes t, in place. If a constant argument is invalid, it aborts with
// a [*syntax.Error] that lacks only the query's text.
func Plan(t *ir.Expr) *ir.Expr {
	for _, p := range passes {
		t = ir.Rewrite(t, p.rule)
	}
	return t
}
