// Package xqsyntax parses XQuery 3.1 into a tree. It resolves no name and checks no type.
package xqsyntax

import "github.com/xcask/xcask/query/syntax"

// A Module is a whole query.
type Module struct {
	Namespaces []NamespaceDecl
	// The two default namespaces are nil unless the prolog sets them.
	ElementNamespace, FunctionNamespace *string
	BaseURI                             string
	DecimalFormats                      []DecimalFormatDecl
	Variables                           []*VariableDecl
	Functions                           []*FunctionDecl
	Body                                Expr
}

// An Expr is a node of the tree.
type Expr interface{ Offset() int }

// At is a place in the query, in bytes.
type At int

// Offset returns the place.
func (a At) Offset() int { return int(a) }

// Wildcard stands for any prefix or any local name.
const Wildcard = "*"

// A Name is a name as written: prefix:local, or if Braced, Q{URI}local.
type Name struct {
	At
	Prefix, Local, URI string
	Braced             bool
}

// String spells the name as it was written.
func (n Name) String() string {
	switch {
	case n.Braced:
		return "Q{" + n.URI + "}" + n.Local
	case n.Prefix != "":
		return n.Prefix + ":" + n.Local
	}
	return n.Local
}

// A NamespaceDecl binds a prefix, in the prolog or on a direct element.
type NamespaceDecl struct {
	At
	Prefix, URI string
}

// A DecimalFormatDecl is "declare decimal-format". The default one has no Local in its Name.
type DecimalFormatDecl struct {
	Name       Name
	Properties map[string]string
}

// A Binding introduces a variable. Type and Value may be nil.
type Binding struct {
	Name  Name
	Type  *SequenceType
	Value Expr
}

// A VariableDecl is "declare variable".
type VariableDecl struct {
	Binding
	External bool
}

// A FunctionDecl is "declare function".
type FunctionDecl struct {
	Name   Name
	Params []Binding
	Result *SequenceType
	Body   Expr
}

// A Kind is a kind of node, as tests and constructors name it.
type Kind uint8

// The kinds. A test of Principal is a name test, and one of AnyKind is node().
const (
	Principal Kind = iota
	AnyKind
	Document
	Element
	Attribute
	Text
	Comment
	Instruction
	Namespace
)

// A Test is a node test.
type Test struct {
	Kind Kind
	Name *Name // nil for any
	Type *Name // the T of element(name, T)
	Root *Test // the test within document-node()
}

// A SequenceType has an atomic type, a kind test, or with neither is item().
type SequenceType struct {
	Atomic         *Name
	Node           *Test
	Optional, Many bool
	Empty          bool // empty-sequence()
}

// LiteralKind tells the literals apart.
type LiteralKind uint8

// The kinds of literal.
const (
	String LiteralKind = iota
	Integer
	Decimal
	Double
)

type (
	// A Literal is a string or a numeral.
	Literal struct {
		At
		Kind LiteralKind
		Text string
	}
	// A Variable is $name.
	Variable struct{ Name }
	// ContextItem is ".".
	ContextItem struct{ At }
	// Root is the "/" that starts an absolute path.
	Root struct{ At }
	// A Call is a function call, also one written with "=>".
	Call struct {
		Name
		Args []Expr
	}
	// An Operation applies an operator, as it is spelled, to its operands. Only ",", "or",
	// "and" and "||" take more than two, and "union" is spelled "|".
	Operation struct {
		At
		Op       string
		Operands []Expr
	}
	// A TypeOperation is "instance", "treat", "castable" or "cast".
	TypeOperation struct {
		At
		Op      string
		Operand Expr
		Type    *SequenceType
	}
	// A Step is an axis step, with abbreviations expanded. Its text runs up to End.
	Step struct {
		At
		End        int
		Axis       syntax.Axis
		Test       Test
		Predicates []Expr
	}
	// A Filter applies a predicate to any sequence.
	Filter struct {
		At
		Input, Predicate Expr
	}
	// If is a conditional.
	If struct {
		At
		Condition, Then, Else Expr
	}
	// Quantified is "some" or "every".
	Quantified struct {
		At
		Every     bool
		Bindings  []Binding
		Satisfies Expr
	}
	// Switch is "switch" or "typeswitch". Its last case is the default.
	Switch struct {
		At
		ByType  bool
		Operand Expr
		Cases   []Case
	}
	// Try is try and catch.
	Try struct {
		At
		Body    Expr
		Catches []Catch
	}
	// FLWOR is a list of clauses and what to return for each tuple.
	FLWOR struct {
		At
		Clauses []Clause
		Return  Expr
	}
	// A Constructor makes a node. Its name, if any, is Name or the value of Computed.
	// Content has the literal text and the enclosed expressions, a part for each.
	Constructor struct {
		At
		Kind       Kind
		Name       *Name
		Computed   Expr
		Namespaces []NamespaceDecl
		Attributes []*Constructor
		Content    []Expr
	}
	// An Interpolation is a string constructor.
	Interpolation struct {
		At
		Parts []Expr
	}
)

// A Case is a branch of a Switch.
type Case struct {
	Values   []Expr
	Types    []*SequenceType
	Variable *Name
	Return   Expr
}

// A Catch handles the errors whose codes match one of its names.
type Catch struct {
	Codes []Name
	Body  Expr
}

// A Clause is one of For, Let, Where, GroupBy, OrderBy and Count.
type Clause interface{ Offset() int }

type (
	// For binds each item in turn.
	For struct {
		At
		Binding
		Position      *Name
		AllowingEmpty bool
	}
	// Let binds a sequence.
	Let struct {
		At
		Binding
	}
	// Where drops tuples.
	Where struct {
		At
		Condition Expr
	}
	// GroupBy merges the tuples with equal keys. A key without a Value is an earlier variable.
	GroupBy struct {
		At
		Keys []Binding
	}
	// OrderBy sorts tuples.
	OrderBy struct {
		At
		Keys []SortKey
	}
	// Count numbers tuples.
	Count struct{ Name }
)

// A SortKey is one key of OrderBy.
type SortKey struct {
	Value                     Expr
	Descending, EmptyGreatest bool
}
