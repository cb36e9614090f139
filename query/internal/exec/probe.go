package exec

import (
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A Probe evaluates an expression on context nodes that come one at a time.
type Probe struct {
	e        *Engine
	t        *ir.Expr
	prepared map[structure.PathID]*preparation
	nodes    []xdm.Node

	local    bool           // so windows of one path share nothing that is worth keeping
	expected nodeset.Finder // the nodes that are likely to be asked about
	whole    *preparation   // for all of those
	windows  int            // that have been prepared
}

// A preparation is the expression made ready for some instances of a path. Each is
// for more than the last, so that one call costs little and many share the work.
type preparation struct {
	run   nodeset.Run
	rank  int // in run, of the last node asked about
	size  int
	value Scalar
	rel   nodeset.Relation
	lists func(xdm.Focus) []xdm.Node // in place of rel, for an irregular node-set
	// spelled lets long lists that overlap be returned without a copy for each.
	spelled nodeset.Digests[[]xdm.Node]
}

// NewProbe returns a probe for t, whose variables must keep their values.
func (e *Engine) NewProbe(t *ir.Expr) *Probe {
	return &Probe{e: e, t: t, local: t.Hoistable() || t.Local(true), prepared: make(map[structure.PathID]*preparation)}
}

// Expect says that many nodes of s will be asked about. What is not local to each
// is then prepared once for all of them.
func (p *Probe) Expect(s nodeset.Set) { p.expected, p.whole = nodeset.Finder{Set: s}, nil }

// Value evaluates a scalar.
func (p *Probe) Value(n structure.Node) xdm.Value {
	ready, n := p.prepare(n)
	return ready.value(xdm.FocusOn(n))
}

// List evaluates a node-set that is not irregular. The list lasts until the next call.
func (p *Probe) List(n structure.Node) nodeset.List {
	ready, n := p.prepare(n)
	return ready.rel(n)
}

// Nodes evaluates any node-set. The nodes last until the next call, and must not be changed.
func (p *Probe) Nodes(n structure.Node) []xdm.Node {
	ready, n := p.prepare(n)
	if ready.lists != nil {
		return ready.lists(xdm.FocusOn(n))
	}
	l := ready.rel(n)
	if l.Len() > p.e.Small {
		if all := ready.spelled.Of(l, p.spellAll); all != nil {
			return (*all)[l.Lo:l.Hi:l.Hi]
		}
	}
	p.nodes = p.e.spell(p.nodes[:0], l)
	return p.nodes
}

func (e *Engine) spell(dst []xdm.Node, l nodeset.List) []xdm.Node {
	e.Spend(l.Len())
	dst = slices.Grow(dst, l.Len())
	for i := range l.Len() {
		dst = append(dst, xdm.Node{Node: l.At(i)})
	}
	return dst
}

func (p *Probe) spellAll(seq *nodeset.Sequence) *[]xdm.Node {
	nodes := p.e.spell(nil, nodeset.List{Seq: seq, Hi: seq.Len()})
	return &nodes
}

// prepare also returns the node to ask the preparation about.
func (p *Probe) prepare(n structure.Node) (*preparation, structure.Node) {
	if p.t.Hoistable() {
		n = xdm.DocumentAt(p.e.DocumentOf(n)).Node // one preparation then serves every path
	}
	last := p.prepared[n.Path]
	if last != nil && last.has(n) {
		return last, n
	}
	if !p.local && p.windows > 0 {
		if p.windows >= p.e.Small && (p.whole == nil || !p.expected.Has(n)) {
			p.expectKindOf(n)
		}
		if p.expected.Has(n) {
			if p.whole == nil {
				p.whole = p.prepareFor(p.expected.Set)
				clear(p.prepared)
			}
			return p.whole, n
		}
	}
	size := 1
	if last != nil {
		size = min(last.size*4, int(p.e.Path(n.Path).Count))
	}
	ready := p.prepareFor(p.window(n, size))
	ready.size, p.prepared[n.Path] = size, ready
	p.windows++
	return ready, n
}

// expectKindOf adds all nodes of n's kind to those expected, once windows have cost too much.
func (p *Probe) expectKindOf(n structure.Node) {
	e, kind := p.e, p.e.Path(n.Path).Kind
	alike := e.Below(e.Selection(), func(other structure.PathID) bool { return e.Path(other).Kind == kind })
	p.Expect(nodeset.Union(p.expected.Set, e.Selection(), alike))
}

// window returns n and its neighbours on its path: those expected if n is, else any.
// Windows are aligned, so that they come to cover the path in any order of calls.
func (p *Probe) window(n structure.Node, size int) nodeset.Set {
	if p.local {
		size = min(size, p.e.batchLimit())
	}
	if index, rank, ok := p.expected.Find(n); ok {
		r, lo := &p.expected.Set[index], rank/size*size
		return nodeset.Set{r.Slice(lo, min(lo+size, r.Len()))}
	}
	whole, lo := p.e.Whole(n.Path), int(n.Ordinal)/size*size
	ctx := nodeset.Set{whole.Slice(lo, min(lo+size, whole.Len()))}
	if size > 1 {
		ctx = p.e.Within(ctx, p.e.Selection())
	}
	return ctx
}

func (p *Probe) prepareFor(ctx nodeset.Set) *preparation {
	ready := &preparation{run: ctx[0]}
	switch e := p.e; {
	case p.t.Irregular():
		ready.lists = e.NodeLists(p.t, ctx)
	case p.t.Type == xdm.NodeSetType:
		ready.rel, _ = e.Relate(p.t, ctx)
		ready.spelled = make(nodeset.Digests[[]xdm.Node])
	default:
		ready.value = e.Scalar(p.t, ctx)
	}
	return ready
}

func (r *preparation) has(n structure.Node) bool {
	r.rank = r.run.Rank(n.Ordinal, r.rank)
	return r.rank < r.run.Len() && r.run.At(r.rank) == n.Ordinal
}
