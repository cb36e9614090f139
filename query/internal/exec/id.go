package exec

import (
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/internal/scan"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// idOp evaluates id().
type idOp struct{ *Engine }

// maxScans is how many IDs are worth searching for one by one.
const maxScans = 4

type idKey struct {
	doc  int32
	word string
}

// lists searches for a few constant IDs. Otherwise all are
// indexed, once for the whole query.
func (e idOp) lists(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set) {
	ids := e.idsFor(t.Args[0])
	eachText, out := e.textsOf(t.Args[0], ctx), nodeset.NewScratch()
	unsorted := func(n structure.Node) nodeset.List {
		nodes, doc := out.Nodes[:0], e.DocumentOf(n)
		eachText(n, func(text string) {
			for word := range strings.FieldsFuncSeq(text, xdm.IsSpace) {
				e.Spend(1)
				if element, ok := ids[idKey{doc, word}]; ok {
					nodes = append(nodes, element)
				}
			}
		})
		return out.Hold(nodes)
	}
	all := e.Collect(unsorted, ctx)
	sort := e.Sorter(all)
	return func(n structure.Node) nodeset.List {
		unsorted(n)
		return out.Hold(sort(out.Nodes))
	}, all
}

// textsOf prepares a visit of the string value of each node of t, or of t itself.
func (e idOp) textsOf(t *ir.Expr, ctx nodeset.Set) func(structure.Node, func(string)) {
	if t.Type != xdm.NodeSetType {
		value := e.Scalar(t, ctx)
		return func(n structure.Node, visit func(string)) { visit(value(xdm.FocusOn(n)).String()) }
	}
	rel, _ := e.Relate(t, ctx)
	return func(n structure.Node, visit func(string)) {
		l := rel(n)
		for i := range l.Len() {
			visit(e.StringOf(l.At(i)))
		}
	}
}

// idsFor returns an index that has at least the IDs that t may ask for.
func (e idOp) idsFor(t *ir.Expr) map[idKey]structure.Node {
	if e.ids != nil {
		return e.ids
	}
	attributes, words := e.Below(e.Selection(), e.IsID), strings.FieldsFunc(t.Value.String(), xdm.IsSpace)
	if t.Op != ir.OpConstant || len(words) > maxScans {
		e.ids = e.indexIDs(attributes)
		return e.ids
	}
	var found nodeset.Set
	for _, word := range words {
		found = nodeset.Union(found, e.scanner.Matching(attributes, scan.ComparingWith(syntax.Equal, xdm.String(word))))
	}
	return e.indexIDs(found)
}

// indexIDs gives an ID that a document has twice to the first element.
func (e idOp) indexIDs(attributes nodeset.Set) map[idKey]structure.Node {
	ids := make(map[idKey]structure.Node, attributes.Len())
	w := e.NewWalker(attributes)
	for part, ok := w.Next(); ok; part, ok = w.Next() {
		for i := part.From; i < part.To; i++ {
			n := attributes[part.Index].Node(int(i))
			key := idKey{part.Doc, e.StringOf(n)}
			if _, taken := ids[key]; !taken {
				ids[key] = structure.Node{Path: e.Path(n.Path).Parent, Ordinal: e.Src.Parent(n)}
			}
		}
	}
	return ids
}

func (e idOp) declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, _ footprint.Want) footprint.Reach {
	a.Scalar(t.Args[0], ctx)
	return a.ids()
}

// ids accounts for indexing the IDs, and returns the elements that have one.
func (a *Analysis) ids() footprint.Reach {
	attributes := footprint.Reach{Paths: a.PathsBelow([]structure.PathID{structure.Root}, a.IsID)}
	a.Values(attributes, footprint.Scan)
	a.Links(attributes)
	a.Order(attributes)
	return footprint.Reach{Paths: a.PathsOn(syntax.Parent, attributes.Paths, nav.AnyPath)}.Selected()
}
