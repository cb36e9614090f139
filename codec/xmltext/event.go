package xmltext

// Kind says what an [Event] stands for.
type Kind uint8

// The kinds of event.
const (
	StartTag Kind = iota + 1
	EndTag
	// Text is one whole XPath text node, never empty: character data, CDATA
	// sections and references that stand side by side.
	Text
	Comment
	Instruction
	// Literal is source text that makes no node: the XML declaration, the
	// DOCTYPE, space outside the root element, an empty CDATA section, a
	// reference to an entity that is empty or begins with markup.
	Literal
)

// A Spelling turns a value back into its source text; see [AppendSpelled].
type Spelling struct {
	// Style says how the value is escaped. Stores keep it.
	Style Style
	// Patch is empty unless Style alone would not restore the source.
	Patch []byte
}

// Style is a set of escaping habits, the place of the value (text, attribute,
// comment) among them.
type Style uint16

// An Event is one piece of a document. Its byte slices are UTF-8, and belong
// to the scanner, which reuses them on the next call.
//
// Unless it is Implied, an event stands for this source text, where spelled
// means [AppendSpelled] of Value and Spelling:
//
//	StartTag     "<" Name, each attribute, Space, then "/>" if Empty or else ">"
//	EndTag       "</" Name Space ">", or nothing if Empty
//	Text         spelled
//	Comment      "<!--" spelled "-->"
//	Instruction  "<?" Name Space spelled "?>"
//	Literal      Value
//
// The source text of all events, in order, is the document.
type Event struct {
	Kind Kind
	// Implied marks what came wholly out of an entity: it is part of the
	// tree, and has no source text.
	Implied bool
	// Empty marks both events of an element written as one tag.
	Empty bool

	Name  []byte // qualified name of a tag, or target of an instruction
	URI   string // namespace of a start tag
	Attrs []Attr // in source order, then those that the DTD supplies
	Space []byte

	Value    []byte // as XPath sees it
	Spelling Spelling
}

// An Attr is an attribute or a namespace declaration. Unless it or its tag is
// Implied, its source text is Space Name Equals Quote spelled Quote.
type Attr struct {
	Name []byte // qualified
	URI  string // namespace of the name; empty for a declaration

	Declaration bool // xmlns or xmlns:prefix; Value is the namespace
	Implied     bool // a default from the DTD
	ID          bool // declared as ID, or xml:id

	Space  []byte
	Equals []byte // "=" with any space around it
	Quote  byte

	Value    []byte // as XPath sees it
	Spelling Spelling
}
