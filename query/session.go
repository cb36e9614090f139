package query

import (
	"context"
	"slices"
	"sort"
	"time"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqexec"
	"github.com/xcask/xcask/query/internal/xqref"
	"github.com/xcask/xcask/query/internal/xqtree"
)

// A Collection is the documents that an XQuery can reach.
type Collection struct {
	Source Source
	// Docs are ordinals of documents, in the order of their names.
	Docs []int32
	// Name takes an index in Docs.
	Name func(doc int) string
	// Selected has the ascending indexes of those that collection() stands for. Nil is all.
	Selected []int
	// Now is what current-dateTime() returns.
	Now time.Time
}

// A Session evaluates an XQuery with one context item after another, and keeps what
// they have in common. It serves one goroutine, as do the items that it yields.
type Session struct {
	program *Program
	library library
	engine  *exec.Engine
	machine *xqref.Machine
	results xqexec.Stream
	yield   func(Item) bool
	count   func() int
}

// Start begins a session of a program in XQuery.
func (p *Program) Start(c Collection) *Session {
	in := p.newInput(context.Background(), c.Source, c.Docs)
	in.Mixed = (in.Mixed || p.usesDoc) && len(c.Docs) > 1
	s := &Session{program: p, library: library{of: c, tree: xqtree.NewStored(in, c.Name)}, engine: exec.New(in)}
	s.machine = &xqref.Machine{Watchdog: &in.Watchdog, Module: p.module}
	s.machine.Library = fn.Context{Meter: &in.Watchdog, Now: c.Now, Documents: &s.library}
	return s
}

// Item returns a node of the collection as an item.
func (s *Session) Item(n Node) Item { return Item{s.library.item(n.Node)} }

// DocumentOf returns the index in Docs of the document that n lies in.
func (s *Session) DocumentOf(n Node) int { return s.engine.Place(s.engine.DocumentOf(n.Node)) }

// Run evaluates the query, and gives yield its results as they come until that returns
// false. The context item may be the zero Item if the query does not use it. An error
// in the query is a [*syntax.Error].
func (s *Session) Run(ctx context.Context, item Item, yield func(Item) bool) error {
	return s.evaluate(ctx, item, func() {
		if s.results == nil {
			s.results = s.compiler().Stream(s.program.module.Body, func(it xdm.Item) bool { return s.yield(Item{it}) })
		}
		s.yield = yield
		s.results()
	})
}

// Count returns the number of results that Run would yield.
func (s *Session) Count(ctx context.Context, item Item) (n int, err error) {
	err = s.evaluate(ctx, item, func() {
		if s.count == nil {
			s.count = s.compiler().Count(s.program.module.Body)
		}
		n = s.count()
	})
	return n, err
}

func (s *Session) compiler() *xqexec.Compiler {
	if s.program.simpleOnly {
		return xqexec.Reference(s.machine)
	}
	return xqexec.New(s.machine, s.engine, s.library.tree)
}

func (s *Session) evaluate(ctx context.Context, item Item, work func()) (err error) {
	if err := s.program.checkRunnable(ctx, XQuery); err != nil {
		return err
	}
	m := s.machine
	m.Watchdog.Context = ctx
	defer func() { m.Watchdog.Context = context.Background() }() // results can be read later
	defer xdm.Catch(&err)
	if m.Context.Set(xdm.One(item.it)); item.it.IsNode() {
		m.Trees = max(m.Trees, item.it.Node().Tree.Order)
	}
	if fault := m.Try(work); fault != nil {
		return s.program.located(fault)
	}
	return nil
}

// A library gives doc() and collection() their documents.
type library struct {
	of       Collection
	tree     *xdm.Tree
	selected xdm.Sequence
}

func (l *library) item(n structure.Node) xdm.Item {
	return xdm.NewNode(xdm.NodeRef{Tree: l.tree, ID: xqtree.IDOf(n)})
}

func (l *library) node(doc int) xdm.NodeID { return xqtree.IDOf(xdm.DocumentAt(l.of.Docs[doc]).Node) }

func (l *library) Document(name string) (xdm.NodeRef, bool) {
	doc := sort.Search(len(l.of.Docs), func(doc int) bool { return l.of.Name(doc) >= name })
	if doc == len(l.of.Docs) || l.of.Name(doc) != name {
		return xdm.NodeRef{}, false
	}
	return xdm.NodeRef{Tree: l.tree, ID: l.node(doc)}, true
}

func (l *library) Collection() xdm.Sequence {
	if l.selected.IsEmpty() {
		var ids []xdm.NodeID
		for doc := range l.of.Docs {
			if _, found := slices.BinarySearch(l.of.Selected, doc); found || l.of.Selected == nil {
				ids = append(ids, l.node(doc))
			}
		}
		l.selected = xdm.FromNodes(l.tree, ids)
	}
	return l.selected
}
