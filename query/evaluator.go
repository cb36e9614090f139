package query

import (
	"context"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// An Evaluator evaluates a query with one context node after another. It
// serves one goroutine.
type Evaluator struct {
	fast     fast
	simple   simple
	prepared map[structure.PathID]*preparation
	nodes    []Node
}

// A preparation is the query made ready for some instances of a path. Each is
// for more than the last, so that one call costs little and many share the work.
type preparation struct {
	lo, hi int32
	size   int
	value  scalar
	rel    relation
	// spelled lets long lists that overlap be returned without a copy for each.
	spelled digests[[]Node]
}

// At returns an evaluator for context nodes that lie in docs, which are also
// what collection() stands for.
func (p *Program) At(ctx context.Context, src Source, docs []int32) *Evaluator {
	v := p.newEnv(ctx, src, docs)
	return &Evaluator{fast: fast{env: v}, simple: simple{env: v}, prepared: make(map[structure.PathID]*preparation)}
}

// Eval evaluates the query with n as the context node. For a node-set it
// returns the zero Value and the nodes in document order, which last until
// the next call and must not be changed.
func (v *Evaluator) Eval(n Node) (_ Value, _ []Node, err error) {
	p := v.fast.program
	if err := p.checkRunnable(v.fast.ctx); err != nil {
		return Value{}, nil, err
	}
	defer catch(&err)
	f, isScalar := focus{n, 1, 1}, p.Type() != NodeSetType
	if p.simpleOnly || n.Namespace != 0 {
		if isScalar {
			return v.simple.value(p.tree, f), nil, nil
		}
		return Value{}, v.simple.nodes(p.tree, f), nil
	}
	if p.term.hoistable() {
		n = documentNode(v.fast.documentOf(n.Node)) // one preparation then serves every path
		f.node = n
	}
	ready := v.prepare(n.Node)
	if isScalar {
		return ready.value(f), nil, nil
	}
	l := ready.rel(n.Node)
	if l.len() > p.small {
		if all := ready.spelled.of(l, v.spellAll); all != nil {
			return Value{}, (*all)[l.lo:l.hi:l.hi], nil
		}
	}
	v.nodes = v.spell(v.nodes[:0], l)
	return Value{}, v.nodes, nil
}

func (v *Evaluator) spell(dst []Node, l list) []Node {
	v.fast.spend(l.len())
	dst = slices.Grow(dst, l.len())
	for i := range l.len() {
		dst = append(dst, Node{Node: l.at(i)})
	}
	return dst
}

func (v *Evaluator) spellAll(seq *sequence) *[]Node {
	nodes := v.spell(nil, list{seq, 0, seq.len()})
	return &nodes
}

// DocumentOf returns the index in docs of the document that n lies in.
func (v *Evaluator) DocumentOf(n Node) int { return v.fast.place(v.fast.documentOf(n.Node)) }

func (v *Evaluator) prepare(n structure.Node) *preparation {
	e, size := &v.fast, 1
	if last := v.prepared[n.Path]; last != nil {
		if last.lo <= n.Ordinal && n.Ordinal < last.hi {
			return last
		}
		size = min(last.size*4, int(e.path(n.Path).Count))
	}
	// Windows are aligned, so that they come to cover the path in any order of calls.
	lo := int(n.Ordinal) / size * size
	ready := &preparation{lo: int32(lo), hi: int32(min(lo+size, int(e.path(n.Path).Count))), size: size}
	ctx := set{{path: n.Path, lo: ready.lo, hi: ready.hi}}
	if size > 1 {
		ctx = e.within(ctx, e.selection())
	}
	if t := e.program.term; t.kind == NodeSetType {
		ready.rel, _ = e.relate(t, ctx)
		ready.spelled = make(digests[[]Node])
	} else {
		ready.value = e.scalar(t, ctx)
	}
	v.prepared[n.Path] = ready
	return ready
}
