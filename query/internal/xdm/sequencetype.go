package xdm

import (
	"strconv"

	"github.com/xcask/xcask/internal/undeclared"
)

// An Occurrence says how many items a [SequenceType] takes.
type Occurrence uint8

// The occurrences. Zero is that of empty-sequence().
const (
	ExactlyOne Occurrence = iota
	ZeroOrOne
	ZeroOrMore
	OneOrMore
	Zero
)

func (o Occurrence) allows(n int) bool {
	switch n {
	case 0:
		return o != ExactlyOne && o != OneOrMore
	case 1:
		return o != Zero
	}
	return o == ZeroOrMore || o == OneOrMore
}

// A NodeTest selects nodes by kind and name.
type NodeTest struct {
	Kind             Kind
	URI, Local       string
	Prefix           string // as written; a name that has it undeclared matches too
	AnyURI, AnyLocal bool
	Element          *NodeTest // for document-node(element(...))
	Never            bool      // it asks for a type that only validation gives
}

// KindTest returns the test for all nodes of a kind.
func KindTest(k Kind) *NodeTest { return &NodeTest{Kind: k, AnyURI: true, AnyLocal: true} }

// Matches reports whether n passes the test.
func (t *NodeTest) Matches(n NodeRef) bool {
	switch {
	case t.Never || t.Kind != AnyNode && t.Kind != n.Kind():
		return false
	case t.Element != nil:
		return t.Element.matchesOnlyElement(n)
	case t.AnyURI && t.AnyLocal:
		return true
	}
	name := n.Name()
	return (t.AnyLocal || t.Local == name.Local) && (t.AnyURI || t.URI == name.URI || undeclared.Is(name.URI, t.Prefix))
}

func (t *NodeTest) matchesOnlyElement(document NodeRef) bool {
	found := false
	for _, child := range document.Children() {
		if kind := child.Kind(); kind == ElementNode || kind == TextNode {
			if found || !t.Matches(child) {
				return false
			}
			found = true
		}
	}
	return found
}

// String returns the test as a query spells it.
func (t *NodeTest) String() string {
	inner := t.Local
	switch {
	case t.Element != nil:
		inner = t.Element.String()
	case !t.AnyURI && t.URI != "":
		inner = "Q{" + t.URI + "}" + t.Local
	}
	return kindNames[t.Kind] + "(" + inner + ")"
}

// A SequenceType is a type of items, and how many there may be.
type SequenceType struct {
	Item   TypeCode // XSItem, XSNode or an atomic type
	Occurs Occurrence
	Node   *NodeTest // narrows XSNode
}

// String returns the type as a query spells it.
func (t SequenceType) String() string {
	if t.Occurs == Zero {
		return XSAbsent.String()
	}
	return t.itemString() + [...]string{"", "?", "*", "+"}[t.Occurs]
}

func (t SequenceType) itemString() string {
	if t.Node != nil {
		return t.Node.String()
	}
	return t.Item.String()
}

// Matches reports whether s is an instance of t.
func (t SequenceType) Matches(m Meter, s Sequence) bool {
	return t.Occurs.allows(s.Len()) && t.mismatch(m, s).IsAbsent()
}

// mismatch returns the first item of s that is not of t's item type.
func (t SequenceType) mismatch(m Meter, s Sequence) Item {
	if t.Item == XSItem {
		return Item{}
	}
	if s.IsRange() {
		s = One(s.First())
	}
	for _, it := range s.All() {
		m.Spend(1)
		if !it.Type().Is(t.Item) || t.Node != nil && !t.Node.Matches(it.Node()) {
			return it
		}
	}
	return Item{}
}

// Convert applies the function conversion rules: where t is atomic it atomizes
// s, casts untyped values and promotes numbers and URIs. what names s in the
// error for a value that still does not match.
func (t SequenceType) Convert(m Meter, s Sequence, what string) Sequence {
	if s.head.Type() == t.Item && t.Node == nil && t.Occurs != Zero {
		m.Spend(s.head.Units())
		return s
	}
	if n := s.Len(); !t.Occurs.allows(n) {
		actual := strconv.Itoa(n) + " items"
		if n < 2 {
			actual = [...]string{"empty", "one item"}[n]
		}
		wanted := [...]string{"one item", "at most one item", "", "at least one item", "empty"}[t.Occurs]
		Raise(codeType, "%s must be %s (%s), but is %s", what, wanted, t, actual)
	}
	if !t.Item.IsAtomic() {
		if it := t.mismatch(m, s); !it.IsAbsent() {
			Raise(codeType, "%s must be %s, not %s", what, t.itemString(), it.describe())
		}
		return s
	}
	if s.Len() == 1 {
		it := s.head.convert(t.Item, what)
		m.Spend(it.Units())
		return One(it)
	}
	if s.IsRange() && XSInteger.Is(t.Item) {
		return s
	}
	return s.mapItems(m, func(it Item) (Item, bool) {
		converted := it.convert(t.Item, what)
		return converted, converted.Type() != it.Type()
	})
}

// convert applies the function conversion rules to one item.
func (it Item) convert(to TypeCode, what string) Item {
	it = it.Atomize()
	switch from := it.Type(); {
	case from == XSUntypedAtomic && to == XSString:
		return NewString(it.text())
	case from.Is(to):
		return it
	case from == XSUntypedAtomic && (to == XSQName || to == XSNotation):
		Raise("XPTY0117", "%s must be %s, which an untyped value cannot become", what, to)
	case from == XSUntypedAtomic, from == XSAnyURI && to == XSString,
		from.IsNumeric() && to == XSDouble, from.IsDecimal() && to == XSFloat:
		return Cast(it, to, nil)
	}
	panic(Errorf(codeType, "%s must be %s, not %s", what, to, it.Type()))
}
