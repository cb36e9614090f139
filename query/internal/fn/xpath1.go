package fn

import (
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/xdm"
)

// XPath1 is what a function means in XPath 1.0. It has one of Scalar, General,
// OfName and Aggregate, unless it is an Operator.
type XPath1 struct {
	Result   xdm.Type
	Min, Max int // arguments; where these are 0 and 1, the argument defaults to "."
	Props    Props

	// Scalar is for a function of strings, numbers and booleans. A node-set
	// argument comes as the string value of its first node.
	Scalar Scalar
	// Prepare, if there is one, makes a quicker Scalar from constant arguments after the first.
	Prepare func(rest []xdm.Value) (Scalar, error)
	// General is for a function that needs node-sets or the focus.
	General func(Operands) xdm.Value
	// OfName is for a function of the name of the first node.
	OfName func(*structure.Step) string
	// Aggregate is for a function of the numeric values of all nodes.
	Aggregate Aggregate
}

// Props are the properties of a function that the parser and the optimizer go by.
type Props uint8

// The properties.
const (
	TakesNodes    Props = 1 << iota // the first argument has to be a node-set
	IgnoresValues                   // of its node-set arguments
	UsesPosition
	UsesSize
	Piecewise // it edits each character of the first argument by itself
	Fallible  // the arguments after the first may be invalid
	Operator  // it is lowered to a plan node of its own
)

// Has reports whether the function has a property.
func (f *XPath1) Has(p Props) bool { return f.Props&p != 0 }

// A Scalar computes a function from the values of its arguments, and does not keep their slice.
type Scalar func(*Env, []xdm.Value) xdm.Value

// Operands evaluates the arguments of a call on demand.
type Operands interface {
	Len() int
	Focus() xdm.Focus
	Value(i int) xdm.Value
	Boolean(i int) bool
	// Nodes returns a node-set in document order.
	Nodes(i int) []xdm.Node
	// Strings returns the string value of each node, or that of a scalar.
	Strings(i int) []string
}

// An Env is what the functions of XPath 1.0 keep during one evaluation.
type Env struct {
	*xdm.Watchdog
	// PieceSize is how much of a string is worked on between looks at the context.
	PieceSize int
	patterns  map[patternKey]pattern
}

// NewEnv returns the Env for an evaluation.
func NewEnv(in *xdm.Input) *Env {
	return &Env{Watchdog: &in.Watchdog, PieceSize: 16 * in.Small * in.Small}
}

// Apply calls f, and accounts for the work.
func (v *Env) Apply(f Scalar, args []xdm.Value) xdm.Value {
	for i := range args {
		if args[i].Type() == xdm.StringType {
			v.Spend(len(args[i].String()) / xdm.BytesPerUnit)
		}
	}
	return f(v, args)
}
