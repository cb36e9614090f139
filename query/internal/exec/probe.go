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
}

// A preparation is the expression made ready for some instances of a path. Each is
// for more than the last, so that one call costs little and many share the work.
type preparation struct {
	lo, hi int32
	size   int
	value  Scalar
	rel    nodeset.Relation
	lists  func(xdm.Focus) []xdm.Node // in place of rel, for an irregular node-set
	// spelled lets long lists that overlap be returned without a copy for each.
	spelled nodeset.Digests[[]xdm.Node]
}

// NewProbe returns a probe for t, whose variables must keep their values.
func (e *Engine) NewProbe(t *ir.Expr) *Probe {
	return &Probe{e: e, t: t, prepared: make(map[structure.PathID]*preparation)}
}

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
	e, size := p.e, 1
	if p.t.Hoistable() {
		n = xdm.DocumentAt(e.DocumentOf(n)).Node // one preparation then serves every path
	}
	if last := p.prepared[n.Path]; last != nil {
		if last.lo <= n.Ordinal && n.Ordinal < last.hi {
			return last, n
		}
		size = min(last.size*4, int(e.Path(n.Path).Count))
	}
	// Windows are aligned, so that they come to cover the path in any order of calls.
	lo := int(n.Ordinal) / size * size
	ready := &preparation{lo: int32(lo), hi: int32(min(lo+size, int(e.Path(n.Path).Count))), size: size}
	ctx := nodeset.Set{{Path: n.Path, Lo: ready.lo, Hi: ready.hi}}
	if size > 1 {
		ctx = e.Within(ctx, e.Selection())
	}
	switch {
	case p.t.Irregular():
		ready.lists = e.NodeLists(p.t, ctx)
	case p.t.Type == xdm.NodeSetType:
		ready.rel, _ = e.Relate(p.t, ctx)
		ready.spelled = make(nodeset.Digests[[]xdm.Node])
	default:
		ready.value = e.Scalar(p.t, ctx)
	}
	p.prepared[n.Path] = ready
	return ready, n
}
