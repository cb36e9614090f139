package xqtree

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/query/internal/xdm"
)

// A Constructed is a node that a query has made, and the model of the tree below it.
//
// Its content refers to other nodes, stored or constructed, and is never copied. The
// copies that the standard asks for differ from those only in identity and parent, so
// they get both when a query navigates to them.
type Constructed struct {
	tree xdm.Tree
	name *xdm.QName // nil for none

	Attributes []Attribute
	// Content has strings for text, and nodes. That of a leaf is one string.
	Content  []xdm.Item
	declared []xdm.Binding
	inline   [1]xdm.Item // spares most nodes an allocation

	copies      *[]nodeCopy // by NodeID, from 0 for the node itself
	size, depth int32
	kind        xdm.Kind
}

// An Attribute is one of a constructed element.
type Attribute struct {
	Name  *xdm.QName
	Value string
}

// A nodeCopy is a node that has been navigated to. Its attributes and then its
// children have consecutive numbers, once it is expanded.
type nodeCopy struct {
	original                  xdm.NodeRef
	parent                    xdm.NodeID
	attributes, children, end xdm.NodeID
	depth                     int
}

func newConstructed(order int64, kind xdm.Kind, name *xdm.QName) *Constructed {
	c := &Constructed{kind: kind, name: name, size: 1}
	c.tree = xdm.Tree{Model: c, Order: order}
	return c
}

// NewLeaf returns a node that has a value and no children. order ranks it among the trees.
func NewLeaf(order int64, kind xdm.Kind, name *xdm.QName, value string) xdm.NodeRef {
	c := newConstructed(order, kind, name)
	c.inline[0] = xdm.NewString(value)
	c.Content = c.inline[:]
	return c.root()
}

func (c *Constructed) root() xdm.NodeRef { return xdm.NodeRef{Tree: &c.tree} }

// Original returns the node that n is a copy of, or else n. If that is not a stored node, c is it.
func Original(n xdm.NodeRef) (original xdm.NodeRef, c *Constructed) {
	c, _ = n.Tree.Model.(*Constructed)
	if c != nil && n.ID != 0 {
		return Original(c.at(n.ID).original)
	}
	return n, c
}

func (c *Constructed) at(id xdm.NodeID) *nodeCopy { return &(*c.copies)[id] }

// expand numbers the attributes and children of a node.
func (c *Constructed) expand(id xdm.NodeID) *nodeCopy {
	if c.copies == nil {
		c.copies = &[]nodeCopy{{original: c.root()}}
	}
	parent := *c.at(id)
	if parent.end != 0 {
		return c.at(id)
	}
	add := func(originals []xdm.NodeRef) xdm.NodeID {
		for _, n := range originals {
			*c.copies = append(*c.copies, nodeCopy{original: n, parent: id, depth: parent.depth + 1})
		}
		xdm.CheckItemCount(len(*c.copies))
		return xdm.NodeID(len(*c.copies))
	}
	attributes, children := partsOf(parent.original)
	parent.attributes, parent.children, parent.end = add(nil), add(attributes), add(children)
	*c.at(id) = parent
	return c.at(id)
}

func partsOf(original xdm.NodeRef) (attributes, children []xdm.NodeRef) {
	_, c := Original(original)
	if c == nil {
		return original.Attributes(), original.Children()
	} else if c.kind > xdm.ElementNode {
		return nil, nil
	}
	for _, a := range c.Attributes {
		attributes = append(attributes, NewLeaf(0, xdm.AttributeNode, a.Name, a.Value))
	}
	for _, it := range c.Content {
		if it.IsNode() {
			children = append(children, it.Node())
		} else {
			children = append(children, NewLeaf(0, xdm.TextNode, nil, it.String()))
		}
	}
	return attributes, children
}

// Kind implements [xdm.Model].
func (c *Constructed) Kind(id xdm.NodeID) xdm.Kind {
	if id != 0 {
		return c.at(id).original.Kind()
	}
	return c.kind
}

