package nav

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// An intervals holds pre/post intervals: it puts targets in document order, and knows
// where each context node begins and ends among them. That answers the axes that cross levels.
type intervals struct {
	nodeset.Sequence
	ups       []int32 // of each target, the nearest that is its ancestor, or -1
	documents []int32 // where the targets of each document begin, and the last end
	spots     *nodeset.Table[spot]
}

// A spot is the place of a context node among the targets.
type spot struct {
	enter, leave int32 // targets before it, and before its end
	up           int32 // as in intervals.ups
	ancestors    int32 // that are targets
	document     int32 // index in intervals.documents
}

// An opening is a node whose end the walk has not come to.
type opening struct {
	depth   int32
	spot    *spot // nil unless it is a context node
	up      int32 // for the nodes inside it
	targets int32 // among itself and its ancestors
}

func (e *Navigator) newIntervals(ctx, targets nodeset.Set) *intervals {
	l := &intervals{spots: nodeset.NewTable[spot](ctx)}
	l.Nodes, l.ups = make([]structure.Node, 0, targets.Len()), make([]int32, 0, targets.Len())
	all := nodeset.Union(ctx, targets)
	w, isTarget := e.NewWalker(all), nodeset.Finder{Set: targets}
	open := []opening{{depth: -1, up: -1}}
	for part, ok := w.Next(); ok; part, ok = w.Next() {
		if w.kept < 0 {
			l.documents = append(l.documents, int32(len(l.Nodes)))
		}
		r, kept := &all[part.Index], w.kept
		depth := e.Path(r.Path).Depth
		e.Spend(int(part.To - part.From))
		for i := part.From; i < part.To; i++ {
			open = l.close(open, kept)
			n := r.Node(int(i))
			open, kept = append(open, l.enter(n, depth, isTarget.Has(n), open[len(open)-1])), depth-1
		}
	}
	l.close(open, -1)
	l.documents = append(l.documents, int32(len(l.Nodes)))
	return l
}

func (l *intervals) enter(n structure.Node, depth int32, isTarget bool, outer opening) opening {
	o, here := opening{depth: depth, up: outer.up, targets: outer.targets}, int32(len(l.Nodes))
	if index, rank, ok := l.spots.Find(n); ok {
		o.spot = &l.spots.Rows[index][rank]
		*o.spot = spot{enter: here, up: outer.up, ancestors: outer.targets, document: int32(len(l.documents) - 1)}
	}
	if isTarget {
		l.Nodes, l.ups = append(l.Nodes, n), append(l.ups, outer.up)
		o.up, o.targets = here, outer.targets+1
	}
	return o
}

// close ends the open nodes deeper than kept.
func (l *intervals) close(open []opening, kept int32) []opening {
	for ; open[len(open)-1].depth > kept; open = open[:len(open)-1] {
		if s := open[len(open)-1].spot; s != nil {
			s.leave = int32(len(l.Nodes))
		}
	}
	return open
}

func (l *intervals) window(lo, hi int32) nodeset.List {
	return nodeset.List{Seq: &l.Sequence, Lo: int(lo), Hi: int(hi)}
}

func (l *intervals) isTarget(n structure.Node, s *spot) bool {
	return s.enter < s.leave && l.Nodes[s.enter] == n
}

func (l *intervals) hasPreceding(n structure.Node) bool {
	s := l.spots.Of(n)
	return s.enter-l.documents[s.document] > s.ancestors
}

func (e *Navigator) intervalRelation(axis syntax.Axis, ctx, targets nodeset.Set) nodeset.Relation {
	if axis == syntax.DescendantOrSelf {
		return e.subtreeRelation(ctx, targets)
	}
	l := e.newIntervals(ctx, targets)
	switch axis {
	case syntax.Descendant:
		return func(n structure.Node) nodeset.List {
			s := l.spots.Of(n)
			if l.isTarget(n, s) {
				return l.window(s.enter+1, s.leave)
			}
			return l.window(s.enter, s.leave)
		}
	case syntax.Following:
		return func(n structure.Node) nodeset.List {
			s := l.spots.Of(n)
			return l.window(s.leave, l.documents[s.document+1])
		}
	case syntax.Preceding:
		return (&precedings{Navigator: e, intervals: l, out: nodeset.NewScratch()}).of
	}
	return e.ancestorRelation(l, axis == syntax.AncestorOrSelf)
}

