package xdm

import (
	"cmp"
	"slices"
)

// A Kind is one of the seven kinds of node.
type Kind uint8

// The kinds. AnyNode is for a [NodeTest] that takes them all.
const (
	AnyNode Kind = iota
	DocumentNode
	ElementNode
	AttributeNode
	TextNode
	CommentNode
	InstructionNode
	NamespaceNode
)

var kindNames = [...]string{"node", "document-node", "element", "attribute", "text", "comment", "processing-instruction", "namespace-node"}

// String returns the test for nodes of kind k.
func (k Kind) String() string { return kindNames[k] + "()" }

// A NodeID tells a node from the others in its [Model].
type NodeID uint64

// A Binding binds a prefix, which is empty for the default namespace.
type Binding struct{ Prefix, URI string }

// A Model is what stored and constructed nodes have in common.
type Model interface {
	Kind(NodeID) Kind
	// Name is zero for a node that has none. Local is the target of an
	// instruction, and the prefix of a namespace node.
	Name(NodeID) QName
	StringValue(NodeID) string
	Parent(NodeID) (NodeID, bool)
	AppendChildren(dst []NodeID, n NodeID) []NodeID
	AppendAttributes(dst []NodeID, n NodeID) []NodeID
	// Namespaces returns the bindings in scope at an element, less that of xml.
	Namespaces(NodeID) []Binding
	// Compare is negative if a comes before b in document order.
	Compare(a, b NodeID) int
	// IsID reports whether a node is an attribute that id() finds.
	IsID(NodeID) bool
	// DocumentURI returns the name of a document node, if it has one.
	DocumentURI(NodeID) string
}

// A Tree gives the nodes of a Model, which may have many roots, their identity.
type Tree struct {
	Model
	Order int64 // in document order, among all the trees of an evaluation
}

// A NodeRef is a node. Two are equal if they are the same node.
type NodeRef struct {
	Tree *Tree
	ID   NodeID
}

// Kind returns the kind of n.
func (n NodeRef) Kind() Kind { return n.Tree.Kind(n.ID) }

// Name returns the name of n, or the zero QName.
func (n NodeRef) Name() QName { return n.Tree.Name(n.ID) }

// StringValue returns the text of n.
func (n NodeRef) StringValue() string { return n.Tree.StringValue(n.ID) }

// Parent returns the parent of n, if it has one.
func (n NodeRef) Parent() (NodeRef, bool) {
	id, ok := n.Tree.Parent(n.ID)
	return NodeRef{n.Tree, id}, ok
}

// Root returns the topmost ancestor of n, or n.
func (n NodeRef) Root() NodeRef {
	for parent, ok := n.Parent(); ok; parent, ok = n.Parent() {
		n = parent
	}
	return n
}

// Children returns the children of n.
func (n NodeRef) Children() []NodeRef { return n.Tree.refs(n.Tree.AppendChildren(nil, n.ID)) }

// Attributes returns the attributes of n.
func (n NodeRef) Attributes() []NodeRef { return n.Tree.refs(n.Tree.AppendAttributes(nil, n.ID)) }

func (t *Tree) refs(ids []NodeID) []NodeRef {
	nodes := make([]NodeRef, len(ids))
	for i, id := range ids {
		nodes[i] = NodeRef{t, id}
	}
	return nodes
}

// Compare is negative if n comes before m in document order, and zero if it is m.
func (n NodeRef) Compare(m NodeRef) int {
	switch {
	case n.Tree != m.Tree:
		return cmp.Compare(n.Tree.Order, m.Tree.Order)
	case n.ID == m.ID:
		return 0
	}
	return n.Tree.Compare(n.ID, m.ID)
}

// InDocumentOrder returns a sequence of nodes in document order, each once.
func InDocumentOrder(m Meter, nodes Sequence) Sequence {
	compare := func(a, b Item) int {
		m.Spend(1)
		return a.Node().Compare(b.Node())
	}
	ordered := true
	for i := 1; ordered && i < nodes.Len(); i++ {
		ordered = compare(nodes.At(i-1), nodes.At(i)) < 0
	}
	if ordered {
		return nodes
	}
	items := nodes.AppendTo(nil)
	slices.SortFunc(items, compare)
	return FromItems(slices.CompactFunc(items, func(a, b Item) bool { return a.Node() == b.Node() }))
}
