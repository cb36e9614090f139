package exec

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/scan"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// The share of the values in a chunk that a test is taken to pass, where bounds
// and filters do not rule the chunk out. Only their order matters much: it is that
// of the optimizer's ranks, and they are far enough apart that counts must differ
// severalfold to overturn it.
const (
	equalityShare  = 0.01
	rangeShare     = 0.1
	substringShare = 0.2
)

// ordered returns the conjuncts of t with those that the store has figures on
// sorted by the share of ctx that they may leave. The others keep their places.
func (e *Engine) ordered(t *ir.Expr, ctx []structure.PathID) []*ir.Expr {
	if t.Fallible {
		return t.Args
	}
	type estimate struct {
		conjunct *ir.Expr
		share    float64
	}
	var (
		places    []int
		estimates []estimate
	)
	for i, arg := range t.Args {
		if share, ok := e.share(arg, ctx); ok {
			places, estimates = append(places, i), append(estimates, estimate{arg, share})
		}
	}
	slices.SortStableFunc(estimates, func(a, b estimate) int { return cmp.Compare(a.share, b.share) })
	args := slices.Clone(t.Args)
	for i, place := range places {
		args[place] = estimates[i].conjunct
	}
	return args
}

// share estimates what part of the instances of some paths a condition holds for,
// if it tests a plain path. It decodes nothing.
func (e *Engine) share(t *ir.Expr, ctx []structure.PathID) (share float64, ok bool) {
	path, test, share := e.testOf(t)
	if path == nil || !path.Plain() {
		return 0, false
	}
	reached := ctx
	for i := range path.Steps {
		reached = e.Paths.PathsOn(path.Steps[i].Axis, reached, func(p structure.PathID) bool { return e.Paths.Admits(path.Steps[i:], p) })
	}
	total, possible := 0, 0
	for _, p := range ctx {
		total += int(e.Path(p).Count)
	}
	for _, p := range reached {
		if text, sole := e.TextPath(p); test != nil && sole && text != xdm.NoPath {
			possible += e.scanner.Possible(e.Whole(text), *test)
		} else {
			possible += int(e.Path(p).Count)
		}
	}
	return share * min(float64(possible)/float64(max(total, 1)), 1), true
}

// testOf takes a condition apart. The test is nil if the path only has to lead
// to a node, or if the value to compare with is not known yet.
func (e *Engine) testOf(t *ir.Expr) (path *ir.Expr, test *scan.ValueTest, share float64) {
	switch {
	case t.Type == xdm.NodeSetType:
		return t, nil, 1
	case t.Calls(syntax.FnBoolean):
		return t.Args[0], nil, 1
	case t.Op == ir.OpAmong:
		return t.Args[0], nil, min(equalityShare*float64(len(t.Words)), rangeShare)
	case t.IsSubstringTest():
		return t.Args[0], nil, substringShare
	case t.Op != ir.OpCompare || t.Ops[0] == xdm.NotEqual || !t.Args[1].Known():
		return nil, nil, 0
	}
	if share = rangeShare; t.Ops[0] == xdm.Equal {
		share = equalityShare
	}
	if t.Args[1].Op == ir.OpConstant {
		test = new(scan.ComparingWith(t.Ops[0], t.Args[1].Value))
	}
	return t.Args[0], test, share
}
