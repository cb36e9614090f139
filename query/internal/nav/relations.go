package nav

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// AxisRelation gives each node of ctx the targets on its axis.
func (e *Navigator) AxisRelation(axis syntax.Axis, ctx, targets nodeset.Set) nodeset.Relation {
	switch axis {
	case syntax.Self:
		return nodeset.SelfRelation(targets)
	case syntax.Parent:
		self := nodeset.SelfRelation(targets)
		return func(n structure.Node) nodeset.List {
			if parent := e.Path(n.Path).Parent; targets.HasPath(parent) {
				return self(structure.Node{Path: parent, Ordinal: e.Src.Parent(n)})
			}
			return nodeset.List{}
		}
	case syntax.Child, syntax.Attribute:
		return e.childRelation(targets)
	case syntax.FollowingSibling, syntax.PrecedingSibling:
		return e.SiblingRelation(axis, targets)
	}
	return e.intervalRelation(axis, ctx, targets)
}

// ByDocument gives any node the members of s in its document.
func (e *Navigator) ByDocument(s nodeset.Set) nodeset.Relation {
	if len(e.Docs) == 1 || len(s) == 0 {
		l := e.InOrder(s)
		return func(structure.Node) nodeset.List { return l }
	}
	seq, lists := &nodeset.Sequence{Run: s[0]}, make(map[int32]nodeset.List)
	if len(s) > 1 {
		seq.Nodes = make([]structure.Node, 0, s.Len())
	}
	w, end := e.NewWalker(s), 0
	for part, ok := w.Next(); ok; part, ok = w.Next() {
		l, begun := lists[part.Doc]
		if !begun {
			l.Lo = end
		}
		if end += int(part.To - part.From); len(s) > 1 {
			seq.Nodes = nodeset.AppendNodes(seq.Nodes, s[part.Index].Slice(int(part.From), int(part.To)))
		}
		lists[part.Doc] = nodeset.List{Seq: seq, Lo: l.Lo, Hi: end}
	}
	return func(n structure.Node) nodeset.List { return lists[e.DocumentOf(n)] }
}

// Unite merges the lists of the relations; all has their nodes.
func (e *Navigator) Unite(rels []nodeset.Relation, all nodeset.Set) nodeset.Relation {
	out, sort := nodeset.NewScratch(), e.Sorter(all)
	return func(n structure.Node) nodeset.List {
		nodes := out.Nodes[:0]
		for _, rel := range rels {
			nodes = rel(n).AppendTo(nodes)
		}
		e.Spend(len(rels) + len(nodes))
		return out.Hold(sort(nodes))
	}
}

// An expansion is the lists of all nodes of a sequence, end to end.
type expansion struct {
	nodeset.Sequence
	starts []int32
}

// Concatenate applies next, which was prepared for domain, to the nodes of each list.
func (e *Navigator) Concatenate(rel, next nodeset.Relation, domain nodeset.Set) nodeset.Relation {
	out, expansions, members := nodeset.NewScratch(), make(nodeset.Digests[expansion]), nodeset.Finder{Set: domain}
	expand := func(seq *nodeset.Sequence) *expansion {
		x := &expansion{starts: make([]int32, seq.Len()+1)}
		for i := range seq.Len() {
			if n := seq.At(i); members.Has(n) {
				x.Nodes = next(n).AppendTo(x.Nodes)
			}
			x.starts[i+1] = int32(len(x.Nodes))
			e.Spend(int(x.starts[i+1] - x.starts[i]))
		}
		return x
	}
	return func(n structure.Node) nodeset.List {
		e.Spend(0)
		l := rel(n)
		if l.Len() == 1 {
			return next(l.At(0))
		}
		if x := expansions.Of(l, expand); x != nil {
			return nodeset.List{Seq: &x.Sequence, Lo: int(x.starts[l.Lo]), Hi: int(x.starts[l.Hi])}
		}
		nodes := out.Nodes[:0]
		for i := range l.Len() {
			nodes = next(l.At(i)).AppendTo(nodes)
		}
		e.Spend(l.Len() + len(nodes))
		return out.Hold(nodes)
	}
}

// Merge is Concatenate for lists that may overlap or interleave; all has their nodes.
func (e *Navigator) Merge(rel, next nodeset.Relation, all nodeset.Set) nodeset.Relation {
	out, sort, most := nodeset.NewScratch(), e.Sorter(all), 2*all.Len()
	reordered := e.Mixed && !slices.IsSorted(e.Docs) // a window has documents in the source's order
	var (
		last   []structure.Node // that merged was made from; siblings often have the same
		merged nodeset.List
	)
	return func(n structure.Node) nodeset.List {
		e.Spend(0)
		l := rel(n)
		if l.Len() == 1 {
			return next(l.At(0))
		}
		if e.Spend(l.Len()); l.Equals(last) {
			return merged
		}
		last = l.AppendTo(last[:0])
		nodes := out.Nodes[:0]
		var window nodeset.List // grows over the lists that touch it, so that their overlap costs nothing
		for i := range l.Len() {
			switch more := next(l.At(i)); {
			case more.Len() == 0:
			case window.Len() == 0 && !more.Seq.Scratch:
				window = more
			case window.Touches(more):
				window.Lo, window.Hi = min(window.Lo, more.Lo), max(window.Hi, more.Hi)
			default:
				if !more.Seq.Scratch {
					window, more = more, window
				}
				e.Spend(more.Len())
				if nodes = more.AppendTo(nodes); len(nodes) > most {
					nodes = sort(nodes)
				}
			}
		}
		if merged = window; len(nodes) > 0 || reordered {
			merged = out.Hold(sort(window.AppendTo(nodes)))
		}
		return merged
	}
}

// Restrict leaves only the members of s in the lists.
func (e *Navigator) Restrict(rel nodeset.Relation, s nodeset.Set) nodeset.Relation {
	if len(s) == 0 {
		return nodeset.Nothing
	}
	return e.Concatenate(rel, nodeset.SelfRelation(s), s)
}

// NonEmpty keeps the nodes of ctx whose lists have something.
func (e *Navigator) NonEmpty(rel nodeset.Relation, ctx nodeset.Set) nodeset.Set {
	return e.Pick(ctx, func(n structure.Node) bool { return rel(n).Len() > 0 })
}

// Collect returns the nodes in the list of any node of ctx.
func (e *Navigator) Collect(rel nodeset.Relation, ctx nodeset.Set) nodeset.Set {
	c := nodeset.NewCollector()
	for _, r := range ctx {
		for i := range r.Len() {
			switch l := rel(r.Node(i)); {
			case l.Len() == 0:
				e.Spend(1)
			case l.Seq.Scratch || l.Len() == 1:
				e.Spend(l.Len())
				c.AddNodes(l)
			default:
				e.Spend(1)
				c.AddWindow(l)
			}
		}
	}
	return c.Finish()
}
