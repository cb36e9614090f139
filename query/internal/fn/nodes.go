package fn

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
)

// nodeArg returns the node in the first argument, unless that is empty.
func nodeArg(args []xdm.Sequence) (n xdm.NodeRef, ok bool) {
	if args[0].IsEmpty() {
		return n, false
	}
	return args[0].First().Node(), true
}

func nodeResult(n xdm.NodeRef) xdm.Sequence { return xdm.One(xdm.NewNode(n)) }

func fnRoot(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if n, ok := nodeArg(args); ok {
		return nodeResult(n.Root())
	}
	return xdm.Sequence{}
}

func fnHasChildren(c *Context, args []xdm.Sequence) xdm.Sequence {
	n, ok := nodeArg(args)
	return booleanResult(ok && len(c.children(n)) > 0)
}

func (c *Context) children(n xdm.NodeRef) []xdm.NodeRef {
	children := n.Children()
	c.Spend(len(children))
	return children
}

func fnNilled(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if n, ok := nodeArg(args); ok && n.Kind() == xdm.ElementNode {
		return booleanResult(false) // only validation makes an element nilled
	}
	return xdm.Sequence{}
}

func fnGenerateID(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if n, ok := nodeArg(args); ok {
		return stringResult(fmt.Sprintf("t%xn%x", uint64(n.Tree.Order), n.ID))
	}
	return stringResult("")
}

// inherited returns the values of an attribute in XML's namespace at n and above it, nearest first.
func (c *Context) inherited(n xdm.NodeRef, local string) (values []string) {
	for ok := true; ok; n, ok = n.Parent() {
		c.Spend(1)
		for _, attribute := range n.Attributes() {
			if attribute.Name().Equal(xdm.QName{URI: xdm.XMLNamespace, Local: local}) {
				values = append(values, attribute.StringValue())
			}
		}
	}
	return values
}

func fnLang(c *Context, args []xdm.Sequence) xdm.Sequence {
	values := c.inherited(args[1].First().Node(), "lang")
	return booleanResult(len(values) > 0 && IsLanguage(values[0], textArg(args, 0)))
}

func fnID(c *Context, args []xdm.Sequence) xdm.Sequence {
	root := args[1].First().Node().Root()
	if root.Kind() != xdm.DocumentNode {
		xdm.Raise("FODC0001", "id() needs a node in a document")
	}
	var found xdm.Builder
	for _, list := range args[0].All() {
		for id := range strings.FieldsFuncSeq(list.String(), xdm.IsSpace) {
			c.Spend(1)
			if n, ok := c.idsOf(root)[id]; ok && xdm.IsNCName(id) {
				found.Add(xdm.NewNode(n))
			}
		}
	}
	return xdm.InDocumentOrder(c.Meter, found.Sequence())
}

// indexedDocuments bounds the documents whose IDs are kept.
const indexedDocuments = 64

// idsOf returns the first element with each ID.
func (c *Context) idsOf(root xdm.NodeRef) map[string]xdm.NodeRef {
	if ids, ok := c.ids[root]; ok {
		return ids
	}
	ids := make(map[string]xdm.NodeRef)
	for pending := []xdm.NodeRef{root}; len(pending) > 0; {
		n := pending[len(pending)-1]
		for _, attribute := range n.Attributes() {
			if !n.Tree.IsID(attribute.ID) {
				continue
			}
			if id := xdm.TrimXMLSpace(attribute.StringValue()); ids[id].Tree == nil {
				ids[id] = n
			}
		}
		children := c.children(n)
		slices.Reverse(children)
		pending = append(pending[:len(pending)-1], children...)
	}
	if c.ids == nil || len(c.ids) == indexedDocuments {
		c.ids = make(map[xdm.NodeRef]map[string]xdm.NodeRef)
	}
	c.ids[root] = ids
	return ids
}

func fnPath(c *Context, args []xdm.Sequence) xdm.Sequence {
	n, ok := nodeArg(args)
	if !ok {
		return xdm.Sequence{}
	}
	var steps []string
	for parent, ok := n.Parent(); ok; parent, ok = n.Parent() {
		step := stepTo(n)
		if kind := n.Kind(); kind != xdm.AttributeNode && kind != xdm.NamespaceNode {
			step = fmt.Sprintf("%s[%d]", step, c.placeOf(n, parent))
		}
		c.Spend(1)
		steps, n = append(steps, step), parent
	}
	switch {
	case n.Kind() != xdm.DocumentNode:
		steps = append(steps, "Q{"+xdm.FunctionNamespace+"}root()")
	case len(steps) == 0:
		return stringResult("/")
	default:
		steps = append(steps, "")
	}
	slices.Reverse(steps)
	return stringResult(strings.Join(steps, "/"))
}

