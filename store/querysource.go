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

// As the choice of a query source, these stand for all choices together, and for the whole store.
const (
	everyChoice   = -1
	everyDocument = -2
)

// A querySource is the chosen documents of one volume, or of all, as a query reads
// them. Only the holder of its evaluation's lock may use the source.
type querySource struct {
	*evaluation
	choice  int
	volume  int // unless source is a union
	source  query.Source
	summary *structure.Summary
	docs    []int32 // ordinals in the order of their names
	name    func(doc int) string

	sources  []*volume.Source // beneath source
	result   *query.Result    // of the query, if it ran here
	detached bool
	decoded  int64 // by the source, when the last prefetch began
	idle     *printer
	fields   map[string]*field
	sessions map[string]*session // of fields in XQuery
}

func (e *evaluation) newQuerySource(ctx context.Context, choice int) (_ *querySource, err error) {
	choices := e.choices
	if choice >= 0 {
		choices = choices[choice : choice+1]
	} else if choice == everyDocument && len(e.options.patterns) > 0 {
		if choices, err = e.snap.choose(nil); err != nil {
			return nil, err
		}
	}
	if len(choices) != 1 {
		return e.newUnion(ctx, choice, choices)
	}
	c, err := e.snap.named(choices[0])
	if err != nil {
		return nil, err
	}
	return e.newVolumeSource(ctx, choice, &c)
}

func (e *evaluation) newVolumeSource(ctx context.Context, index int, c *choice) (*querySource, error) {
	source, err := e.snap.volumes[c.volume].NewSource(ctx, e.meter)
	if err != nil {
		return nil, err
	}
	return &querySource{
		evaluation: e, choice: index, volume: c.volume, source: source, summary: source.Summary(),
		docs: c.docs, name: c.name, sources: []*volume.Source{source},
	}, nil
}

func (e *evaluation) newUnion(ctx context.Context, choice int, choices []choice) (*querySource, error) {
	merged, err := e.snap.merged()
	if err != nil {
		return nil, err
	}
	f := &querySource{evaluation: e, choice: choice, summary: merged.Summary}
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
	for _, c := range choices {
		if c, err = e.snap.named(c); err != nil {
			return nil, err
		}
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

// use runs work under the lock, and frees the query source of a context that has had its day.
func (f *querySource) use(work func() error) (err error) {
	f.mu.Lock()
	defer f.unlock(&err)
	defer fault.Catch(&err)
	f.detachIfEnded()
	return work()
}

func (f *querySource) detachIfEnded() {
	if f.ended && !f.detached {
		f.detach()
	}
}

func (f *querySource) detach() {
	for _, source := range f.sources {
		source.Detach()
	}
	f.detached, f.fields = true, nil
}

// widen returns a query source that has the documents of f, and at least those of everyChoice or everyDocument.
func (f *querySource) widen(choice int) (wide *querySource, err error) {
	switch {
	case f.choice == choice || f.choice == everyDocument || choice == everyChoice && len(f.choices) == 1:
		return f, nil
	case choice == everyDocument:
		return f.newQuerySource(f.ctx, choice)
	case f.whole == nil:
		if f.whole, err = f.newQuerySource(f.ctx, choice); err != nil {
			return nil, err
		}
	}
	f.whole.detachIfEnded()
	return f.whole, nil
}

// nodeIn returns the name that n has in a wider query source.
func (f *querySource) nodeIn(wide *querySource, n query.Node) query.Node {
	union, ok := wide.source.(*volume.Union)
	if _, already := f.source.(*volume.Union); already || !ok {
		return n
	}
	lifted := query.Node{Node: union.Lift(f.volume, n.Node), Namespace: n.Namespace}
	if n.Namespace > 0 {
		lifted.Namespace = int32(union.Lift(f.volume, structure.Node{Path: structure.PathID(n.Namespace)}).Path)
	}
	return lifted
}

// lift returns the query source of all chosen documents, and the name that n has there.
func (f *querySource) lift(n query.Node) (*querySource, query.Node, error) {
	whole, err := f.widen(everyChoice)
	if err != nil {
		return nil, n, err
	}
	return whole, f.nodeIn(whole, n), nil
}

// A printer writes one node at a time to a caller's writer.
type printer struct {
	*markup.Writer
	querySource *querySource
	out         fault.Writer
}

// print is use for work that writes to w through a printer.
func (f *querySource) print(w io.Writer, work func(*printer)) error {
	return f.use(func() error {
		p := f.idle
		if p == nil {
			p = &printer{Writer: markup.NewWriter(f.source), querySource: f}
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
	p.querySource.mu.Unlock()
	defer func() {
		p.querySource.mu.Lock()
		p.querySource.detachIfEnded()
	}()
	return p.out.Write(b)
}