// subtreeRelation keeps attributes, which can only be their own targets, out of elements' lists.
func (e *Navigator) subtreeRelation(ctx, targets nodeset.Set) nodeset.Relation {
	inTree := func(p structure.PathID) bool { return e.Path(p).Kind != structure.Attribute }
	l, self := e.newIntervals(ctx, targets.Only(inTree)), nodeset.SelfRelation(targets)
	return func(n structure.Node) nodeset.List {
		if !inTree(n.Path) {
			return self(n)
		}
		s := l.spots.Of(n)
		return l.window(s.enter, s.leave)
	}
}

// A lineage is the targets among the ancestors of a node, outermost first.
type lineage []int32

// moveTo makes it the lineage of s, and returns how much of it has stayed.
// That costs only what changes.
func (g *lineage) moveTo(l *intervals, s *spot) (stayed int) {
	old, size := len(*g), int(s.ancestors)
	*g = slices.Grow(*g, max(size-old, 0))[:size]
	stayed = size
	for up := s.up; stayed > 0 && (stayed > old || (*g)[stayed-1] != up); up = l.ups[up] {
		stayed--
		(*g)[stayed] = up
	}
	return stayed
}

func (e *Navigator) ancestorRelation(l *intervals, orSelf bool) nodeset.Relation {
	var line lineage
	out := nodeset.NewScratch()
	return func(n structure.Node) nodeset.List {
		s := l.spots.Of(n)
		stayed := line.moveTo(l, s)
		e.Spend(len(line) - stayed)
		nodes := out.Nodes[:stayed]
		for _, up := range line[stayed:] {
			nodes = append(nodes, l.Nodes[up])
		}
		if orSelf && l.isTarget(n, s) {
			nodes = append(nodes, n)
		}
		return out.Hold(nodes)
	}
}

// precedings makes the lists of the preceding axis, which are windows with a
// hole for each ancestor. It reuses what one list shares with the last.
type precedings struct {
	*Navigator
	intervals  *intervals
	out        *nodeset.Sequence
	holes      lineage
	start, end int32 // of the targets that out covers
}

func (p *precedings) of(n structure.Node) nodeset.List {
	l := p.intervals
	s := l.spots.Of(n)
	start := l.documents[s.document]
	// Holes at either end only make the window shorter.
	for up, holes, end := s.up, s.ancestors, s.enter; ; up, holes, end = l.ups[up], holes-1, end-1 {
		if holes == 0 || up == start+holes-1 {
			return l.window(start+holes, end)
		}
		if p.Spend(0); up != end-1 {
			break
		}
	}
	if start != p.start {
		p.start, p.end, p.holes = start, start, nil
	}
	old := slices.Clone(p.holes)
	stayed := p.holes.moveTo(l, s)
	valid := min(p.end, s.enter)
	for _, holes := range [...]lineage{old[stayed:], p.holes[stayed:]} {
		if len(holes) > 0 {
			valid = min(valid, holes[0])
		}
	}
	nodes := p.out.Nodes[:int(valid-start)-stayed]
	p.Spend(int(s.enter-valid) + len(old))
	for _, hole := range p.holes[stayed:] {
		nodes, valid = append(nodes, l.Nodes[valid:hole]...), hole+1
	}
	p.end = s.enter
	return p.out.Hold(append(nodes, l.Nodes[valid:s.enter]...))
}

// byEnd returns the targets, each after its descendants.
func (l *intervals) byEnd() []structure.Node {
	nodes, open := make([]structure.Node, 0, len(l.Nodes)), int32(-1)
	closeUpTo := func(outer int32) {
		for ; open != outer; open = l.ups[open] {
			nodes = append(nodes, l.Nodes[open])
		}
	}
	for i, up := range l.ups {
		closeUpTo(up)
		open = int32(i)
	}
	closeUpTo(-1)
	return nodes
}

// UnorderedPreceding is the relation of the preceding axis in the order of end
// tags, in which ancestors leave no holes.
func (e *Navigator) UnorderedPreceding(ctx, targets nodeset.Set) nodeset.Relation {
	l := e.newIntervals(ctx, targets)
	ended := &nodeset.Sequence{Nodes: l.byEnd()}
	return func(n structure.Node) nodeset.List {
		at := l.spots.Of(n)
		return nodeset.List{Seq: ended, Lo: int(l.documents[at.document]), Hi: int(at.enter - at.ancestors)}
	}
}