func stepTo(n xdm.NodeRef) string {
	switch kind, name := n.Kind(), n.Name(); {
	case kind == xdm.ElementNode:
		return "Q{" + name.URI + "}" + name.Local
	case kind == xdm.AttributeNode && name.URI != "":
		return "@Q{" + name.URI + "}" + name.Local
	case kind == xdm.AttributeNode:
		return "@" + name.Local
	case kind == xdm.InstructionNode:
		return "processing-instruction(" + name.Local + ")"
	default:
		return kind.String()
	}
}

// keptPlaces bounds the memory of path() to some tens of megabytes, beyond what
// the largest family needs.
const keptPlaces = 1 << 20

// placeOf numbers all of n's siblings at once, so that the paths of many take linear time.
func (c *Context) placeOf(n, parent xdm.NodeRef) int {
	if place, ok := c.places[n]; ok {
		return place
	}
	children := c.children(parent)
	if c.places == nil || len(c.places) > keptPlaces+2*c.widest {
		c.places = make(map[xdm.NodeRef]int)
	}
	c.widest = max(c.widest, len(children))
	type test struct {
		kind       xdm.Kind
		uri, local string
	}
	counts := make(map[test]int)
	for _, child := range children {
		name := child.Name()
		like := test{child.Kind(), name.URI, name.Local}
		counts[like]++
		c.places[child] = counts[like]
	}
	return c.places[n]
}

func fnInnermost(c *Context, args []xdm.Sequence) xdm.Sequence {
	nodes, above := xdm.InDocumentOrder(c.Meter, args[0]).AppendTo(nil), make(map[xdm.NodeRef]bool)
	for _, it := range nodes {
		for n, ok := it.Node().Parent(); ok && !above[n]; n, ok = n.Parent() {
			c.Spend(1)
			above[n] = true
		}
	}
	return xdm.FromItems(slices.DeleteFunc(nodes, func(it xdm.Item) bool { return above[it.Node()] }))
}

func fnOutermost(c *Context, args []xdm.Sequence) xdm.Sequence {
	var (
		out  xdm.Builder
		last xdm.NodeRef // in document order, only the last one kept can lie above the next
	)
	for _, it := range xdm.InDocumentOrder(c.Meter, args[0]).All() {
		n, ok := it.Node().Parent()
		for ; ok && n != last; n, ok = n.Parent() {
			c.Spend(1)
		}
		if !ok {
			out.Add(it)
			last = it.Node()
		}
	}
	return out.Sequence()
}

func documentURI(n xdm.NodeRef) string {
	if n.Kind() != xdm.DocumentNode {
		return ""
	}
	return n.Tree.DocumentURI(n.ID)
}

func fnDocumentURI(_ *Context, args []xdm.Sequence) xdm.Sequence {
	if n, ok := nodeArg(args); ok {
		return optionalURI(documentURI(n))
	}
	return xdm.Sequence{}
}

func fnDoc(c *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	n, ok := c.Documents.Document(textArg(args, 0))
	if !ok {
		xdm.Raise("FODC0002", "the store has no document named %s, and a query reads nothing else", xdm.Quote(textArg(args, 0)))
	}
	return nodeResult(n)
}

func fnDocAvailable(c *Context, args []xdm.Sequence) xdm.Sequence {
	_, ok := c.Documents.Document(textArg(args, 0))
	return booleanResult(ok && !args[0].IsEmpty())
}

func fnCollection(c *Context, args []xdm.Sequence) xdm.Sequence {
	if len(args) > 0 && !args[0].IsEmpty() {
		xdm.Raise("FODC0002", "there is no collection named %s; collection() without a name is the selected documents", xdm.Quote(textArg(args, 0)))
	}
	return c.Documents.Collection()
}

func fnURICollection(c *Context, args []xdm.Sequence) xdm.Sequence {
	var out xdm.Builder
	for _, it := range fnCollection(c, args).All() {
		c.Spend(1)
		out.AddAll(optionalURI(documentURI(it.Node())))
	}
	return out.Sequence()
}
