package query

import (
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/syntax"
)

type idKey struct {
	doc  int32
	word string
}

// relateID prepares id(). A few constant IDs are searched for. Otherwise all are
// indexed, once for the whole query.
func (e *fast) relateID(t *term, ctx set) (relation, set) {
	ids := e.idsFor(t.args[0])
	eachText, out := e.textsOf(t.args[0], ctx), newScratch()
	unsorted := func(n structure.Node) list {
		nodes, doc := out.nodes[:0], e.documentOf(n)
		eachText(n, func(text string) {
			for word := range strings.FieldsFuncSeq(text, isSpace) {
				e.spend(1)
				if element, ok := ids[idKey{doc, word}]; ok {
					nodes = append(nodes, element)
				}
			}
		})
		return out.hold(nodes)
	}
	all := e.collect(unsorted, ctx)
	sort := e.sorter(all)
	return func(n structure.Node) list {
		unsorted(n)
		return out.hold(sort(out.nodes))
	}, all
}

// textsOf prepares a visit of the string value of each node of t, or of t itself.
func (e *fast) textsOf(t *term, ctx set) func(structure.Node, func(string)) {
	if t.kind != NodeSetType {
		value := e.scalar(t, ctx)
		return func(n structure.Node, visit func(string)) { visit(value(focusOn(n)).String()) }
	}
	rel, _ := e.relate(t, ctx)
	return func(n structure.Node, visit func(string)) {
		l := rel(n)
		for i := range l.len() {
			visit(e.stringOf(l.at(i)))
		}
	}
}

func (e *fast) isID(p structure.PathID) bool { return e.path(p).ID }

// idsFor returns an index that has at least the IDs that t may ask for.
func (e *fast) idsFor(t *term) map[idKey]structure.Node {
	if e.ids != nil {
		return e.ids
	}
	attributes, words := e.below(e.selection(), e.isID), strings.FieldsFunc(t.value.String(), isSpace)
	if t.op != opConstant || len(words) > maxScans {
		e.ids = e.indexIDs(attributes)
		return e.ids
	}
	var found set
	for _, word := range words {
		found = union(found, e.matching(attributes, comparingWith(syntax.Equal, String(word))))
	}
	return e.indexIDs(found)
}

// indexIDs gives an ID that a document has twice to the first element.
func (e *fast) indexIDs(attributes set) map[idKey]structure.Node {
	ids := make(map[idKey]structure.Node, attributes.len())
	w := e.newWalker(attributes)
	for part, ok := w.next(); ok; part, ok = w.next() {
		for i := part.from; i < part.to; i++ {
			n := attributes[part.index].node(int(i))
			key := idKey{part.doc, e.stringOf(n)}
			if _, taken := ids[key]; !taken {
				ids[key] = structure.Node{Path: e.path(n.Path).Parent, Ordinal: e.src.Parent(n)}
			}
		}
	}
	return ids
}
