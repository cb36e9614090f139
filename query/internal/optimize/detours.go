package optimize

import (
	"slices"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// shortenDetours rewrites pairs of steps that would make a long list of each context
// node, only to lead to nodes that one of its members, or none, is enough for.
func shortenDetours(t *ir.Expr) *ir.Expr {
	if t.Op != ir.OpPath || t.Needs&ir.NeedsNode == 0 || t.Fallible {
		return t
	}
	for i := 1; i < len(t.Steps); i++ {
		first, second := &t.Steps[i-1], &t.Steps[i]
		switch {
		case first.Stages != nil || second.Stages != nil:
		case first.GoesDownOne() && second.Axis == syntax.Parent && i > 1 && goesAcross(t.Steps[i-2].Axis):
			// a/.. is .[a], which keeps the long lists before it in order.
			second.Axis, second.Filter = syntax.Self, ir.And(ir.Path(ir.Context(), *first), second.Filter)
			t.Steps = slices.Delete(t.Steps, i-1, i)
		default:
			if position := deciding(first.Axis, second.Axis); position != nil {
				first.Stages = []ir.Stage{{Bounds: []ir.Bound{{Op: xdm.Equal, Limit: position}}}}
			}
		}
	}
	return t
}

// deciding returns the position of the node on one axis whose second axis has
// those of all the others, or nil if there is none.
func deciding(first, second syntax.Axis) *ir.Expr {
	forward := second == syntax.FollowingSibling || second == syntax.Following
	backward := second == syntax.PrecedingSibling || second == syntax.Preceding
	switch {
	case first == syntax.FollowingSibling && backward, first == syntax.PrecedingSibling && forward,
		first == syntax.Following && second == syntax.Preceding:
		return ir.Call(syntax.FnLast)
	case (first == syntax.FollowingSibling || first == syntax.PrecedingSibling) &&
		(forward || backward || second == syntax.Parent || second == syntax.Ancestor),
		first == syntax.Preceding && second == syntax.Preceding:
		return ir.Constant(xdm.Number(1))
	}
	return nil
}

func goesAcross(axis syntax.Axis) bool {
	return axis == syntax.Following || axis == syntax.FollowingSibling || axis == syntax.Preceding || axis == syntax.PrecedingSibling
}
