package query

import (
	"cmp"
	"iter"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

const xmlURI = "http://www.w3.org/XML/1998/namespace"

// A Node is a node of XPath's data model.
type Node struct {
	structure.Node
	// Namespace is zero, except in a namespace node of the element Node. There
	// it is the path of the declaration, or -1 for the prefix xml.
	Namespace int32
}

const xmlNamespace = -1

// A Namespace binds a prefix, which is empty for the default namespace.
type Namespace struct{ Prefix, URI string }

// stepOf returns the kind and name of n. A namespace node has those of its declaration.
func stepOf(s *structure.Summary, n Node) *structure.Step {
	switch n.Namespace {
	case 0:
		return &s.Paths[n.Path].Step
	case xmlNamespace:
		return &structure.Step{Kind: structure.Declaration, Name: "xml", URI: xmlURI}
	}
	return &s.Paths[n.Namespace].Step
}

// NodeKind returns the kind of n: Text for white space too, and Declaration
// for a namespace node.
func NodeKind(src Source, n Node) structure.Kind {
	if kind := stepOf(src.Summary(), n).Kind; kind != structure.Space {
		return kind
	}
	return structure.Text
}

// NodeName returns what name() does.
func NodeName(src Source, n Node) string { return qualifiedName(stepOf(src.Summary(), n)) }

func qualifiedName(step *structure.Step) string {
	switch step.Kind {
	case structure.Element, structure.Attribute, structure.Instruction, structure.Declaration:
		return step.Name
	}
	return ""
}

// StringValue returns what string() does.
func StringValue(src Source, n Node) string {
	s := src.Summary()
	switch step := stepOf(s, n); {
	case step.Kind == structure.Declaration:
		return step.URI
	case !step.Kind.HasStructure():
		return src.Value(n.Node)
	}
	if text, ok := soleText(s, n.Path); ok {
		return textOf(src, s, n.Node, text)
	}
	var buffer [128]byte
	return string(appendText(buffer[:0], src, s, n.Node))
}

// AppendStringValue appends the [StringValue] of n to dst.
func AppendStringValue(dst []byte, src Source, n Node) []byte {
	if s := src.Summary(); stepOf(s, n).Kind.HasStructure() {
		return appendText(dst, src, s, n.Node)
	}
	return append(dst, StringValue(src, n)...)
}

// noPath is a PathID that no path has.
const noPath structure.PathID = -1

// maxPlainChildren keeps soleText cheap enough to ask for every node.
const maxPlainChildren = 32

// soleText reports whether no instance of p has more than one text node below
// it, which is then a child on the path returned. That is noPath if none has any.
func soleText(s *structure.Summary, p structure.PathID) (text structure.PathID, ok bool) {
	text = noPath
	for i, id := range s.Paths[p].Children {
		switch child := &s.Paths[id]; {
		case child.Kind == structure.Element || child.Kind == structure.Space || i == maxPlainChildren:
			return noPath, false
		case child.Kind == structure.Text:
			if child.Repeats || text != noPath {
				return noPath, false
			}
			text = id
		}
	}
	return text, true
}

// textOf returns the string value of an element, given its soleText.
func textOf(src Source, s *structure.Summary, n structure.Node, text structure.PathID) string {
	if text == noPath {
		return ""
	}
	child := structure.Node{Path: text, Ordinal: n.Ordinal}
	if !s.OnePerParent(text) {
		if child.Ordinal = src.FirstChild(text, n.Ordinal); child.Ordinal == src.FirstChild(text, n.Ordinal+1) {
			return ""
		}
	}
	return src.Value(child)
}

func appendText(dst []byte, src Source, s *structure.Summary, n structure.Node) []byte {
	eachPiece(src, s, n, func(piece string) bool {
		dst = append(dst, piece...)
		return true
	})
	return dst
}

// eachPiece gives take the string value of an element, and reports whether it wants more.
func eachPiece(src Source, s *structure.Summary, n structure.Node, take sink) (more bool) {
	if text, ok := soleText(s, n.Path); ok {
		return take(textOf(src, s, n, text))
	}
	at, end := src.ChildSpan(n)
	if at == end {
		return take("") // so that take can count the work
	}
	for more = true; more && at < end; at++ {
		switch child := src.ChildAt(n.Path, at); s.Paths[child.Path].Kind {
		case structure.Element:
			more = eachPiece(src, s, child, take)
		case structure.Text, structure.Space:
			more = take(src.Value(child))
		}
	}
	return more
}

// Namespaces returns the bindings in scope at an element, less that of xml.
func Namespaces(src Source, element Node) []Namespace {
	var bindings []Namespace
	for _, p := range declarationsInScope(src, element.Node) {
		step := &src.Summary().Paths[p].Step
		bindings = append(bindings, Namespace{step.Name, step.URI})
	}
	return bindings
}

// declarationsInScope returns the paths of the declarations that bind a
// prefix at element n, by prefix. It reads structure only as far up as the
// summary leaves a doubt.
func declarationsInScope(src Source, n structure.Node) []structure.PathID {
	s := src.Summary()
	var found []structure.PathID
	for p := n.Path; p != structure.Root; p = s.Paths[p].Parent {
		for id := range declarationsOf(s, p) {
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

// declarationsOf yields the declaration paths directly below p.
func declarationsOf(s *structure.Summary, p structure.PathID) iter.Seq[structure.PathID] {
	return func(yield func(structure.PathID) bool) {
		for _, id := range s.Paths[p].Children {
			if s.Paths[id].Kind == structure.Declaration && !yield(id) {
				return
			}
		}
	}
}

// isChild reports whether nodes of a kind lie on the child axis.
func isChild(k structure.Kind) bool {
	return k == structure.Element || k >= structure.Text && k <= structure.Space
}
