package query

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A Source is a forest of documents in stored form. It serves one goroutine.
// A method that cannot read its block panics with an error; this package lets
// panics pass, and the caller recovers them.
type Source = xdm.Source

// A Node is a node of XPath's data model.
type Node = xdm.Node

// A Namespace binds a prefix, which is empty for the default namespace.
type Namespace = xdm.Namespace

// Type is the type of an expression or a [Value].
type Type = syntax.Type

// The types of XPath 1.0.
const (
	NodeSetType = syntax.NodeSetType
	StringType  = syntax.StringType
	NumberType  = syntax.NumberType
	BooleanType = syntax.BooleanType
)

// A Value is a string, a number or a boolean. The zero Value has NodeSetType,
// and stands where the result is nodes.
type Value = xdm.Value

// String returns s as a Value.
func String(s string) Value { return xdm.String(s) }

// Number returns f as a Value.
func Number(f float64) Value { return xdm.Number(f) }

// Boolean returns b as a Value.
func Boolean(b bool) Value { return xdm.Boolean(b) }

// NodeKind returns the kind of n: Text for white space too, and Declaration
// for a namespace node.
func NodeKind(src Source, n Node) structure.Kind { return xdm.NodeKind(src, n) }

// NodeName returns what name() does.
func NodeName(src Source, n Node) string { return xdm.NodeName(src, n) }

// StringValue returns what string() does.
func StringValue(src Source, n Node) string { return xdm.StringValue(src, n) }

// AppendStringValue appends the [StringValue] of n to dst.
func AppendStringValue(dst []byte, src Source, n Node) []byte {
	return xdm.AppendStringValue(dst, src, n)
}

// Namespaces returns the bindings in scope at an element, less that of xml.
func Namespaces(src Source, element Node) []Namespace { return xdm.Namespaces(src, element) }
