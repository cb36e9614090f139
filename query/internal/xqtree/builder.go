package xqtree

import (
	"slices"
	"strconv"

	"github.com/xcask/xcask/query/internal/xdm"
)

// MaxDepth bounds the nesting of constructed nodes, which are walked by recursion.
const MaxDepth = 10_000

// XMLNSNamespace is that of namespace declarations. No node may be in it.
const XMLNSNamespace = "http://www.w3.org/2000/xmlns/"

// IsReservedBinding reports whether XML forbids binding a prefix to a URI.
func IsReservedBinding(prefix, uri string) bool {
	return prefix == "xmlns" || uri == XMLNSNamespace || (prefix == "xml") != (uri == xdm.XMLNamespace)
}

func lookUp(bindings []xdm.Binding, prefix string) (uri string, bound bool) {
	for _, b := range bindings {
		if b.Prefix == prefix {
			return b.URI, true
		}
	}
	return "", false
}

// A Joiner joins strings, and copies none that stays alone.
type Joiner struct {
	only string
	text []byte
}

// Add appends a string.
func (j *Joiner) Add(s string) {
	if j.only == "" && len(j.text) == 0 {
		j.only = s
		return
	}
	xdm.CheckStringSize(len(j.text) + len(j.only) + len(s))
	j.text, j.only = append(append(j.text, j.only...), s...), ""
}

// Take returns what has been added, and starts anew.
func (j *Joiner) Take() string {
	s := j.only
	if len(j.text) > 0 {
		s = string(j.text)
	}
	j.only, j.text = "", j.text[:0]
	return s
}

// A Builder makes one element or document after another.
type Builder struct {
	node       *Constructed
	attributes []Attribute
	names      map[xdm.QName]bool // of the attributes, once they are many
	content    []xdm.Item
	text       Joiner
	afterAtom  bool
}

// Begin starts a node. order ranks it among the trees. declared is kept and not changed.
func (b *Builder) Begin(order int64, kind xdm.Kind, name *xdm.QName, declared []xdm.Binding) {
	b.node = newConstructed(order, kind, name)
	b.attributes, b.content, b.names, b.afterAtom = b.attributes[:0], b.content[:0], nil, false
	b.text.Take()
	if kind != xdm.ElementNode {
		return
	}
	b.node.declared = declared
	if uri, _ := lookUp(declared, name.Prefix); uri != name.URI {
		b.bind(name.Prefix, name.URI)
	}
}

func (b *Builder) bind(prefix, uri string) {
	declared := slices.DeleteFunc(slices.Clone(b.node.declared), func(old xdm.Binding) bool { return old.Prefix == prefix })
	if uri != "" && prefix != "xml" {
		declared = append(declared, xdm.Binding{Prefix: prefix, URI: uri})
	}
	b.node.declared = declared
}

// Add appends an item. Atoms that follow each other within a part get spaces between them.
func (b *Builder) Add(it xdm.Item) {
	if !it.IsNode() {
		if b.afterAtom {
			b.text.Add(" ")
		}
		b.text.Add(it.String())
		b.afterAtom = true
		return
	}
	b.afterAtom = false
	switch n := it.Node(); n.Kind() {
	case xdm.TextNode:
		b.text.Add(n.StringValue())
	case xdm.AttributeNode:
		b.AddAttribute(new(n.Name()), n.StringValue())
	case xdm.NamespaceNode:
		b.addNamespace(n.Name().Local, n.StringValue())
	case xdm.DocumentNode:
		for _, child := range n.Children() {
			b.Add(xdm.NewNode(child))
		}
	default:
		b.addChild(Original(n))
	}
}

// EndPart ends the value of one enclosed expression.
func (b *Builder) EndPart() { b.afterAtom = false }

func (b *Builder) endText() {
	if s := b.text.Take(); s != "" {
		b.content = append(b.content, xdm.NewString(s))
	}
}

func (b *Builder) addChild(n xdm.NodeRef, c *Constructed) {
	b.endText()
	b.content = append(b.content, xdm.NewNode(n))
	if b.node.size++; c != nil {
		b.node.size, b.node.depth = b.node.size+c.size-1, max(b.node.depth, c.depth+1)
	}
	if b.node.depth > MaxDepth {
		xdm.Raise(xdm.CodeLimit, "constructed nodes would nest deeper than the limit of %d levels", MaxDepth)
	}
	if b.node.size > MaxNodes {
		xdm.Raise(xdm.CodeLimit, "a constructed tree would have more than the limit of %d nodes", MaxNodes)
	}
}

// MaxNodes bounds the constructed nodes in one tree or sequence, at about 200 bytes each.
// A stored node within a constructed one counts as one, whatever is below it.
const MaxNodes = xdm.MaxItems / 4

// Size returns the number of constructed nodes that an item keeps in memory.
func Size(it xdm.Item) int {
	if it.IsNode() {
		if c, ok := it.Node().Tree.Model.(*Constructed); ok && it.Node().ID == 0 {
			return int(c.size)
		}
	}
	return 0
}

func (b *Builder) checkStartTag(what string) {
	if b.node.kind == xdm.DocumentNode {
		xdm.Raise("XPTY0004", "a document cannot have %s", what)
	}
	if b.endText(); len(b.content) > 0 {
		xdm.Raise("XQTY0024", "%s must come before the children of its element", what)
	}
}

// AddAttribute appends an attribute, under another prefix if its own is taken.
func (b *Builder) AddAttribute(name *xdm.QName, value string) {
	b.checkStartTag("an attribute")
	if b.repeats(*name) {
		xdm.Raise("XQDY0025", "the element %s would have the attribute %s twice", b.node.name, name)
	}
	for n, stem := 1, name.Prefix; name.URI != "" && name.Prefix != "xml"; n++ {
		if uri, bound := lookUp(b.node.declared, name.Prefix); uri == name.URI {
			break
		} else if !bound {
			b.bind(name.Prefix, name.URI)
			break
		}
		name = &xdm.QName{URI: name.URI, Prefix: stem + "_" + strconv.Itoa(n), Local: name.Local}
	}
	b.attributes = append(b.attributes, Attribute{name, value})
}

// fewAttributes is how many names are compared one by one.
const fewAttributes = 32

func (b *Builder) repeats(name xdm.QName) bool {
	if len(b.attributes) < fewAttributes {
		return slices.ContainsFunc(b.attributes, func(a Attribute) bool { return a.Name.Equal(name) })
	}
	if b.names == nil {
		b.names = map[xdm.QName]bool{}
	}
	for _, a := range b.attributes[len(b.names):] {
		b.names[xdm.QName{URI: a.Name.URI, Local: a.Name.Local}] = true
	}
	return b.names[xdm.QName{URI: name.URI, Local: name.Local}]
}

func (b *Builder) addNamespace(prefix, uri string) {
	b.checkStartTag("a namespace")
	if old, bound := lookUp(b.node.declared, prefix); (bound || prefix == b.node.name.Prefix) && old != uri && prefix != "xml" {
		xdm.Raise("XQDY0102", "the element %s would bind the prefix %q twice", b.node.name, prefix)
	}
	b.bind(prefix, uri)
}

// End returns the node.
func (b *Builder) End() xdm.NodeRef {
	c := b.node
	b.endText()
	c.Attributes, c.Content = append(c.Attributes, b.attributes...), append(c.inline[:0], b.content...)
	clear(b.content)
	b.node = nil
	return c.root()
}
