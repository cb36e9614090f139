package xqexec

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
	"github.com/xcask/xcask/query/internal/xqtree"
)

func (c *Compiler) item(n structure.Node) xdm.Item {
	return xdm.NewNode(xdm.NodeRef{Tree: c.stored, ID: xqtree.IDOf(n)})
}

func (c *Compiler) storedNode(it xdm.Item) (_ structure.Node, ok bool) {
	if !it.IsNode() {
		return structure.Node{}, false
	}
	n := it.Node()
	return xqtree.NodeOf(n.ID), n.Tree == c.stored
}

// A setList is stored nodes as a sequence. It puts them in order only for a user that
// wants them by index, or more than once.
type setList struct {
	*Compiler
	set     nodeset.Set
	size    int
	ordered nodeset.List
	walked  bool
}

func (c *Compiler) fromSet(set nodeset.Set) xdm.Sequence {
	if set.IsSingle() {
		return xdm.One(c.item(set[0].Node(0)))
	}
	return xdm.FromList(&setList{Compiler: c, set: set, size: set.Len()})
}

func asSet(s xdm.Sequence) *setList {
	l, _ := s.List()
	set, _ := l.(*setList)
	return set
}

func (l *setList) Len() int { return l.size }

func (l *setList) At(i int) xdm.Item {
	if l.ordered.Seq == nil {
		l.ordered, l.walked = l.engine.InOrder(l.set), true
	}
	return l.item(l.ordered.At(i))
}

// walk gives a sink the nodes without ever holding them.
func (l *setList) walk(sink Sink) bool {
	l.walked = true
	stream := l.engine.NewStream(l.set)
	for part, _, ok := stream.Next(); ok; part, _, ok = stream.Next() {
		for i := range part.Len() {
			if l.Spend(0); !sink(l.item(part.Node(i))) {
				return false
			}
		}
	}
	return true
}

// A window is stored nodes that are in order already.
type window struct {
	*Compiler
	nodeset.List
	run nodeset.Sequence // for List to point to, if the nodes are of one path
}

func (w *window) At(i int) xdm.Item { return w.item(w.List.At(i)) }

// fromList copies only a list that will be overwritten.
func (c *Compiler) fromList(l nodeset.List) xdm.Sequence {
	switch {
	case l.Len() == 0:
		return xdm.Sequence{}
	case l.Len() == 1:
		return xdm.One(c.item(l.At(0)))
	}
	w := &window{Compiler: c, List: l}
	if l.Seq.Nodes == nil {
		w.run.Run, w.Seq = l.Seq.Run, &w.run
	} else if l.Seq.Scratch {
		w.run.Nodes = l.AppendTo(make([]structure.Node, 0, l.Len()))
		w.List = nodeset.List{Seq: &w.run, Hi: l.Len()}
	}
	return xdm.FromList(w)
}

// toSet returns the items as a set, if all of them are stored nodes.
func (c *Compiler) toSet(s xdm.Sequence) (_ nodeset.Set, ok bool) {
	switch l, _ := s.List(); l := l.(type) {
	case *setList:
		return l.set, true
	case *window:
		if l.Seq.Nodes == nil {
			return nodeset.Set{l.Seq.Run.Slice(l.Lo, l.Hi)}, true
		}
	}
	ordinals := map[structure.PathID]*[]int32{}
	var (
		path = xdm.NoPath
		list *[]int32
	)
	for i := range s.Len() {
		n, ok := c.storedNode(s.At(i))
		if c.Spend(1); !ok {
			return nil, false
		}
		if n.Path != path {
			if path, list = n.Path, ordinals[n.Path]; list == nil {
				list = new([]int32)
				ordinals[path] = list
			}
		}
		*list = append(*list, n.Ordinal)
	}
	runs := make([]nodeset.Run, 0, len(ordinals))
	for path, list := range ordinals {
		runs = append(runs, nodeset.SortedRun(path, *list))
	}
	return nodeset.Of(runs...), true
}

// treeRoot finds the document of a stored node without going up to it, where there is only one.
func (c *Compiler) treeRoot(x *ir.Expr) xqref.Thunk {
	operand, definition := c.Compile(x.Args[0]), c.Define(x) // the operand is a variable, or fails
	return func() xdm.Sequence {
		it := operand().First()
		if _, stored := c.storedNode(it); stored {
			return xdm.One(xdm.NewNode(c.rootOf(it)))
		}
		return definition()
	}
}

// isMany reports whether nodes are worth making a set of.
func (c *Compiler) isMany(n int) bool { return n > c.engine.Small }

// path compiles a "/" whose body is not a scan, and may give nodes.
func (c *Compiler) path(x *ir.Expr) xqref.Thunk {
	joined := c.collect(x, func(sink Sink) Stream { return c.loop(x, c.Stream(x.Args[1], sink)) })
	return func() xdm.Sequence {
		all := joined()
		c.At = x.Offset
		return c.inOrder(all)
	}
}

func (c *Compiler) inOrder(all xdm.Sequence) xdm.Sequence {
	if all.Len() <= 1 {
		return all
	}
	if c.isMany(all.Len()) {
		if set, ok := c.toSet(all); ok {
			return c.fromSet(set)
		}
	}
	return c.PathResult(all)
}

func (c *Compiler) combine(x *ir.Expr) xqref.Thunk {
	op, left, right := x.Detail.(ir.SetOperator), c.Compile(x.Args[0]), c.Compile(x.Args[1])
	return func() xdm.Sequence {
		l, r := left(), right()
		if c.At = x.Offset; !c.isMany(max(l.Len(), r.Len())) {
			return c.Combine(op, l, r)
		}
		a, ok := c.toSet(l)
		b, both := c.toSet(r)
		switch {
		case !ok || !both:
			return c.Combine(op, l, r)
		case op == "|":
			return c.fromSet(nodeset.Union(a, b))
		case op == "intersect":
			return c.fromSet(a.Intersect(b))
		}
		return c.fromSet(a.Without(a.Intersect(b)))
	}
}
