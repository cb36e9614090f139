package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
)

// The languages of a query, for [Language] and [WorkloadQuery].
const (
	// Auto keeps the meaning in XPath 1.0 of what that takes, and reads the rest as XQuery.
	Auto   = "auto"
	XPath1 = "xpath1"
	XQuery = "xquery"
)

// Language says how the query and its fields are read: [Auto], which is the default,
// [XPath1] or [XQuery].
func Language(name string) QueryOption { return func(o *queryOptions) { o.language = name } }

// compile reads a query or a field.
func (o *queryOptions) compile(text string) (*query.Program, error) {
	options, known := o.Options, false
	if options.Language, known = query.LanguageNamed(o.language); !known {
		return nil, invalidError(fmt.Sprintf("the language of a query is %s, %s or %s, not %q", Auto, XPath1, XQuery, o.language))
	}
	return query.Compile(text, options)
}

// reachOf returns the choice of the query source that has all that a program may read.
func reachOf(p *query.Program) int {
	if p.UsesDoc() {
		return everyDocument
	}
	return everyChoice
}

// A session runs an XQuery on a query source.
type session struct {
	*query.Session
	querySource *querySource
	// local says that every result belongs to the document of the context item.
	local    bool
	selected []int        // indexes in the query source's docs; nil for all
	slab     []query.Item // for results to point into
}

func (f *querySource) start(p *query.Program) *session {
	s := &session{querySource: f, local: !p.UsesDoc() && !p.UsesCollection()}
	if f.choice == everyDocument && len(f.options.patterns) > 0 {
		names := map[string]bool{}
		for _, c := range f.choices {
			for i := range c.docs {
				names[c.name(i)] = true
			}
		}
		s.selected = make([]int, 0, len(names))
		for doc := range f.docs {
			if names[f.name(doc)] {
				s.selected = append(s.selected, doc)
			}
		}
	}
	s.Session = p.Start(query.Collection{Source: f.source, Docs: f.docs, Name: f.name, Selected: s.selected, Now: f.options.now})
	return s
}

// document returns a document as a context item, and for noDocument none.
func (s *session) document(doc int32) query.Item {
	if doc == noDocument {
		return query.Item{}
	}
	return s.Item(query.Node{Node: structure.Node{Ordinal: s.querySource.docs[doc]}})
}

// result makes an Item. An atom or a constructed node counts as coming from doc.
func (s *session) result(it query.Item, doc int32) Item {
	if n, source, ok := it.Stored(); ok && source == s.querySource.source {
		if !s.local {
			doc = int32(s.DocumentOf(n))
		}
		return Item{querySource: s.querySource, node: n, doc: doc}
	}
	if len(s.slab) == cap(s.slab) {
		s.slab = make([]query.Item, 0, min(2*cap(s.slab)+1, batchSize))
	}
	s.slab = append(s.slab, it)
	return Item{querySource: s.querySource, computed: &s.slab[len(s.slab)-1], doc: doc}
}

// eachContext calls run for each selected document by name, or if the program uses no
// context item once with noDocument, until run says that it is done.
func (e *evaluation) eachContext(p *query.Program, run func(s *session, doc int32) (more bool, err error)) error {
	if p.UsesContext() && !p.UsesDoc() && !p.UsesCollection() && len(e.choices) > 1 {
		return e.eachInItsVolume(p, run)
	}
	f, err := e.newQuerySource(e.ctx, reachOf(p))
	if err != nil {
		return err
	}
	s := f.start(p)
	if !p.UsesContext() {
		_, err := run(s, noDocument)
		return err
	}
	for doc := range f.docs {
		if _, chosen := slices.BinarySearch(s.selected, doc); chosen || s.selected == nil {
			if more, err := run(s, int32(doc)); err != nil || !more {
				return err
			}
		}
	}
	return nil
}

