package store

import (
	"context"
	"fmt"
	"iter"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/antchfx/xpath"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
)

// QueryExpr is [Store.Query] for an expression that github.com/antchfx/xpath has
// compiled, and which that library then evaluates. It walks node by node, so it
// is slower, and its answers depart from the standard in places. Results come in
// document order, each once. [Var] and [Namespace] have no effect. Goroutines
// may share an expression, but take turns with one that calls functions.
func (s *Store) QueryExpr(ctx context.Context, expr *xpath.Expr, options ...QueryOption) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		e, err := s.begin(ctx, collectOptions(options))
		if err != nil {
			yield(Item{}, err)
			return
		}
		defer e.end()
		pending, sources := e.documentsInOrder(), make([]*querySource, len(e.choices))
		e.emit(func(batch []Item) (_ []Item, err error) {
			for ; len(pending) > 0 && len(batch) == 0 && err == nil; pending = pending[1:] {
				next := pending[0]
				if sources[next.choice] == nil {
					if sources[next.choice], err = e.newQuerySource(ctx, next.choice); err != nil {
						return nil, err
					}
				}
				batch, err = sources[next.choice].appendResults(batch, expr, next.doc)
				if next.doc == len(e.choices[next.choice].docs)-1 {
					sources[next.choice] = nil // it holds on to blocks
				}
			}
			return batch, err
		}, yield)
	}
}

type chosenDocument struct{ choice, doc int }

func (e *evaluation) documentsInOrder() (all []chosenDocument) {
	for i, c := range e.choices {
		for doc := range c.docs {
			all = append(all, chosenDocument{i, doc})
		}
	}
	slices.SortFunc(all, func(a, b chosenDocument) int {
		return strings.Compare(e.choices[a.choice].name(a.doc), e.choices[b.choice].name(b.doc))
	})
	return all
}

func (f *querySource) appendResults(batch []Item, expr *xpath.Expr, doc int) (_ []Item, err error) {
	defer func() {
		switch p := recover().(type) { // the library refuses by panicking
		case nil:
		case runtime.Error:
			err = fmt.Errorf("antchfx/xpath does not support %s", expr)
		default:
			err = fmt.Errorf("antchfx/xpath cannot evaluate %s: %v", expr, p)
		}
	}()
	defer fault.CatchRaised(&err)
	endTurn, err := takeTurn(f.ctx, expr)
	if err != nil {
		return nil, err
	}
	defer endTurn()
	root := newNavigator(f.ctx, f, structure.Node{Ordinal: f.docs[doc]})
	var value query.Value
	switch result := unused(expr).Evaluate(root.Copy()).(type) {
	case float64:
		value = query.Number(result)
	case string:
		value = query.String(result)
	case bool:
		value = query.Boolean(result)
	case *xpath.NodeIterator:
		for _, n := range root.inOrder(result) {
			batch = append(batch, Item{querySource: f, node: query.Node{Node: n}, doc: int32(doc)})
		}
		return batch, nil
	default:
		return nil, fmt.Errorf("antchfx/xpath gives no result for %s", expr)
	}
	return append(batch, Item{querySource: f, value: &value, doc: int32(doc)}), nil
}

// unused returns a copy of expr without state. Evaluate keeps positions in the
// expression, which would carry over to the next document. The library clones only
// for Select, and compiling the text again would lose the namespaces, so this
// reaches for its Clone. That is no deep copy; see takeTurn.
func unused(expr *xpath.Expr) *xpath.Expr {
	fresh := *expr
	field := reflect.ValueOf(&fresh).Elem().FieldByName("q")
	if field.Kind() != reflect.Interface {
		return expr
	}
	compiled := reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
	if clone := compiled.MethodByName("Clone"); clone.IsValid() {
		compiled.Set(clone.Call(nil)[0])
	}
	return &fresh
}

func (t *trip) inOrder(results *xpath.NodeIterator) (nodes []structure.Node) {
	routes := map[structure.Node][]int64{}
	for results.MoveNext() {
		n := results.Current().(*navigator).node
		if _, seen := routes[n]; !seen {
			nodes, routes[n] = append(nodes, n), t.route(n)
		}
	}
	slices.SortFunc(nodes, func(a, b structure.Node) int { return slices.Compare(routes[a], routes[b]) })
	return nodes
}

// Navigate calls walk with a navigator that stands on the item's node, for use
// with github.com/antchfx/xpath. It decodes blocks as it comes to them. If one
// cannot be read, walk is cut off and Navigate returns the error.
//
// The navigator and its copies are only for walk, and for its goroutine. They do
// not show processing instructions or namespace declarations.
func (it Item) Navigate(walk func(xpath.NodeNavigator)) (err error) {
	if it.computed != nil && !it.isAtom() {
		return invalidError("a navigator cannot stand on a constructed node")
	}
	if it.value != nil || it.isAtom() || it.Kind() == KindNamespace || it.Kind() == KindInstruction {
		return invalidError("a navigator cannot stand on a " + string(it.Kind()))
	}
	var start *navigator
	err = it.use(func() error {
		// A query source of its own, so that walk runs without the lock.
		f, err := it.querySource.newQuerySource(it.querySource.ctx, it.querySource.choice)
		if err == nil {
			start = newNavigator(f.ctx, f, it.node.Node)
		}
		return err
	})
	if err != nil {
		return err
	}
	func() {
		defer fault.CatchRaised(&err)
		walk(start)
	}()
	return it.use(func() error { return err }) // which tells expiry from damage
}
