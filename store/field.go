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
	text, _, err = it.first(xpath, false)
	return text, err
}

// First is [Item.Field], and also reports whether further results were left out.
func (it Item) First(xpath string) (text string, more bool, err error) { return it.first(xpath, true) }

func (it Item) first(xpath string, lookFurther bool) (text string, more bool, err error) {
	err = it.use(func() error {
		a, err := it.answer(xpath)
		switch {
		case err != nil:
		case a.field == nil:
			text, more, err = it.firstByXQuery(xpath, lookFurther)
		case len(a.nodes) > 0:
			text, more = Item{querySource: a.from, node: a.nodes[0]}.text(), len(a.nodes) > 1
		default:
			text = a.value.String()
		}
		return err
	})
	return text, more, err
}

func (it Item) firstByXQuery(xpath string, lookFurther bool) (text string, more bool, err error) {
	seen := false
	err = it.evaluateXQuery(xpath, func(result Item) bool {
		if more = seen; !seen {
			text, seen = result.text(), true
		}
		return lookFurther && !more
	})
	return text, more, err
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

// A fieldAnswer is what a field gives for one item.
type fieldAnswer struct {
	field *field // nil if it has to run as XQuery
	from  *querySource
	value query.Value
	nodes []query.Node
}

func (it Item) answer(xpath string) (a fieldAnswer, err error) {
	if it.computed != nil {
		return a, nil
	}
	f := it.querySource
	n, err := it.contextNode()
	if err != nil {
		return a, err
	}
	ready, err := f.field(xpath)
	if err != nil || ready.evaluator == nil {
		return a, err
	}
	if ready.program.UsesCollection() {
		if f, n, err = f.lift(n); err == nil {
			ready, err = f.field(xpath)
		}
		if err != nil {
			return a, err
		}
	}
	a.field, a.from = ready, f
	a.value, a.nodes, err = ready.evaluator.Eval(n)
	return a, err
}

func (it Item) evaluate(xpath string, yield func(Item) bool) error {
	a, err := it.answer(xpath)
	switch {
	case err != nil:
		return err
	case a.field == nil:
		return it.evaluateXQuery(xpath, yield)
	case a.field.program.Type() != query.NodeSetType:
		yield(Item{querySource: it.querySource, value: new(a.value), doc: it.doc})
	}
	for _, n := range a.nodes {
		if !yield(Item{querySource: a.from, node: n, doc: int32(a.field.evaluator.DocumentOf(n))}) {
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
