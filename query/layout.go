package query

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

// A layout puts targets in document order, and knows where each context node
// lies among them. That answers the axes that cross levels.
type layout struct {
	sequence
	ups       []int32 // of each target, the nearest that is its ancestor, or -1
	documents []int32 // where the targets of each document begin, and the last end
	spots     *table[spot]
}

// A spot is the place of a context node among the targets.
type spot struct {
	enter, leave int32 // targets before it, and before its end
	up           int32 // as in layout.ups
	ancestors    int32 // that are targets
	document     int32 // index in layout.documents
}

// An opening is a node whose end the walk has not come to.
type opening struct {
	depth   int32
	spot    *spot // nil unless it is a context node
	up      int32 // for the nodes inside it
	targets int32 // among itself and its ancestors
}

func (e *fast) newLayout(ctx, targets set) *layout {
	l := &layout{spots: newTable[spot](ctx)}
	l.nodes, l.ups = make([]structure.Node, 0, targets.len()), make([]int32, 0, targets.len())
	all := union(ctx, targets)
	w, isTarget := e.newWalker(all), finder{set: targets}
	open := []opening{{depth: -1, up: -1}}
	for part, ok := w.next(); ok; part, ok = w.next() {
		if w.kept < 0 {
			l.documents = append(l.documents, int32(len(l.nodes)))
		}
		r, kept := &all[part.index], w.kept
		depth := e.path(r.path).Depth
		e.spend(int(part.to - part.from))
		for i := part.from; i < part.to; i++ {
			open = l.close(open, kept)
			n := r.node(int(i))
			open, kept = append(open, l.enter(n, depth, isTarget.has(n), open[len(open)-1])), depth-1
		}
	}
	l.close(open, -1)
	l.documents = append(l.documents, int32(len(l.nodes)))
	return l
}

func (l *layout) enter(n structure.Node, depth int32, isTarget bool, outer opening) opening {
	o, here := opening{depth: depth, up: outer.up, targets: outer.targets}, int32(len(l.nodes))
	if index, rank, ok := l.spots.find(n); ok {
		o.spot = &l.spots.rows[index][rank]
		*o.spot = spot{enter: here, up: outer.up, ancestors: outer.targets, document: int32(len(l.documents) - 1)}
	}
	if isTarget {
		l.nodes, l.ups = append(l.nodes, n), append(l.ups, outer.up)
		o.up, o.targets = here, outer.targets+1
	}
	return o
}

// close ends the open nodes deeper than kept.
func (l *layout) close(open []opening, kept int32) []opening {
	for ; open[len(open)-1].depth > kept; open = open[:len(open)-1] {
		if s := open[len(open)-1].spot; s != nil {
			s.leave = int32(len(l.nodes))
		}
	}
	return open
}

func (l *layout) window(lo, hi int32) list { return list{&l.sequence, int(lo), int(hi)} }

func (l *layout) isTarget(n structure.Node, s *spot) bool {
	return s.enter < s.leave && l.nodes[s.enter] == n
}

func (l *layout) hasPreceding(n structure.Node) bool {
	s := l.spots.of(n)
	return s.enter-l.documents[s.document] > s.ancestors
}

func (e *fast) layoutRelation(axis syntax.Axis, ctx, targets set) relation {
	if axis == syntax.DescendantOrSelf {
		return e.subtreeRelation(ctx, targets)
	}
	l := e.newLayout(ctx, targets)
	switch axis {
	case syntax.Descendant:
		return func(n structure.Node) list {
			s := l.spots.of(n)
			if l.isTarget(n, s) {
				return l.window(s.enter+1, s.leave)
			}
			return l.window(s.enter, s.leave)
		}
	case syntax.Following:
		return func(n structure.Node) list {
			s := l.spots.of(n)
			return l.window(s.leave, l.documents[s.document+1])
		}
	case syntax.Preceding:
		return (&precedings{fast: e, layout: l, out: newScratch()}).of
	}
	return e.ancestorRelation(l, axis == syntax.AncestorOrSelf)
}

// subtreeRelation keeps attributes, which can only be their own targets, out of elements' lists.
func (e *fast) subtreeRelation(ctx, targets set) relation {
	inTree := func(p structure.PathID) bool { return e.path(p).Kind != structure.Attribute }
	l, self := e.newLayout(ctx, targets.only(inTree)), selfRelation(targets)
	return func(n structure.Node) list {
		if !inTree(n.Path) {
			return self(n)
		}
		s := l.spots.of(n)
		return l.window(s.enter, s.leave)
	}
}

// A lineage is the targets among the ancestors of a node, outermost first.
type lineage []int32

// moveTo makes it the lineage of s, and returns how much of it has stayed.
// That costs only what changes.
func (g *lineage) moveTo(l *layout, s *spot) (stayed int) {
	old, size := len(*g), int(s.ancestors)
	*g = slices.Grow(*g, max(size-old, 0))[:size]
	stayed = size
	for up := s.up; stayed > 0 && (stayed > old || (*g)[stayed-1] != up); up = l.ups[up] {
		stayed--
		(*g)[stayed] = up
	}
	return stayed
}

func (e *fast) ancestorRelation(l *layout, orSelf bool) relation {
	var line lineage
	out := newScratch()
	return func(n structure.Node) list {
		s := l.spots.of(n)
		stayed := line.moveTo(l, s)
		e.spend(len(line) - stayed)
		nodes := out.nodes[:stayed]
		for _, up := range line[stayed:] {
			nodes = append(nodes, l.nodes[up])
		}
		if orSelf && l.isTarget(n, s) {
			nodes = append(nodes, n)
		}
		return out.hold(nodes)
	}
}

// precedings makes the lists of the preceding axis, which are windows with a
// hole for each ancestor. It reuses what one list shares with the last.
type precedings struct {
	*fast
	layout     *layout
	out        *sequence
	holes      lineage
	start, end int32 // of the targets that out covers
}

func (p *precedings) of(n structure.Node) list {
	l := p.layout
	s := l.spots.of(n)
	start := l.documents[s.document]
	// Holes at either end only make the window shorter.
	for up, holes, end := s.up, s.ancestors, s.enter; ; up, holes, end = l.ups[up], holes-1, end-1 {
		if holes == 0 || up == start+holes-1 {
			return l.window(start+holes, end)
		}
		if p.spend(0); up != end-1 {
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
	nodes := p.out.nodes[:int(valid-start)-stayed]
	p.spend(int(s.enter-valid) + len(old))
	for _, hole := range p.holes[stayed:] {
		nodes, valid = append(nodes, l.nodes[valid:hole]...), hole+1
	}
	p.end = s.enter
	return p.out.hold(append(nodes, l.nodes[valid:s.enter]...))
}
