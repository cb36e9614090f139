// Package xqtree has the two kinds of tree that XQuery's nodes lie in: the stored
// documents, and what a query constructs.
package xqtree

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/nav"
	"github.com/xcask/xcask/query/internal/reference"
	"github.com/xcask/xcask/query/internal/xdm"
)

// stored is the model of the documents of a source.
type stored struct {
	nav       *nav.Navigator
	reference *reference.Evaluator
	paths     []structure.Path
	name      func(doc int) string
	// ascending says that on each path the ordinals are in document order.
	ascending bool
}

// NewStored returns the tree of all the documents of an input. name takes an index in its Docs.
func NewStored(in *xdm.Input, name func(doc int) string) *xdm.Tree {
	return &xdm.Tree{Model: &stored{nav.New(in), reference.New(in), in.Summary.Paths, name, slices.IsSorted(in.Docs)}}
}

// IDOf returns the identity of a stored node.
func IDOf(n structure.Node) xdm.NodeID { return xdm.NodeID(n.Path)<<32 | xdm.NodeID(n.Ordinal) }

// NodeOf is the inverse of IDOf.
func NodeOf(id xdm.NodeID) structure.Node {
	return structure.Node{Path: structure.PathID(id >> 32), Ordinal: int32(id)}
}

var storedKinds = [...]xdm.Kind{
	structure.Document: xdm.DocumentNode, structure.Element: xdm.ElementNode, structure.Attribute: xdm.AttributeNode,
	structure.Text: xdm.TextNode, structure.Space: xdm.TextNode, structure.Comment: xdm.CommentNode,
	structure.Instruction: xdm.InstructionNode,
}

func (s *stored) path(id xdm.NodeID) *structure.Path { return &s.paths[id>>32] }

func (s *stored) Kind(id xdm.NodeID) xdm.Kind { return storedKinds[s.path(id).Kind] }

func (s *stored) Name(id xdm.NodeID) xdm.QName {
	switch p := s.path(id); p.Kind {
	case structure.Element, structure.Attribute:
		return xdm.QName{URI: p.URI, Prefix: p.Prefix(), Local: p.Local()}
	case structure.Instruction:
		return xdm.QName{Local: p.Name}
	}
	return xdm.QName{}
}

func (s *stored) StringValue(id xdm.NodeID) string { return s.nav.StringOf(NodeOf(id)) }

func (s *stored) Parent(id xdm.NodeID) (xdm.NodeID, bool) {
	if n := NodeOf(id); n.Path != structure.Root {
		return IDOf(structure.Node{Path: s.path(id).Parent, Ordinal: s.nav.Src.Parent(n)}), true
	}
	return 0, false
}

func (s *stored) AppendChildren(dst []xdm.NodeID, id xdm.NodeID) []xdm.NodeID {
	return s.appendEntries(dst, NodeOf(id), xdm.IsChild)
}

func (s *stored) AppendAttributes(dst []xdm.NodeID, id xdm.NodeID) []xdm.NodeID {
	return s.appendEntries(dst, NodeOf(id), func(k structure.Kind) bool { return k == structure.Attribute })
}

func (s *stored) appendEntries(dst []xdm.NodeID, n structure.Node, wanted func(structure.Kind) bool) []xdm.NodeID {
	if !s.paths[n.Path].Kind.HasStructure() {
		return dst
	}
	for at, end := s.nav.Src.ChildSpan(n); at < end; at++ {
		s.nav.Spend(1)
		if child := s.nav.Src.ChildAt(n.Path, at); wanted(s.paths[child.Path].Kind) {
			dst = append(dst, IDOf(child))
		}
	}
	return dst
}

func (s *stored) Namespaces(id xdm.NodeID) (bindings []xdm.Binding) {
	for _, p := range xdm.DeclarationsInScope(s.nav.Src, NodeOf(id)) {
		bindings = append(bindings, xdm.Binding{Prefix: s.paths[p].Name, URI: s.paths[p].URI})
	}
	return bindings
}

func (s *stored) Compare(a, b xdm.NodeID) int {
	if s.ascending && a>>32 == b>>32 {
		return cmp.Compare(a, b)
	}
	// An attribute stands right after its element, so no block need say where among the children.
	if x, y := s.owner(a), s.owner(b); x != y {
		a, b = x, y
	}
	return s.reference.Order(xdm.Node{Node: NodeOf(a)}, xdm.Node{Node: NodeOf(b)})
}

// owner returns the element of an attribute, and any other node itself.
func (s *stored) owner(id xdm.NodeID) xdm.NodeID {
	if s.path(id).Kind == structure.Attribute {
		id, _ = s.Parent(id)
	}
	return id
}

func (s *stored) IsID(id xdm.NodeID) bool { return s.path(id).ID }

func (s *stored) DocumentURI(id xdm.NodeID) string {
	if n := NodeOf(id); n.Path == structure.Root {
		return s.name(s.nav.Place(n.Ordinal))
	}
	return ""
}

// SourceOf returns the source of a stored tree, and nil for a constructed one.
func SourceOf(t *xdm.Tree) xdm.Source {
	if s, ok := t.Model.(*stored); ok {
		return s.nav.Src
	}
	return nil
}
