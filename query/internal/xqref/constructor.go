package xqref

import (
	"strings"

	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqtree"
)

func (m *Machine) nextTree() int64 {
	m.Trees++
	return m.Trees
}

// newElement constructs an element for a function of the library.
func (m *Machine) newElement(name xdm.QName, attributes [][2]string, content []xdm.Item) xdm.Item {
	var b xqtree.Builder
	b.Begin(m.nextTree(), xdm.ElementNode, &name, nil)
	for _, a := range attributes {
		b.AddAttribute(&xdm.QName{Local: a[0]}, a[1])
	}
	for _, it := range content {
		b.Add(it)
		b.EndPart()
	}
	return xdm.NewNode(b.End())
}

func (s *Scope) constructor(x *ir.Expr) Thunk {
	c := x.Detail.(*ir.Constructor)
	name, parts := s.nodeName(x)
	if c.Kind == xdm.DocumentNode || c.Kind == xdm.ElementNode {
		return s.container(c, name, parts)
	}
	value := s.leafValue(parts)
	return func() xdm.Sequence {
		q := name()
		text, found := value()
		if s.At = x.Offset; !found && c.Kind == xdm.TextNode {
			return xdm.Sequence{}
		}
		return xdm.One(xdm.NewNode(xqtree.NewLeaf(s.nextTree(), c.Kind, q, checkValue(c.Kind, q, text))))
	}
}

// container compiles the constructor of an element or a document.
func (s *Scope) container(c *ir.Constructor, name func() *xdm.QName, parts []*ir.Expr) Thunk {
	b, adders := new(xqtree.Builder), make([]func(), len(parts))
	for i, part := range parts {
		adders[i] = s.adder(b, part)
	}
	return func() xdm.Sequence {
		b.Begin(s.nextTree(), c.Kind, name(), c.Declared)
		for _, add := range adders {
			add()
			b.EndPart()
		}
		return xdm.One(xdm.NewNode(b.End()))
	}
}

// adder compiles one part of some content.
func (s *Scope) adder(b *xqtree.Builder, part *ir.Expr) func() {
	m := s.Machine
	if c, ok := part.Detail.(*ir.Constructor); ok && c.Kind == xdm.AttributeNode { // which nothing else can see
		name, parts := s.nodeName(part)
		value := s.leafValue(parts)
		return func() {
			q := name()
			text, _ := value()
			m.At = part.Offset
			b.AddAttribute(q, checkValue(c.Kind, q, text))
		}
	}
	value := s.Compile(part)
	return func() {
		items := value()
		m.At = part.Offset
		xdm.CheckItemCount(items.Len())
		for i := range items.Len() {
			m.Spend(1)
			b.Add(items.At(i))
		}
	}
}

// leafValue compiles the text of a node that has no children. found says that there was an item.
func (s *Scope) leafValue(parts []*ir.Expr) func() (text string, found bool) {
	m, values := s.Machine, s.CompileAll(parts)
	var text xqtree.Joiner
	return func() (_ string, found bool) {
		text.Take()
		for p, value := range values {
			items := value()
			m.At = parts[p].Offset
			xdm.CheckItemCount(items.Len())
			for i := range items.Len() {
				if found = true; i > 0 {
					text.Add(" ")
				}
				piece := items.At(i).String()
				m.Spend(xdm.TextUnits(piece))
				text.Add(piece)
			}
		}
		return text.Take(), found
	}
}

