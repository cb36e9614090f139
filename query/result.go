package query

import (
	"context"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/xdm"
)

// A Result is the outcome of a query. It reads from the source as its nodes
// are asked for, and so belongs to the same goroutine.
type Result struct {
	engine  *exec.Engine
	scalars []Value
	set     nodeset.Set
	listed  []Node // in place of set, when nodes may repeat or be namespaces
	limit   int64
}

// Run evaluates the query on all of docs, which are ordinals of documents in
// the order their results are to come in. If limit is positive, the result
// has at most that many nodes.
func (p *Program) Run(ctx context.Context, src Source, docs []int32, limit int) (*Result, error) {
	if err := p.checkRunnable(ctx, XPath1); err != nil {
		return nil, err
	}
	r := &Result{engine: exec.New(p.newInput(ctx, src, docs)), limit: math.MaxInt64}
	if limit > 0 {
		r.limit = int64(limit)
	}
	contexts := docs
	if p.runsOnce() {
		contexts = []int32{0}
	}
	var err error
	if len(contexts) > 0 && !p.simpleOnly {
		err = r.runEngine(p, contexts)
	}
	if p.simpleOnly || p.overruled(ctx, err) {
		r.scalars, r.listed = nil, nil
		err = r.runReference(p, contexts)
	}
	if err != nil {
		return nil, err
	}
	r.engine.Context = context.Background() // a cursor cannot fail; its user watches the context
	return r, nil
}

func (r *Result) runReference(p *Program, contexts []int32) (err error) {
	defer xdm.Catch(&err)
	e, x := r.engine.Reference, p.literal()
	for _, doc := range contexts {
		if f := xdm.FocusOn(xdm.DocumentAt(doc).Node); x.Type != NodeSetType {
			r.scalars = append(r.scalars, e.Value(x, f))
		} else if int64(len(r.listed)) < r.limit {
			r.listed = append(r.listed, e.Nodes(x, f)...)
		}
	}
	return nil
}

func (r *Result) runEngine(p *Program, contexts []int32) (err error) {
	defer xdm.Catch(&err)
	e, t := r.engine, p.plan
	ctx := nodeset.Anywhere()
	if !p.runsOnce() {
		ctx = e.Selection()
	}
	switch {
	case t.Type != NodeSetType:
		value := e.Scalar(t, ctx)
		r.scalars = make([]Value, len(contexts))
		for i, doc := range contexts {
			r.scalars[i] = value(xdm.FocusOn(xdm.DocumentAt(doc).Node))
		}
	case t.Irregular() || !ctx.IsSingle() && !t.WithinDocument(true):
		nodes := e.NodeLists(t, ctx)
		for _, doc := range contexts {
			if int64(len(r.listed)) < r.limit {
				r.listed = append(r.listed, nodes(xdm.FocusOn(xdm.DocumentAt(doc).Node))...)
			}
		}
	case r.limit < math.MaxInt32 && slices.IsSorted(e.Docs):
		r.set = nodeset.Heads(e.Leading(t, ctx, int(r.limit)), int(r.limit))
	default:
		r.set = e.Nodes(t, ctx)
	}
	return nil
}

// Scalar returns the value for docs[i], or with i = 0 that of a query that runs once.
func (r *Result) Scalar(i int) Value { return r.scalars[i] }

// Count returns the number of nodes, without ordering them.
func (r *Result) Count() int64 { return min(int64(r.set.Len()+len(r.listed)), r.limit) }

// Reorder lists the same documents in another order, for the cursors made from now on. It is for
// the nodes of a query without a limit and without collection(), which do not depend on that order.
func (r *Result) Reorder(docs []int32) {
	e := r.engine
	e.Reorder(docs)
	slices.SortStableFunc(r.listed, func(a, b Node) int { return e.Place(e.DocumentOf(a.Node)) - e.Place(e.DocumentOf(b.Node)) })
}

// Nodes returns a cursor at the first node.
func (r *Result) Nodes() *Cursor {
	c := &Cursor{engine: r.engine, listed: r.listed, left: r.Count()}
	if len(r.set) > 0 {
		c.stream = r.engine.NewStream(r.set)
	}
	return c
}

// A Cursor goes through the nodes of a result: documents in the order given,
// and within each in document order.
type Cursor struct {
	engine *exec.Engine
	stream *nav.Stream
	listed []Node
	left   int64 // nodes after part

	part       nodeset.Run
	next, size int
	doc        int
}

// Next returns the next node, and the index in docs of the document it lies in.
func (c *Cursor) Next() (n Node, doc int, ok bool) {
	if c.next == c.size {
		return c.advance()
	}
	c.next++
	return Node{Node: c.part.Node(c.next - 1)}, c.doc, true
}

// Ready returns how many of the next nodes are known to lie in the document of the last.
func (c *Cursor) Ready() int { return c.size - c.next }

func (c *Cursor) advance() (n Node, doc int, ok bool) {
	if c.left == 0 {
		return Node{}, 0, false
	}
	if c.stream == nil {
		n, c.listed, c.left = c.listed[0], c.listed[1:], c.left-1
		return n, c.engine.Place(c.engine.DocumentOf(n.Node)), true
	}
	part, ordinal, _ := c.stream.Next()
	c.part, c.doc = part, c.engine.Place(ordinal)
	c.next, c.size = 1, int(min(int64(part.Len()), c.left))
	c.left -= int64(c.size)
	return Node{Node: structure.Node{Path: part.Path, Ordinal: part.Lo}}, c.doc, true
}
