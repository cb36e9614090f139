package xqexec

import (
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
	"github.com/xcask/xcask/query/internal/xqtree"
)

// A guard tells whether what was worked out from some expressions is still true.
type guard struct {
	*Compiler
	watches []watch
	noted   bool
}

type watch struct {
	cell  *xqref.Cell
	value xdm.Sequence
	// rootOnly says that another node with the same root is as good.
	rootOnly bool
	root     xdm.NodeRef
}

func (c *Compiler) newGuard(x *ir.Expr, ignored ...*ir.Var) *guard {
	g := &guard{Compiler: c}
	for _, d := range c.Module.Dependencies(x, ignored...) {
		g.watches = append(g.watches, watch{cell: c.Cell(d.Var), rootOnly: d.RootOnly})
	}
	return g
}

// changed reports whether a variable has since the last note. Once it has, it says so until the next.
func (g *guard) changed() bool {
	for i := 0; g.noted && i < len(g.watches); i++ {
		w := &g.watches[i]
		g.noted = w.cell.Value.Identical(w.value) || w.rootOnly && w.root.Tree != nil && g.rootOf(w.cell.Value.First()) == w.root
	}
	return !g.noted
}

func (g *guard) note() {
	for i := range g.watches {
		w := &g.watches[i]
		if w.value = w.cell.Value; w.rootOnly {
			w.root = g.rootOf(w.cell.Value.First())
		}
	}
	g.noted = true
}

func (c *Compiler) rootOf(it xdm.Item) xdm.NodeRef {
	if n, ok := c.storedNode(it); ok {
		return xdm.NodeRef{Tree: c.stored, ID: xqtree.IDOf(xdm.DocumentAt(c.engine.DocumentOf(n)).Node)}
	} else if it.IsNode() {
		return it.Node().Root()
	}
	return xdm.NodeRef{}
}

func (c *Compiler) once(x *ir.Expr) xqref.Thunk {
	g, evaluate := c.newGuard(x), c.Compile(x.Args[0])
	var value xdm.Sequence
	return func() xdm.Sequence {
		if g.changed() {
			value = evaluate()
			g.note()
		}
		return value
	}
}
