package ir

import (
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/internal/undeclared"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// DefaultPrefix stands for the default namespace of a document's root element.
const DefaultPrefix = xdm.DefaultPrefix

// A NodeTest is a node test on some axis, with its prefix resolved as far as
// that can be done without a document.
type NodeTest struct {
	Kinds    uint16 // a bit for each structure.Kind that may pass
	local    string
	uri      string
	prefix   string // that is bound to uri; a name that has it undeclared matches too
	anyLocal bool
	anyURI   bool
	// Automatic is a prefix that each document binds for itself. Then anyURI is set.
	Automatic string
}

// AnyKind is the Kinds of node().
const AnyKind = 1<<(structure.Declaration+1) - 1

// AnyNode is node().
var AnyNode = NodeTest{Kinds: AnyKind, anyLocal: true, anyURI: true}

// NewNodeTest resolves a test. A prefix that namespaces lacks becomes automatic.
func NewNodeTest(axis syntax.Axis, test syntax.Test, namespaces map[string]string) NodeTest {
	t := NodeTest{local: test.Local, anyLocal: true, anyURI: true}
	switch test.Kind {
	case syntax.NodeTest:
		t.Kinds = AnyKind
	case syntax.TextTest:
		t.Kinds = 1<<structure.Text | 1<<structure.Space
	case syntax.CommentTest:
		t.Kinds = 1 << structure.Comment
	case syntax.InstructionTest, syntax.TargetTest:
		t.Kinds, t.anyLocal = 1<<structure.Instruction, test.Kind == syntax.InstructionTest
	case syntax.NameTest:
		t.Kinds, t.anyLocal = 1<<principalKind(axis), test.Local == syntax.Wildcard
		if uri, ok := namespace(test.Prefix, namespaces); ok {
			t.uri, t.anyURI, t.prefix = uri, false, test.Prefix
		} else if test.Prefix != syntax.Wildcard {
			t.Automatic = test.Prefix
		}
	}
	return t
}

func principalKind(axis syntax.Axis) structure.Kind {
	switch axis {
	case syntax.Attribute:
		return structure.Attribute
	case syntax.Namespace:
		return structure.Declaration
	}
	return structure.Element
}

// namespace resolves a prefix that means the same in every document.
func namespace(prefix string, namespaces map[string]string) (uri string, ok bool) {
	switch prefix {
	case "", syntax.Wildcard:
		return "", prefix == ""
	case "xml":
		return xdm.XMLURI, true
	}
	uri, ok = namespaces[prefix]
	return uri, ok
}

// Matches applies the test, except for an automatic prefix.
func (t *NodeTest) Matches(step *structure.Step) bool {
	return t.Kinds&(1<<step.Kind) != 0 &&
		(t.anyLocal || hasLocalName(step, t.local)) &&
		(t.anyURI || xdm.NamespaceURI(step) == t.uri || undeclared.Is(xdm.NamespaceURI(step), t.prefix))
}

// Matching returns, in order, the paths that pass Matches.
func (t *NodeTest) Matching(paths []structure.Path) (found []structure.PathID) {
	for p := range paths {
		// The kind and the last byte rule out nearly all, without a call.
		step := &paths[p].Step
		if t.Kinds&(1<<step.Kind) != 0 && (t.anyLocal || endAlike(step.Name, t.local)) && t.Matches(step) {
			found = append(found, structure.PathID(p))
		}
	}
	return found
}

func endAlike(name, local string) bool {
	return len(name) >= len(local) && (local == "" || name[len(name)-1] == local[len(local)-1])
}

// Narrowed returns t, which takes any local name of elements or attributes, for only one.
func (t NodeTest) Narrowed(local string) (_ NodeTest, ok bool) {
	ok = t.anyLocal && (t.Kinds == 1<<structure.Element || t.Kinds == 1<<structure.Attribute) && local != "" && !strings.Contains(local, ":")
	t.local, t.anyLocal = local, false
	return t, ok
}

// hasLocalName is step.Local() == local, without a search for the colon.
func hasLocalName(step *structure.Step, local string) bool {
	cut := len(step.Name) - len(local)
	if cut > 0 {
		return step.Name[cut-1] == ':' && step.Local() == local
	}
	return step.Name == local
}

// MayLieOn reports whether an axis has nodes of a kind. On the
// descendant-or-self axis an attribute can only be the context node itself.
func MayLieOn(axis syntax.Axis, kind structure.Kind) bool {
	switch axis {
	case syntax.Attribute:
		return kind == structure.Attribute
	case syntax.Self, syntax.Parent, syntax.Ancestor, syntax.AncestorOrSelf, syntax.DescendantOrSelf:
		return kind < structure.Declaration
	}
	return xdm.IsChild(kind)
}

// AnyElement reports whether elements of any local name may pass.
func (t *NodeTest) AnyElement() bool { return t.anyLocal && t.Kinds&(1<<structure.Element) != 0 }
