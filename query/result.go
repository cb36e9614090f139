package query

import (
	"context"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A Result is the outcome of a query. It reads from the source as its nodes
// are asked for, and so belongs to the same goroutine.
type Result struct {
	fast    *fast
	scalars []Value
	set     set
	listed  []Node // in place of set, when nodes may repeat or be namespaces
	limit   int64
}

// Run evaluates the query on all of docs, which are ordinals of documents in
// the order their results are to come in. If limit is positive, the result
// has at most that many nodes.
func (p *Program) Run(ctx context.Context, src Source, docs []int32, limit int) (_ *Result, err error) {
	if err := p.checkRunnable(ctx); err != nil {
		return nil, err
	}
	defer catch(&err)
	r := &Result{fast: &fast{env: p.newEnv(ctx, src, docs)}, limit: math.MaxInt64}
	if limit > 0 {
		r.limit = int64(limit)
	}
	contexts := docs
	if p.runsOnce() {
		contexts = []int32{0}
	}
	switch {
	case len(contexts) == 0:
	case p.simpleOnly:
		r.runSimple(contexts)
	default:
		r.runFast(contexts)
	}
	r.fast.ctx = context.Background() // a cursor cannot fail; its user watches the context
	return r, nil
}

func (r *Result) runSimple(contexts []int32) {
	e := &simple{env: r.fast.env}
	for _, doc := range contexts {
		if x, f := e.program.tree, focusOn(documentNode(doc).Node); x.Type() != NodeSetType {
			r.scalars = append(r.scalars, e.value(x, f))
		} else if int64(len(r.listed)) < r.limit {
			r.listed = append(r.listed, e.nodes(x, f)...)
		}
	}
}

func (r *Result) runFast(contexts []int32) {
	e, t := r.fast, r.fast.program.term
	ctx := anywhere()
	if !e.program.runsOnce() {
		ctx = e.selection()
	}
	switch {
	case t.kind != NodeSetType:
		value := e.scalar(t, ctx)
		r.scalars = make([]Value, len(contexts))
		for i, doc := range contexts {
			r.scalars[i] = value(focusOn(documentNode(doc).Node))
		}
	case !ctx.isSingle() && !t.withinDocument(true):
		rel, _ := e.relate(t, ctx)
		for _, doc := range contexts {
			l := rel(documentNode(doc).Node)
			e.spend(l.len())
			for i := 0; i < l.len() && int64(len(r.listed)) < r.limit; i++ {
				r.listed = append(r.listed, Node{Node: l.at(i)})
			}
		}
	case r.limit < math.MaxInt32 && slices.IsSorted(e.docs):
		r.set = heads(e.leading(t, ctx, int(r.limit)), int(r.limit))
	default:
		r.set = e.nodes(t, ctx)
	}
}

// Scalar returns the value for docs[i], or with i = 0 that of a query that runs once.
func (r *Result) Scalar(i int) Value { return r.scalars[i] }

// Count returns the number of nodes, without ordering them.
func (r *Result) Count() int64 { return min(int64(r.set.len()+len(r.listed)), r.limit) }

// Nodes returns a cursor at the first node.
func (r *Result) Nodes() *Cursor {
	c := &Cursor{fast: r.fast, listed: r.listed, left: r.Count()}
	if len(r.set) > 0 {
		c.stream = r.fast.newStream(r.set)
	}
	return c
}

// A Cursor goes through the nodes of a result: documents in the order given,
// and within each in document order.
type Cursor struct {
	fast   *fast
	stream *stream
	listed []Node
	left   int64 // nodes after part

	part       run
	next, size int
	doc        int
}

// Next returns the next node, and the index in docs of the document it lies in.
func (c *Cursor) Next() (n Node, doc int, ok bool) {
	if c.next == c.size {
		return c.advance()
	}
	c.next++
	return Node{Node: c.part.node(c.next - 1)}, c.doc, true
}

func (c *Cursor) advance() (n Node, doc int, ok bool) {
	if c.left == 0 {
		return Node{}, 0, false
	}
	if c.stream == nil {
		n, c.listed, c.left = c.listed[0], c.listed[1:], c.left-1
		return n, c.fast.place(c.fast.documentOf(n.Node)), true
	}
	part, ordinal, _ := c.stream.next()
	c.part, c.doc = part, c.fast.place(ordinal)
	c.next, c.size = 1, int(min(int64(part.len()), c.left))
	c.left -= int64(c.size)
	return Node{Node: structure.Node{Path: part.path, Ordinal: part.lo}}, c.doc, true
}
