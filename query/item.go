package query

import (
	"iter"
	"math"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/internal/xqtree"
	"github.com/xcask/xcask/query/syntax"
)

// An Item is a result of an XQuery: an atom, a stored node or a constructed one.
type Item struct{ it xdm.Item }

// Type returns NodeSetType for a node, and StringType for any atom that is neither a
// number nor a boolean.
func (it Item) Type() Type {
	switch t := it.it.Type(); {
	case t == xdm.XSNode:
		return NodeSetType
	case t == xdm.XSBoolean:
		return BooleanType
	case t.IsNumeric():
		return NumberType
	}
	return StringType
}

var structureKinds = [...]structure.Kind{
	xdm.DocumentNode: structure.Document, xdm.ElementNode: structure.Element, xdm.AttributeNode: structure.Attribute,
	xdm.TextNode: structure.Text, xdm.CommentNode: structure.Comment, xdm.InstructionNode: structure.Instruction,
	xdm.NamespaceNode: structure.Declaration,
}

// Kind returns the kind of a node, and Text for an atom.
func (it Item) Kind() structure.Kind {
	if !it.it.IsNode() {
		return structure.Text
	}
	return structureKinds[it.it.Node().Kind()]
}

// Name returns what name() does, and "" for an atom.
func (it Item) Name() string {
	if !it.it.IsNode() {
		return ""
	}
	return it.it.Node().Name().String()
}

// Text returns what string() does. Only a node's can fail.
func (it Item) Text() (text string, err error) {
	if !it.it.IsNode() {
		return it.it.String(), nil
	}
	defer xdm.Catch(&err)
	if fault := xdm.Try(func() { text = it.it.String() }); fault != nil {
		return "", &syntax.Error{Code: fault.Code, Msg: fault.Message}
	}
	return text, nil
}

// Number returns what number() does for an atom.
func (it Item) Number() float64 {
	if it.it.IsNode() || !xdm.Castable(it.it, xdm.XSDouble, nil) {
		return math.NaN()
	}
	return xdm.Cast(it.it, xdm.XSDouble, nil).Float64()
}

// Stored reports whether it is a stored node, and returns that and its source.
func (it Item) Stored() (Node, Source, bool) {
	if !it.it.IsNode() {
		return Node{}, nil, false
	}
	n := it.it.Node()
	src := xqtree.SourceOf(n.Tree)
	return Node{Node: xqtree.NodeOf(n.ID)}, src, src != nil
}

// Original returns the node that a constructor has copied to make it, or else it.
// Both have the same markup.
func (it Item) Original() Item {
	if !it.it.IsNode() {
		return it
	}
	n, _ := xqtree.Original(it.it.Node())
	return Item{xdm.NewNode(n)}
}

func (it Item) constructed() *xqtree.Constructed {
	_, c := xqtree.Original(it.it.Node())
	return c
}

// The rest is for an element or document whose Original is not stored.

// Namespaces yields the bindings that it was made with.
func (it Item) Namespaces() iter.Seq[Namespace] {
	return func(yield func(Namespace) bool) {
		for _, b := range it.constructed().Namespaces(0) {
			if !yield(Namespace(b)) {
				return
			}
		}
	}
}

// Attributes yields the name and the value of each.
func (it Item) Attributes() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for _, a := range it.constructed().Attributes {
			if !yield(a.Name.String(), a.Value) {
				return
			}
		}
	}
}

// Content yields the originals of its children, and text as strings.
func (it Item) Content() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for _, child := range it.constructed().Content {
			if !yield(Item{child}) {
				return
			}
		}
	}
}