// eachInItsVolume spares a query that stays within one document the union of the volumes.
func (e *evaluation) eachInItsVolume(p *query.Program, run func(s *session, doc int32) (more bool, err error)) error {
	type place struct{ choice, doc int }
	var places []place
	for i, c := range e.choices {
		for doc := range c.docs {
			places = append(places, place{i, doc})
		}
	}
	name := func(at place) string { return e.choices[at.choice].name(at.doc) }
	slices.SortFunc(places, func(a, b place) int { return strings.Compare(name(a), name(b)) })
	sessions := make([]*session, len(e.choices))
	for _, at := range places {
		if sessions[at.choice] == nil {
			f, err := e.newQuerySource(e.ctx, at.choice)
			if err != nil {
				return err
			}
			sessions[at.choice] = f.start(p)
		}
		if more, err := run(sessions[at.choice], int32(at.doc)); err != nil || !more {
			return err
		}
		if at.doc+1 == len(e.choices[at.choice].docs) {
			sessions[at.choice] = nil
		}
	}
	return nil
}

// emitXQuery yields the results of an XQuery. The evaluation pushes them, so it waits
// in the middle, without the lock, while the caller has a batch.
func (e *evaluation) emitXQuery(p *query.Program, yield func(Item, error) bool) {
	var batch []Item
	left, wanted := e.options.limit, true
	flush := func() {
		e.mu.Unlock()
		defer e.mu.Lock()
		fault.Foreign(func() {
			for i := 0; wanted && i < len(batch); i++ {
				wanted = yield(batch[i], nil)
			}
		})
		batch = batch[:0]
	}
	if left == 0 {
		return
	}
	err := e.locked(func() error {
		err := e.eachContext(p, func(s *session, doc int32) (bool, error) {
			err := s.Run(e.ctx, s.document(doc), func(it query.Item) bool {
				if batch, left = append(batch, s.result(it, doc)), left-1; len(batch) == batchSize {
					flush()
				}
				return wanted && left != 0
			})
			return wanted && left != 0, err
		})
		if err == nil {
			flush()
		}
		return err
	})
	if err != nil && wanted {
		yield(Item{}, err)
	}
}

func (e *evaluation) countXQuery(p *query.Program) (total int64, err error) {
	limit := int64(e.options.limit)
	if limit >= 0 {
		e.emitXQuery(p, func(_ Item, failed error) bool {
			total, err = total+1, failed
			return true
		})
	} else {
		err = e.locked(func() error {
			return e.eachContext(p, func(s *session, doc int32) (bool, error) {
				n, err := s.Count(e.ctx, s.document(doc))
				total += int64(n)
				return true, err
			})
		})
	}
	if err != nil {
		return 0, err
	}
	return total, nil
}

// evaluateXQuery is evaluate for a field in XQuery, and for any field of an atom or a
// constructed node, which XPath 1.0 has no way to start from.
func (it Item) evaluateXQuery(text string, yield func(Item) bool) error {
	s, err := it.querySource.fieldSession(text)
	if err != nil {
		return err
	}
	s.querySource.detachIfEnded()
	var item query.Item
	doc := it.doc
	if it.computed != nil {
		item = *it.computed
	} else if n, err := it.contextNode(); err != nil {
		return err
	} else {
		item = s.Item(it.querySource.nodeIn(s.querySource, n))
	}
	if doc != noDocument && s.querySource != it.querySource {
		doc = int32(s.DocumentOf(it.querySource.nodeIn(s.querySource, query.Node{Node: structure.Node{Ordinal: it.querySource.docs[doc]}})))
	}
	if it.computed == nil && it.node.Namespace != 0 {
		return invalidError("a field in XQuery cannot start from a namespace node")
	}
	return s.Run(it.querySource.ctx, item, func(result query.Item) bool { return yield(s.result(result, doc)) })
}

func (f *querySource) fieldSession(text string) (*session, error) {
	if s := f.sessions[text]; s != nil {
		return s, nil
	}
	options := *f.options
	options.language = XQuery
	p, err := options.compile(text)
	if err != nil {
		return nil, err
	}
	target := f
	if p.UsesDoc() || p.UsesCollection() {
		if target, err = f.widen(reachOf(p)); err != nil {
			return nil, err
		}
	}
	if len(f.sessions) == maxFields {
		clear(f.sessions)
	}
	f.sessions = with(f.sessions, text, target.start(p))
	return f.sessions[text], nil
}
