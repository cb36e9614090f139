package store

import (
	"bytes"
	"encoding/xml"
	"io"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/markup"
)

// A Kind is the type of a node or of a value.
type Kind string

// The kinds of [Item].
const (
	KindDocument    Kind = "document"
	KindElement     Kind = "element"
	KindAttribute   Kind = "attribute"
	KindText        Kind = "text"
	KindComment     Kind = "comment"
	KindInstruction Kind = "processing-instruction"
	KindNamespace   Kind = "namespace"
	KindNumber      Kind = "number"
	KindString      Kind = "string"
	KindBoolean     Kind = "boolean"
)

var (
	nodeKinds = [...]Kind{
		structure.Document: KindDocument, structure.Element: KindElement, structure.Attribute: KindAttribute,
		structure.Text: KindText, structure.Space: KindText, structure.Comment: KindComment,
		structure.Instruction: KindInstruction, structure.Declaration: KindNamespace,
	}
	valueKinds = [...]Kind{query.NumberType: KindNumber, query.StringType: KindString, query.BooleanType: KindBoolean}
)

const noDocument = -1

var errNoItem = invalidError("the zero Item is not a result")

// An Item is one result of a query: a node, a number, a string or a boolean.
// The other atoms of XQuery, such as dates, count as strings.
// A node's content is decoded only when it is asked for.
//
// Items are safe for concurrent use. They can be read after their loop has
// ended, until the store is closed or a write rewrites their data; see [ErrExpired].
type Item struct {
	querySource *querySource
	value       *query.Value // nil for a node
	// computed is an atom or a constructed node of XQuery.
	computed *query.Item
	node     query.Node
	doc      int32 // index in the query source's docs
}

// Document returns the name of the document that the item comes from. That is
// "" for a value computed once for the whole collection().
func (it Item) Document() string {
	if it.querySource == nil || it.doc == noDocument {
		return ""
	}
	return it.querySource.name(int(it.doc))
}

// Kind returns what the item is.
func (it Item) Kind() Kind {
	switch {
	case it.querySource == nil:
		return ""
	case it.value != nil:
		return valueKinds[it.value.Type()]
	case it.isAtom():
		return valueKinds[it.computed.Type()]
	case it.computed != nil:
		return nodeKinds[it.computed.Kind()]
	}
	return nodeKinds[query.NodeKind(it.querySource.source, it.node)]
}

func (it Item) isAtom() bool { return it.computed != nil && it.computed.Type() != query.NodeSetType }

// Name returns what XPath's name() does, and "" for a value.
func (it Item) Name() string {
	if it.querySource == nil || it.value != nil {
		return ""
	}
	if it.computed != nil {
		return it.computed.Name()
	}
	return query.NodeName(it.querySource.source, it.node)
}

func (it Item) use(work func() error) error {
	if it.querySource == nil {
		return errNoItem
	}
	return it.querySource.use(work)
}

func (it Item) print(w io.Writer, work func(*printer)) error {
	if it.querySource == nil {
		return errNoItem
	}
	return it.querySource.print(w, work)
}

// Text returns what XPath's string() does: for an element, all the text within it.
func (it Item) Text() (text string, err error) {
	err = it.use(func() error {
		it.querySource.prefetch(false)
		text = it.text()
		return nil
	})
	return text, err
}

func (it Item) text() string {
	if it.value != nil {
		return it.value.String()
	}
	if it.computed != nil {
		text, err := it.computed.Text()
		fault.Raise(exported(err))
		return strings.Clone(text)
	}
	// A copy, since a part of a block would keep all of it in memory.
	return strings.Clone(query.StringValue(it.querySource.source, it.node))
}

// Number returns what XPath's number() does, which is NaN for text that is no number.
func (it Item) Number() (float64, error) {
	if it.value != nil {
		return it.value.Number(), nil
	}
	if it.isAtom() {
		return it.computed.Number(), nil
	}
	text, err := it.Text()
	return query.String(text).Number(), err
}

// String is Text for printing. If the text cannot be read, it describes the error.
func (it Item) String() string {
	text, err := it.Text()
	if err != nil {
		return "%!(" + err.Error() + ")"
	}
	return text
}

// WriteText writes [Item.Text] without holding all of it in memory.
func (it Item) WriteText(w io.Writer) error {
	if it.value != nil {
		_, err := io.WriteString(w, it.value.String())
		return err
	}
	if it.computed != nil {
		text, err := it.Text()
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		return err
	}
	return it.print(w, func(p *printer) {
		it.querySource.prefetch(false)
		p.WriteText(p, it.node)
	})
}

// WriteXML writes a node as markup, and a value as [Item.Text]. An element is
// well-formed by itself: it carries the namespace declarations that it needs,
// and entities are expanded. Only [Store.Get] keeps the original spelling.
//
// If indent is not empty, children go on lines of their own, except among text
// and under xml:space="preserve", even if that stands on an ancestor of the item.
func (it Item) WriteXML(w io.Writer, indent string) error {
	if it.value != nil || it.isAtom() {
		return it.WriteText(w)
	}
	if it.computed != nil {
		return it.print(w, func(p *printer) { p.WriteItem(p, *it.computed, indent) })
	}
	return it.print(w, func(p *printer) {
		it.querySource.prefetch(true)
		p.WriteXML(p, it.node, indent)
	})
}

// XML returns what [Item.WriteXML] writes without an indent.
func (it Item) XML() (string, error) {
	var out strings.Builder
	if err := it.WriteXML(&out, ""); err != nil {
		return "", err
	}
	return out.String(), nil
}

// Decode stores an element or document in v, as [xml.Unmarshal] does. Any other
// item decodes as an element that holds its text, so v may be a *string or *int.
func (it Item) Decode(v any) error {
	var out bytes.Buffer
	if kind := it.Kind(); kind == KindElement || kind == KindDocument {
		if err := it.WriteXML(&out, ""); err != nil {
			return err
		}
		return xml.Unmarshal(out.Bytes(), v)
	}
	text, err := it.Text()
	if err != nil {
		return err
	}
	return xml.Unmarshal(markup.Parseable(append(markup.AppendText([]byte("<value>"), text), "</value>"...)), v)
}
