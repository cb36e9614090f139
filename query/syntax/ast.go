// Package syntax parses XPath 1.0, with xcask's additions, into a typed tree.
package syntax

import (
	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
)

// Type is the static type of an expression.
type Type = xdm.Type

// The types of XPath 1.0.
const (
	NodeSetType = xdm.NodeSetType
	StringType  = xdm.StringType
	NumberType  = xdm.NumberType
	BooleanType = xdm.BooleanType
)

// An Expr is a node of the tree.
type Expr interface {
	Type() Type
}

// A Literal is a string in quotes.
type Literal struct{ Value string }

// A Number is a numeral.
type Number struct{ Value float64 }

// A Variable is a reference such as $name.
type Variable struct {
	Name string
	Kind Type
}

// A Call is a function call.
type Call struct {
	Function Function
	Args     []Expr
	Offset   int
}

// A Chain is two or more terms joined, from the left, by operators of one
// precedence. Ops[i] stands between Terms[i] and Terms[i+1]. Chains are flat,
// so that their length never adds to the depth of the tree.
type Chain struct {
	Terms []Expr
	Ops   []Op
}

// A Comparison is one of = != < <= > >=.
type Comparison struct {
	Op          Op
	Left, Right Expr
}

// A Negation is a unary minus.
type Negation struct{ Operand Expr }

// Root is the "/" that starts an absolute path.
type Root struct{}

// A Filter applies predicates to a node-set in document order.
type Filter struct {
	Nodes      Expr
	Predicates []Expr
}

// A Path takes steps from Start, or from the context node if Start is nil.
type Path struct {
	Start Expr
	Steps []*Step
}

// A Step is one location step, with abbreviations expanded.
type Step struct {
	Axis       Axis
	Test       Test
	Predicates []Expr
	// Offset and End enclose the step's source text.
	Offset, End int
}

// A Test is a node test.
type Test struct {
	Kind TestKind
	// Prefix and Local are those of a name test; either may be Wildcard, and
	// "*" alone sets both. Local is also the target of a TargetTest.
	Prefix, Local string
	Offset        int
}

// Wildcard stands for any prefix or any local name.
const Wildcard = "*"

// TestKind tells the node tests apart.
type TestKind uint8

// The node tests.
const (
	NameTest        TestKind = iota
	NodeTest                 // node()
	TextTest                 // text()
	CommentTest              // comment()
	InstructionTest          // processing-instruction()
	TargetTest               // processing-instruction('target')
)

// Type returns StringType.
func (*Literal) Type() Type { return StringType }

// Type returns NumberType.
func (*Number) Type() Type { return NumberType }

// Type returns the type of the bound value.
func (v *Variable) Type() Type { return v.Kind }

// Type returns the function's result type.
func (c *Call) Type() Type { return fn.Table[c.Function].XPath1.Result }

// Type returns the operators' result type.
func (c *Chain) Type() Type {
	switch c.Ops[0] {
	case Or, And:
		return BooleanType
	case Union:
		return NodeSetType
	default:
		return NumberType
	}
}

// Type returns BooleanType.
func (*Comparison) Type() Type { return BooleanType }

// Type returns NumberType.
func (*Negation) Type() Type { return NumberType }

// Type returns NodeSetType.
func (*Root) Type() Type { return NodeSetType }

// Type returns NodeSetType.
func (*Filter) Type() Type { return NodeSetType }

// Type returns NodeSetType.
func (*Path) Type() Type { return NodeSetType }

// Op is a binary operator.
type Op = xdm.Op

// The operators, from the loosest binding to the tightest.
const (
	Or           = xdm.Or
	And          = xdm.And
	Equal        = xdm.Equal
	NotEqual     = xdm.NotEqual
	Less         = xdm.Less
	LessEqual    = xdm.LessEqual
	Greater      = xdm.Greater
	GreaterEqual = xdm.GreaterEqual
	Add          = xdm.Add
	Subtract     = xdm.Subtract
	Multiply     = xdm.Multiply
	Divide       = xdm.Divide
	Modulo       = xdm.Modulo
	Union        = xdm.Union
)

// Axis is the direction of a step.
type Axis uint8

// The thirteen axes.
const (
	Self Axis = iota
	Child
	Attribute
	Descendant
	DescendantOrSelf
	Namespace
	Following
	FollowingSibling
	Parent
	Ancestor
	AncestorOrSelf
	Preceding
	PrecedingSibling
)

var axisNames = [...]string{
	"self", "child", "attribute", "descendant", "descendant-or-self", "namespace", "following",
	"following-sibling", "parent", "ancestor", "ancestor-or-self", "preceding", "preceding-sibling",
}

// String spells the axis.
func (a Axis) String() string { return axisNames[a] }

// Reverse reports whether positions on the axis count against document order.
func (a Axis) Reverse() bool { return a >= Parent }

// Downward reports whether the axis stays within the subtree of its context node.
func (a Axis) Downward() bool { return a <= Namespace }

// Walk calls visit for x and for every expression inside it, parents first.
func Walk(x Expr, visit func(Expr)) {
	visit(x)
	all := func(list ...Expr) {
		for _, inner := range list {
			Walk(inner, visit)
		}
	}
	switch x := x.(type) {
	case *Call:
		all(x.Args...)
	case *Chain:
		all(x.Terms...)
	case *Comparison:
		all(x.Left, x.Right)
	case *Negation:
		all(x.Operand)
	case *Filter:
		all(x.Nodes)
		all(x.Predicates...)
	case *Path:
		if x.Start != nil {
			all(x.Start)
		}
		for _, step := range x.Steps {
			all(step.Predicates...)
		}
	}
}
