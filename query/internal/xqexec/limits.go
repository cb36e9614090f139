package xqexec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqtree"
)

// A budget counts items that are held in memory, and raises an error at the limits.
type budget struct {
	items, constructed int
}

func (b *budget) add(it xdm.Item) {
	b.items++
	xdm.CheckItemCount(b.items)
	if b.constructed += xqtree.Size(it); b.constructed > xqtree.MaxNodes {
		xdm.Raise(xdm.CodeLimit, "a sequence would hold more than the limit of %d constructed nodes in memory", xqtree.MaxNodes)
	}
}

// A holder gathers a sequence within a budget.
type holder struct {
	xdm.Builder
	held budget
}

func (h *holder) add(it xdm.Item) {
	h.held.add(it)
	h.Add(it)
}

// leastItems returns how many items x is sure to have, as far as literal ranges show.
func leastItems(x *ir.Expr) float64 {
	switch x.Op {
	case ir.OpRange:
		lo, _ := x.Args[0].Detail.(ir.Literal)
		if hi, _ := x.Args[1].Detail.(ir.Literal); lo.Type().IsInteger() && hi.Type().IsInteger() {
			return max(hi.Float64()-lo.Float64()+1, 0)
		}
	case ir.OpOnce:
		return leastItems(x.Args[0])
	case ir.OpMap:
		return leastItems(x.Args[0]) * leastItems(x.Args[1])
	case ir.OpFLWOR:
		return leastTuples(x.Args[:len(x.Args)-1]) * leastItems(x.Args[len(x.Args)-1])
	}
	if ir.AtLeastOne(x.StaticType()) {
		return 1
	}
	return 0
}

func leastTuples(clauses []*ir.Expr) float64 {
	n := 1.0
	for _, clause := range clauses {
		if clause.Op == ir.OpFor {
			n *= leastItems(clause.Args[0])
		} else if clause.Op != ir.OpLet && clause.Op != ir.OpCount {
			return 0
		}
	}
	return n
}

// refuseToHold raises at once the error that holding too many items would end in.
func (c *Compiler) refuseToHold(x *ir.Expr) {
	c.At = x.Offset
	xdm.CheckItemCount(xdm.MaxItems + 1)
}
