package xdm

import (
	"cmp"
	"iter"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// XMLURI is the namespace of the prefix xml.
const XMLURI = "http://www.w3.org/XML/1998/namespace"

// A Node is a node of XPath's data model.
type Node struct {
	structure.Node
	// Namespace is zero, except in a namespace node of the element Node. There
	// it is the path of the declaration, or -1 for the prefix xml.
	Namespace int32
}

// ImplicitXML is the Namespace of the node for the prefix xml, which needs no declaration.
const ImplicitXML = -1

// A Namespace binds a prefix, which is empty for the default namespace.
type Namespace struct{ Prefix, URI string }

// StepOf returns the kind and name of n. A namespace node has those of its declaration.
func StepOf(s *structure.Summary, n Node) *structure.Step {
	switch n.Namespace {
	case 0:
		return &s.Paths[n.Path].Step
	case ImplicitXML:
		return &structure.Step{Kind: structure.Declaration, Name: "xml", URI: XMLURI}
	}
	return &s.Paths[n.Namespace].Step
}

// NodeKind returns the kind of n: Text for white space too, and Declaration
// for a namespace node.
func NodeKind(src Source, n Node) structure.Kind {
	if kind := StepOf(src.Summary(), n).Kind; kind != structure.Space {
		return kind
	}
	return structure.Text
}

// NodeName returns what name() does.
func NodeName(src Source, n Node) string { return QualifiedName(StepOf(src.Summary(), n)) }

// QualifiedName returns what name() does for the nodes of a path.
func QualifiedName(step *structure.Step) string {
	switch step.Kind {
	case structure.Element, structure.Attribute, structure.Instruction, structure.Declaration:
		return step.Name
	}
	return ""
}

// Namespaces returns the bindings in scope at an element, less that of xml.
func Namespaces(src Source, element Node) []Namespace {
	var bindings []Namespace
	for _, p := range DeclarationsInScope(src, element.Node) {
		step := &src.Summary().Paths[p].Step
		bindings = append(bindings, Namespace{step.Name, step.URI})
	}
	return bindings
}

// DeclarationsInScope returns the paths of the declarations that bind a
// prefix at element n, by prefix. It reads structure only as far up as the
// summary leaves a doubt.
func DeclarationsInScope(src Source, n structure.Node) []structure.PathID {
	s := src.Summary()
	var found []structure.PathID
	for p := n.Path; p != structure.Root; p = s.Paths[p].Parent {
		for id := range DeclarationsOf(s, p) {
			if !s.OnePerParent(id) {
				for n.Path != p {
					n = structure.Node{Path: s.Paths[n.Path].Parent, Ordinal: src.Parent(n)}
				}
				if src.FirstChild(id, n.Ordinal) == src.FirstChild(id, n.Ordinal+1) {
					continue
				}
			}
			found = append(found, id)
		}
	}
	prefix := func(p structure.PathID) string { return s.Paths[p].Name }
	slices.SortStableFunc(found, func(a, b structure.PathID) int { return cmp.Compare(prefix(a), prefix(b)) })
	found = slices.CompactFunc(found, func(a, b structure.PathID) bool { return prefix(a) == prefix(b) })
	return slices.DeleteFunc(found, func(p structure.PathID) bool { return s.Paths[p].URI == "" || prefix(p) == "xml" })
}

// DeclarationsOf yields the declaration paths directly below p.
func DeclarationsOf(s *structure.Summary, p structure.PathID) iter.Seq[structure.PathID] {
	return func(yield func(structure.PathID) bool) {
		for _, id := range s.Paths[p].Children {
			if s.Paths[id].Kind == structure.Declaration && !yield(id) {
				return
			}
		}
	}
}

// IsChild reports whether nodes of a kind lie on the child axis.
func IsChild(k structure.Kind) bool {
	return k == structure.Element || k >= structure.Text && k <= structure.Space
}

// NamespaceURI returns what namespace-uri() does for the nodes of a path that have a name.
func NamespaceURI(step *structure.Step) string {
	if step.Kind == structure.Declaration {
		return ""
	}
	return step.URI
}

// A Focus is the context of an expression.
type Focus struct {
	Node           Node
	Position, Size int
}

// FocusOn returns the focus of a node that stands alone.
func FocusOn(n structure.Node) Focus { return Focus{Node{Node: n}, 1, 1} }

// DocumentAt returns the document node with an ordinal.
func DocumentAt(doc int32) Node {
	return Node{Node: structure.Node{Path: structure.Root, Ordinal: doc}}
}
