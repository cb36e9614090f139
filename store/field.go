package store

import (
	"iter"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
)

// maxFields bounds the expressions that a query source keeps ready.
const maxFields = 256

// A field is an expression that is evaluated on one result after another.
type field struct {
	program   *query.Program
	evaluator *query.Evaluator // nil if it runs as XQuery
}

// Query evaluates an expression with the item as its context node, or for a
// value of XPath 1.0 with its document. The language, prefixes and variables are those of the item's query.
func (it Item) Query(xpath string) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		var results []Item
		err := it.use(func() error {
			return it.evaluate(xpath, func(result Item) bool {
				results = append(results, result)
				return true
			})
		})
		if err != nil {
			yield(Item{}, err)
			return
		}
		for _, result := range results {
			if !yield(result, nil) {
				return
			}
		}
	}
}

// Field returns the text of the first result of [Item.Query], or "" if there is none.
func (it Item) Field(xpath string) (text string, err error) {
	err = it.use(func() error {
		return it.evaluate(xpath, func(first Item) bool {
			text = first.text()
			return false
		})
	})
	return text, err
}

// contextNode returns the item's node, or for a value its document.
func (it Item) contextNode() (query.Node, error) {
	switch {
	case it.value == nil:
		return it.node, nil
	case it.doc == noDocument:
		return query.Node{}, invalidError("a value computed for the whole collection has no node to start from")
	}
	return query.Node{Node: structure.Node{Ordinal: it.querySource.docs[it.doc]}}, nil
}

func (it Item) evaluate(xpath string, yield func(Item) bool) error {
	if it.computed != nil {
		return it.evaluateXQuery(xpath, yield)
	}
	f := it.querySource
	n, err := it.contextNode()
	if err != nil {
		return err
	}
	ready, err := f.field(xpath)
	if err == nil && ready.evaluator == nil {
		return it.evaluateXQuery(xpath, yield)
	}
	if err == nil && ready.program.UsesCollection() {
		if f, n, err = f.lift(n); err == nil {
			ready, err = f.field(xpath)
		}
	}
	if err != nil {
		return err
	}
	value, nodes, err := ready.evaluator.Eval(n)
	if err != nil {
		return err
	}
	if ready.program.Type() != query.NodeSetType {
		yield(Item{querySource: it.querySource, value: &value, doc: it.doc})
	}
	for _, n := range nodes {
		if !yield(Item{querySource: f, node: n, doc: int32(ready.evaluator.DocumentOf(n))}) {
			break
		}
	}
	return nil
}

func (f *querySource) field(xpath string) (*field, error) {
	if ready := f.fields[xpath]; ready != nil {
		return ready, nil
	}
	program, err := f.options.compile(xpath)
	if err == nil {
		err = f.snap.checkPrefixes(f.ctx, program, f.choices, f.meter)
	}
	if err != nil {
		return nil, err
	}
	if len(f.fields) == maxFields {
		clear(f.fields)
	}
	ready := &field{program: program}
	// To XPath 1.0, collection() would be all of a query source that is wider than the selection.
	tooWide := f.choice == everyDocument && len(f.options.patterns) > 0 && program.UsesCollection()
	if program.Language() == query.XPath1 && !tooWide {
		if ready.evaluator = program.At(f.ctx, f.source, f.docs); f.result != nil {
			ready.evaluator.Expect(f.result)
		}
	}
	f.fields = with(f.fields, xpath, ready)
	return ready, nil
}