// checkValue returns the value that a node gets, or refuses one that could not be written as XML.
func checkValue(kind xdm.Kind, name *xdm.QName, text string) string {
	switch {
	case kind == xdm.AttributeNode && xqtree.IsXMLID(*name):
		return xdm.CollapseXMLSpace(text)
	case kind == xdm.CommentNode && (strings.Contains(text, "--") || strings.HasSuffix(text, "-")):
		xdm.Raise("XQDY0072", "a comment cannot contain -- or end with -")
	case kind == xdm.InstructionNode && strings.Contains(text, "?>"):
		xdm.Raise("XQDY0026", "a processing instruction cannot contain ?>")
	case kind == xdm.InstructionNode:
		return strings.TrimLeftFunc(text, xdm.IsSpace)
	case kind == xdm.NamespaceNode && (text == "" || xqtree.IsReservedBinding(name.Local, text)):
		xdm.Raise("XQDY0101", "the prefix %q cannot be bound to %s", name.Local, xdm.Quote(text))
	}
	return text
}

// nodeName compiles the name of a constructor, and returns its other operands.
func (s *Scope) nodeName(x *ir.Expr) (name func() *xdm.QName, parts []*ir.Expr) {
	c := x.Detail.(*ir.Constructor)
	if !c.Computed {
		var checked *xdm.QName
		return func() *xdm.QName {
			if checked == nil {
				s.At = x.Offset
				checked = checkName(c.Kind, c.Name)
			}
			return checked
		}, x.Args
	}
	value := s.Compile(x.Args[0])
	return func() *xdm.QName {
		v := value()
		s.At = x.Args[0].Offset
		return checkName(c.Kind, computeName(c, v.OptionalAtom("the name of a node")))
	}, x.Args[1:]
}

func computeName(c *ir.Constructor, it xdm.Item) xdm.QName {
	qualified := c.Kind == xdm.ElementNode || c.Kind == xdm.AttributeNode
	switch t := it.Type(); {
	case t == xdm.XSQName && qualified:
		return it.QName()
	case c.Kind == xdm.NamespaceNode && it.String() == "":
		return xdm.QName{}
	case !t.IsText() || t == xdm.XSAnyURI:
		xdm.Raise("XPTY0004", "the name of a node must be a string, not %s", t)
	}
	text := xdm.TrimXMLSpace(it.String())
	if rest, ok := strings.CutPrefix(text, "Q{"); ok && qualified {
		if uri, local, _ := strings.Cut(rest, "}"); xdm.IsNCName(local) && !strings.Contains(uri, "{") {
			return xdm.QName{URI: xdm.CollapseXMLSpace(uri), Local: local}
		}
	}
	prefix, local, ok := xdm.ParseQName(text)
	uri, bound := c.Prefixes.Resolve(prefix)
	switch {
	case c.Kind == xdm.InstructionNode && (!ok || prefix != ""):
		xdm.Raise("XQDY0041", "%s cannot be the target of a processing instruction", xdm.Quote(text))
	case !ok || !qualified && prefix != "":
		xdm.Raise("XQDY0074", "%s is not a name in XML", xdm.Quote(text))
	case !bound:
		xdm.Raise("XQDY0074", "namespace prefix %s is not bound", prefix)
	case prefix == "" && c.Kind != xdm.ElementNode:
		uri = ""
	}
	return xdm.QName{URI: uri, Prefix: prefix, Local: local}
}

// checkName refuses a reserved name, and gives an attribute in a namespace a prefix.
func checkName(kind xdm.Kind, q xdm.QName) *xdm.QName {
	if q.Prefix == "" && q.URI == xdm.XMLNamespace {
		q.Prefix = "xml"
	}
	switch reserved := xqtree.IsReservedBinding(q.Prefix, q.URI); {
	case kind == xdm.ElementNode && reserved:
		xdm.Raise("XQDY0096", "an element cannot be named %s", q)
	case kind == xdm.AttributeNode && (reserved || q.URI == "" && q.Local == "xmlns"):
		xdm.Raise("XQDY0044", "an attribute cannot be named %s", q)
	case kind == xdm.InstructionNode && strings.EqualFold(q.Local, "xml"):
		xdm.Raise("XQDY0064", "%s cannot be the target of a processing instruction", q)
	case kind == xdm.AttributeNode && q.URI != "" && q.Prefix == "":
		q.Prefix = "ns"
	}
	return &q
}
