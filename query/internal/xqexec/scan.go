package xqexec

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqref"
)

// A scan evaluates a path on stored nodes. For many context nodes, or for its first, it
// works on sets. For one after another it follows a route where the summary gives one,
// and otherwise has the path prepared for the nodes still to come.
type scan struct {
	*Compiler
	x     *ir.Expr
	plan  *ir.Expr
	input xqref.Thunk

	routes  map[structure.PathID]*route
	last    *route
	direct  nodeset.Sequence
	lifter  *lifter
	started bool
	body    xqref.Thunk
}

func (c *Compiler) newScan(x *ir.Expr) *scan {
	return &scan{Compiler: c, x: x, plan: x.Detail.(*ir.Scan).Plan, input: c.Compile(x.Args[0])}
}

// evaluate returns the nodes as a list, which lasts until the next call, or else as a sequence.
func (s *scan) evaluate(input xdm.Sequence) (nodeset.List, xdm.Sequence) {
	if input.Len() != 1 {
		return nodeset.List{}, s.fromAll(input)
	}
	n, stored := s.storedNode(input.First())
	if !stored {
		return nodeset.List{}, s.oneByOne(input)
	}
	if l, ok := s.follow(n); ok {
		return l, xdm.Sequence{}
	}
	if !s.started {
		s.started = true
		return nodeset.List{}, s.fromSet(s.engine.Nodes(s.plan, nodeset.Set{{Path: n.Path, Lo: n.Ordinal, Hi: n.Ordinal + 1}}))
	}
	return s.lifted(n), xdm.Sequence{}
}

func (s *scan) lifted(n structure.Node) nodeset.List {
	if s.lifter == nil {
		s.lifter = s.newLifter(s.x.Detail.(*ir.Scan))
	}
	return s.lifter.list(n)
}

func (s *scan) value() xdm.Sequence {
	l, all := s.evaluate(s.input())
	if l.Len() > 0 {
		return s.fromList(l)
	}
	return all
}

func (s *scan) count() int {
	l, all := s.evaluate(s.input())
	return l.Len() + all.Len()
}

func (s *scan) stream(sink Sink) Stream {
	return func() bool {
		input := s.input()
		if !s.started && s.last == nil {
			if more, done := s.inSlices(input, sink); done {
				s.started = true
				return more
			}
		}
		l, all := s.evaluate(input)
		for i := range l.Len() {
			if s.Spend(0); !sink(s.item(l.At(i))) {
				return false
			}
		}
		return s.each(all, sink)
	}
}

func (s *scan) fromAll(input xdm.Sequence) xdm.Sequence {
	if s.isMany(input.Len()) {
		if set, ok := s.toSet(input); ok {
			return s.fromSet(s.engine.Nodes(s.plan, set))
		}
		return s.oneByOne(input)
	}
	var found []structure.Node
	for i := range input.Len() {
		n, stored := s.storedNode(input.At(i))
		if !stored {
			return s.oneByOne(input)
		}
		l, ok := s.follow(n)
		if !ok {
			l = s.lifted(n)
		}
		s.Spend(l.Len())
		found = l.AppendTo(found)
	}
	if len(found) == 0 {
		return xdm.Sequence{}
	}
	return s.inOrder(s.fromList(nodeset.List{Seq: &nodeset.Sequence{Nodes: found}, Hi: len(found)}))
}

// oneByOne is for an input with constructed nodes, which get the body as it is written.
func (s *scan) oneByOne(input xdm.Sequence) xdm.Sequence {
	if s.body == nil {
		item, definition := s.Cell(s.x.Loop().Item), s.Plain().Compile(s.x.Args[1])
		s.body = func() xdm.Sequence {
			if n, stored := s.storedNode(item.Value.First()); stored {
				return s.fromList(s.lifted(n))
			}
			return definition()
		}
	}
	focus := s.Focus(s.x.Loop())
	return s.Map(s.x, input, &focus, s.body)
}

// A route is where steps that only go down, and have no predicate, lead from one path.
// Which nodes they select is then a matter of paths alone.
type route struct {
	from    structure.PathID
	usable  bool
	targets []target
}

type target struct {
	path structure.PathID
	hops []hop
}

// A hop is a step down on which the ordinals change.
type hop struct {
	child          structure.PathID
	parents, count int32
}

// maxTargets bounds the paths that are tried for each context node.
const maxTargets = 8

// follow reports false if there is no route, or the nodes lie on several paths and need ordering.
func (s *scan) follow(n structure.Node) (_ nodeset.List, ok bool) {
	if s.last == nil || s.last.from != n.Path {
		s.last = s.route(n.Path)
	}
	found := 0
	for i := range s.last.targets {
		t, lo, hi := &s.last.targets[i], n.Ordinal, n.Ordinal+1
		for j := 0; j < len(t.hops) && lo < hi; j++ {
			lo, hi = s.firstChild(t.hops[j], lo), s.firstChild(t.hops[j], hi)
		}
		if lo == hi {
			continue
		} else if found > 0 {
			return nodeset.List{}, false
		}
		found, s.direct.Run = int(hi-lo), nodeset.Run{Path: t.path, Lo: lo, Hi: hi}
	}
	return nodeset.List{Seq: &s.direct, Hi: found}, s.last.usable
}

func (s *scan) firstChild(h hop, parent int32) int32 {
	switch parent {
	case 0:
		return 0
	case h.parents:
		return h.count
	}
	return s.engine.Src.FirstChild(h.child, parent)
}

func (s *scan) route(from structure.PathID) *route {
	if r := s.routes[from]; r != nil {
		return r
	}
	r, e := &route{from: from}, s.engine
	if s.routes == nil {
		s.routes = map[structure.PathID]*route{}
	}
	s.routes[from] = r
	paths, ok := s.targets(from)
	if r.usable = ok && len(paths) <= maxTargets; !r.usable {
		return r
	}
	for _, path := range paths {
		t := target{path: path}
		for p := path; p != from; p = e.Path(p).Parent {
			if !e.Summary.OnePerParent(p) {
				t.hops = append(t.hops, hop{p, e.Path(e.Path(p).Parent).Count, e.Path(p).Count})
			}
		}
		slices.Reverse(t.hops)
		r.targets = append(r.targets, t)
	}
	return r
}

func (s *scan) targets(from structure.PathID) (paths []structure.PathID, ok bool) {
	steps := s.plan.Steps
	if s.plan.Op != ir.OpPath || s.plan.Args[0].Op != ir.OpContext ||
		slices.ContainsFunc(steps, func(step ir.Step) bool { return !step.Axis.Downward() || step.Filter != nil || step.Stages != nil }) {
		return nil, false
	}
	return s.pathsOf(from, len(steps))
}

// pathsOf follows the first n steps over the summary, unless they differ between documents.
func (s *scan) pathsOf(from structure.PathID, n int) (paths []structure.PathID, ok bool) {
	steps, e := s.plan.Steps, s.engine
	paths = []structure.PathID{from}
	for i, step := range steps[:n] {
		paths = e.Paths.PathsOn(step.Axis, paths, func(p structure.PathID) bool { return e.Paths.Admits(steps[i:], p) })
		dependsOnDocument := func(p structure.PathID) bool {
			return e.Paths.Bound(nodeset.Set{e.Whole(p)}, step.Test.Automatic).Len() < int(e.Path(p).Count)
		}
		if step.Test.Automatic != "" && (len(paths) > maxTargets || slices.ContainsFunc(paths, dependsOnDocument)) {
			return nil, false
		}
	}
	return paths, true
}
