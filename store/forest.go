package store

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/markup"
	"github.com/xcask/xcask/store/internal/volume"
)

// everyChoice, as the choice of a forest, stands for all of them together.
const everyChoice = -1

// A forest is the chosen documents of one volume, or of all, as a query reads
// them. Only the holder of its evaluation's lock may use the source.
type forest struct {
	*evaluation
	choice  int
	source  query.Source
	summary *structure.Summary
	docs    []int32 // ordinals in the order of their names
	name    func(doc int) string

	sources  []*volume.Source // beneath source
	detached bool
	idle     *printer
	fields   map[string]*field
}

func (e *evaluation) newForest(ctx context.Context, choice int) (*forest, error) {
	if choice == everyChoice {
		return e.newUnion(ctx)
	}
	c := &e.choices[choice]
	source, err := e.snap.volumes[c.volume].NewSource(ctx, e.meter)
	if err != nil {
		return nil, err
	}
	return &forest{
		evaluation: e, choice: choice, source: source, summary: source.Summary(),
		docs: c.docs, name: c.name, sources: []*volume.Source{source},
	}, nil
}

func (e *evaluation) newUnion(ctx context.Context) (*forest, error) {
	merged, err := e.snap.merged()
	if err != nil {
		return nil, err
	}
	f := &forest{evaluation: e, choice: everyChoice, summary: merged.Summary}
	if f.sources, err = e.snap.sources(ctx, e.meter); err != nil {
		return nil, err
	}
	union, err := volume.NewUnion(merged, f.sources)
	if err != nil {
		return nil, err
	}
	type named struct {
		name    string
		ordinal int32
	}
	var all []named
	for _, c := range e.choices {
		for i, ordinal := range c.docs {
			all = append(all, named{c.name(i), union.Lift(c.volume, structure.Node{Ordinal: ordinal}).Ordinal})
		}
	}
	slices.SortFunc(all, func(a, b named) int { return strings.Compare(a.name, b.name) })
	for _, d := range all {
		f.docs = append(f.docs, d.ordinal)
	}
	f.source, f.name = union, func(doc int) string { return all[doc].name }
	return f, nil
}

// use runs work under the lock, and frees the forest of a context that has had its day.
func (f *forest) use(work func() error) error {
	return f.locked(func() error {
		f.detachIfEnded()
		return work()
	})
}

func (f *forest) detachIfEnded() {
	if f.ended && !f.detached {
		for _, source := range f.sources {
			source.Detach()
		}
		f.detached, f.fields = true, nil
	}
}

// lift returns the forest of all chosen documents, and the name that n has there.
func (f *forest) lift(n query.Node) (whole *forest, _ query.Node, err error) {
	if f.choice == everyChoice || len(f.choices) == 1 {
		return f, n, nil
	}
	if f.whole == nil {
		if f.whole, err = f.newUnion(f.ctx); err != nil {
			return nil, n, err
		}
	}
	f.whole.detachIfEnded()
	union, v := f.whole.source.(*volume.Union), f.choices[f.choice].volume
	lifted := query.Node{Node: union.Lift(v, n.Node), Namespace: n.Namespace}
	if n.Namespace > 0 {
		lifted.Namespace = int32(union.Lift(v, structure.Node{Path: structure.PathID(n.Namespace)}).Path)
	}
	return f.whole, lifted, nil
}

// A printer writes one node at a time to a caller's writer.
type printer struct {
	*markup.Writer
	forest *forest
	out    fault.Writer
}

// print is use for work that writes to w through a printer.
func (f *forest) print(w io.Writer, work func(*printer)) error {
	return f.use(func() error {
		p := f.idle
		if p == nil {
			p = &printer{Writer: markup.NewWriter(f.source), forest: f}
		}
		f.idle, p.out.To = nil, w
		work(p)
		f.idle, p.out.To = p, nil
		return nil
	})
}

// Write lets go of the lock meanwhile: the writer may be a pipe whose reader
// waits for the query's loop to go on, or for another of its items.
func (p *printer) Write(b []byte) (int, error) {
	p.forest.mu.Unlock()
	defer func() {
		p.forest.mu.Lock()
		p.forest.detachIfEnded()
	}()
	return p.out.Write(b)
}
