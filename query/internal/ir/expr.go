package ir

import (
	"math"
	"slices"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// An Expr is a node of a plan: an expression, and the root of its subtree.
type Expr struct {
	Op   Op
	Type xdm.Type
	Args []*Expr

	Value    xdm.Value       // OpConstant
	Name     string          // OpVariable
	Function syntax.Function // OpCall
	Prepared fn.Scalar       // OpCall, if the function has been prepared for its constant arguments
	Offset   int             // its place in the query's text
	Ops      []xdm.Op        // OpCompare has one, OpArithmetic one between each two Args
	Words    map[string]bool // OpAmong
	Steps    []Step          // OpPath
	Stages   []Stage         // OpFilter
	// Detail is what a node from OpXQuery on has besides its Args.
	Detail Detail

	derived
}

// derived is what [Expr.Derive] works out from the other fields.
type derived struct {
	Needs needs
	// Fallible says that evaluation may end in an error, as with a computed pattern.
	Fallible bool
	// Namespaces says that a node-set may have namespace nodes.
	Namespaces bool
}

// Detail is the payload of a plan node. Its String goes into the plan's dump.
type Detail interface{ String() string }

// An Op is the kind of a plan node.
type Op uint8

// The kinds of plan node. Those from OpContext to OpFilter are node-sets.
const (
	OpConstant Op = iota
	OpVariable    // bound when the plan runs
	OpCall
	OpAnd
	OpOr
	OpNot
	OpCompare
	OpAmong // some node of Args[0] has one of the Words as its value
	OpArithmetic

	OpContext
	OpRoot
	OpCollection
	OpID
	OpUnion
	OpPath   // Steps from Args[0]
	OpFilter // Stages on Args[0]

	OpXQuery // the first of XQuery's own kinds
)

// A Step is a location step. It keeps the nodes that pass Filter, which does not
// depend on position and may be nil, and then those that pass each stage.
type Step struct {
	Axis   syntax.Axis
	Test   NodeTest
	Filter *Expr
	Stages []Stage
}

// A Stage numbers the nodes, and keeps those that pass all three of its parts.
// A predicate as written is a stage that has only Each.
type Stage struct {
	Bounds []Bound // limits of the position
	Each   *Expr   // a test of node, position and size, or nil
	Filter *Expr   // a test of the node alone, or nil
}

// A Bound says position() op limit.
type Bound struct {
	Op    syntax.Op
	Limit *Expr
}

// needs says what of its context an expression depends on.
type needs uint8

// The parts of the context, from the widest to the narrowest.
const (
	NeedsGlobal needs = 1 << iota // the same everywhere, but unknown when compiling
	NeedsDocument
	NeedsName // of the context node
	NeedsNode
	NeedsSize
	needsPosition
)

// Span returns the first and last whole number that the bound allows, or NaN.
func (b Bound) Span(limit float64) (first, last float64) {
	switch b.Op {
	case syntax.Less:
		return 1, math.Ceil(limit) - 1
	case syntax.LessEqual:
		return 1, math.Floor(limit)
	case syntax.Greater:
		return math.Floor(limit) + 1, math.Inf(1)
	case syntax.GreaterEqual:
		return math.Ceil(limit), math.Inf(1)
	}
	return math.Ceil(limit), math.Floor(limit)
}

// Row returns the meaning of the function that t calls.
func (t *Expr) Row() *fn.XPath1 { return fn.Table[t.Function].XPath1 }

// Scalar returns the code of a call to a function of scalars, or nil for other functions.
func (t *Expr) Scalar() fn.Scalar {
	if t.Prepared != nil {
		return t.Prepared
	}
	return t.Row().Scalar
}

// Derive works out the derived fields of t from those of its operands, and returns t.
func (t *Expr) Derive() *Expr {
	t.derived = derived{}
	for _, arg := range t.Args {
		t.Needs, t.Fallible = t.Needs|arg.Needs, t.Fallible || arg.Fallible
		t.Namespaces = t.Namespaces || arg.Namespaces && (t.Op == OpUnion || t.Op == OpFilter || t.Op == OpPath)
	}
	if t.Steps != nil || t.Stages != nil {
		t.eachPredicate(func(predicate **Expr) { t.Fallible = t.Fallible || (*predicate).Fallible })
	}
	switch t.Op {
	case OpVariable, OpCollection:
		t.Needs = NeedsGlobal
	case OpContext:
		t.Needs = NeedsNode
	case OpRoot, OpID:
		t.Needs |= NeedsDocument
	case OpCall:
		t.deriveCall()
	case OpPath:
		for i := range t.Steps {
			t.Namespaces = t.Steps[i].YieldsNamespaces(t.Namespaces)
		}
	}
	return t
}

func (t *Expr) deriveCall() {
	switch row := t.Row(); {
	case row.Has(fn.UsesPosition):
		t.Needs |= needsPosition
	case row.Has(fn.UsesSize):
		t.Needs |= NeedsSize
	case row.OfName != nil && len(t.Args) == 0:
		t.Needs = NeedsName
	case row.Has(fn.Fallible):
		computed := func(arg *Expr) bool { return !arg.Known() }
		t.Fallible = t.Fallible || slices.ContainsFunc(t.Args[1:], computed)
	}
}

// YieldsNamespaces reports whether s may select namespace nodes, given whether it may start from some.
func (s *Step) YieldsNamespaces(fromNamespaces bool) bool {
	keepsSelf := s.Axis == syntax.Self || s.Axis == syntax.DescendantOrSelf || s.Axis == syntax.AncestorOrSelf
	return s.Axis == syntax.Namespace || fromNamespaces && keepsSelf && s.Test.Kinds == AnyKind
}
