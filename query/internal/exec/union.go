package exec

import (
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
)

// unionOp evaluates "|".
type unionOp struct{ *Engine }

func (e unionOp) gather(t *ir.Expr, ctx nodeset.Set) nodeset.Set {
	var runs []nodeset.Run
	for _, arg := range t.Args {
		if runs = append(runs, e.Nodes(arg, ctx)...); len(runs) > 2*len(e.Summary.Paths) {
			runs = nodeset.Of(runs...)
		}
	}
	return nodeset.Of(runs...)
}

func (e unionOp) lists(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	rels, sets := e.operands(t, ctx)
	all := nodeset.Union(sets...)
	return e.Unite(rels, all), all
}

func (e unionOp) operands(t *ir.Expr, ctx nodeset.Set) ([]nodeset.Relation, []nodeset.Set) {
	rels, sets := make([]nodeset.Relation, len(t.Args)), make([]nodeset.Set, len(t.Args))
	for i, arg := range t.Args {
		rels[i], sets[i] = e.Relate(arg, ctx)
	}
	return rels, sets
}

func (e unionOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, n footprint.Want) footprint.Reach {
	all := footprint.Reach{Sparse: true}
	for _, arg := range t.Args {
		all = all.With(a.Nodes(arg, ctx, n))
	}
	if n == footprint.WantLists {
		a.Order(all)
	}
	return all
}