// Name implements [xdm.Model].
func (c *Constructed) Name(id xdm.NodeID) xdm.QName {
	switch {
	case id != 0:
		return c.at(id).original.Name()
	case c.name == nil:
		return xdm.QName{}
	}
	return *c.name
}

// StringValue implements [xdm.Model].
func (c *Constructed) StringValue(id xdm.NodeID) string {
	switch {
	case id != 0:
		return c.at(id).original.StringValue()
	case len(c.Content) == 1 && !c.Content[0].IsNode():
		return c.Content[0].String()
	}
	var buffer [128]byte
	return string(c.appendText(buffer[:0]))
}

func (c *Constructed) appendText(dst []byte) []byte {
	for _, it := range c.Content {
		if !it.IsNode() {
			dst = append(dst, it.String()...)
		} else if n, inner := Original(it.Node()); n.Kind() == xdm.ElementNode && inner != nil {
			dst = inner.appendText(dst)
		} else if n.Kind() == xdm.ElementNode {
			dst = append(dst, n.StringValue()...)
		}
		xdm.CheckStringSize(len(dst))
	}
	return dst
}

// Parent implements [xdm.Model].
func (c *Constructed) Parent(id xdm.NodeID) (xdm.NodeID, bool) {
	if id == 0 {
		return 0, false
	}
	return c.at(id).parent, true
}

func appendRange(dst []xdm.NodeID, lo, hi xdm.NodeID) []xdm.NodeID {
	for id := lo; id < hi; id++ {
		dst = append(dst, id)
	}
	return dst
}

// AppendChildren implements [xdm.Model].
func (c *Constructed) AppendChildren(dst []xdm.NodeID, id xdm.NodeID) []xdm.NodeID {
	n := c.expand(id)
	return appendRange(dst, n.children, n.end)
}

// AppendAttributes implements [xdm.Model].
func (c *Constructed) AppendAttributes(dst []xdm.NodeID, id xdm.NodeID) []xdm.NodeID {
	n := c.expand(id)
	return appendRange(dst, n.attributes, n.children)
}

// Namespaces implements [xdm.Model]. A copy keeps those of its original, and inherits others.
func (c *Constructed) Namespaces(id xdm.NodeID) []xdm.Binding {
	if id == 0 {
		return c.declared
	}
	n := c.at(id)
	bindings := slices.Clip(n.original.Tree.Namespaces(n.original.ID))
	for _, b := range c.Namespaces(n.parent) {
		if _, bound := lookUp(bindings, b.Prefix); !bound && (b.Prefix != "" || n.original.Name().Prefix != "") {
			bindings = append(bindings, b)
		}
	}
	return bindings
}

// Compare implements [xdm.Model].
func (c *Constructed) Compare(a, b xdm.NodeID) int {
	if a == 0 || b == 0 {
		return cmp.Compare(a, b)
	}
	deeper := cmp.Compare(c.at(a).depth, c.at(b).depth)
	for c.at(a).parent != c.at(b).parent {
		if c.at(a).depth > c.at(b).depth {
			a = c.at(a).parent
		} else {
			b = c.at(b).parent
		}
	}
	return cmp.Or(cmp.Compare(a, b), deeper)
}

// IsID implements [xdm.Model].
func (c *Constructed) IsID(id xdm.NodeID) bool {
	if n, inner := Original(xdm.NodeRef{Tree: &c.tree, ID: id}); inner == nil {
		return n.Tree.IsID(n.ID)
	}
	return c.Kind(id) == xdm.AttributeNode && IsXMLID(c.Name(id))
}

// IsXMLID reports whether a name is xml:id.
func IsXMLID(name xdm.QName) bool { return name.Local == "id" && name.URI == xdm.XMLNamespace }

// DocumentURI implements [xdm.Model].
func (c *Constructed) DocumentURI(xdm.NodeID) string { return "" }
