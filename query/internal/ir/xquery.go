package ir

import (
	"fmt"
	"strconv"

	"github.com/xcask/xcask/query/internal/fn"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// The kinds of node whose value is a sequence. Each comment has the Args and the
// Detail. The focus is not implicit: ".", position() and last() are variables.
const (
	OpItem     = OpXQuery + iota // Literal
	OpExternal                   // Literal, which is absent if not known; Name is the variable's
	OpVar                        // *Var
	OpGlobal                     // *Global
	OpFail                       // *Failure
	OpSequence                   // the parts
	OpRange                      // first, last
	OpBuiltin                    // the arguments; Builtin
	OpInvoke                     // the arguments; *UserFunction
	OpIf                         // pairs of condition and value, then the value otherwise
	OpTry                        // the body, then a handler for each catch; Catches
	OpAll                        // conditions, tested in order
	OpAny                        // conditions, tested in order

	OpValueCompare   // two operands; xdm.Comparison
	OpGeneralCompare // two operands; xdm.Comparison
	OpNodeCompare    // two operands; xdm.Comparison of their places in document order
	OpSameValue      // two operands, as switch compares them
	OpCalculate      // two operands; xdm.Operator
	OpSign           // the operand; xdm.Operator
	OpCombine        // two sequences of nodes; SetOperator

	OpCast       // the operand; *Cast
	OpCastable   // the operand; *Cast
	OpInstanceOf // the operand; *TypeCheck
	OpAssert     // the operand, which must match; *TypeCheck
	OpConvert    // the operand, converted as a function's argument is; *TypeCheck

	OpAxis      // one node; *AxisStep
	OpTreeRoot  // one node
	OpSlash     // input, body; *Loop
	OpMap       // input, body; *Loop
	OpSelect    // input, predicate; *Loop
	OpConstruct // the name if it is computed, then the parts of the content; *Constructor

	OpFLWOR   // the clauses, then what to return
	OpFor     // input; *Loop
	OpLet     // value; *Var
	OpWhere   // condition
	OpCount   // *Var
	OpGroupBy // an operand for each key, then for each fold; *Grouping
	OpOrderBy // the keys; *Ordering

	// Only the optimizer makes the rest.

	OpScan       // as OpSlash; *Scan
	OpJoin       // as OpSelect, then the key of an item and what it is compared with; *Join
	OpOnce       // an operand whose value is kept until one of its variables changes
	OpFolded     // *Var, of a fold that may have failed
	OpNthSibling // nodes in document order, and the place among those with the same parent to keep
)

var sequenceOpNames = [...]string{
	"item", "external", "var", "global", "fail", "sequence", "range", "builtin", "invoke", "if", "try", "all", "any",
	"value-compare", "general-compare", "node-compare", "same-value", "calculate", "sign", "combine",
	"cast", "castable", "instance-of", "assert", "convert", "axis", "root", "slash", "map", "select", "construct",
	"flwor", "for", "let", "where", "count", "group-by", "order-by", "scan", "join", "once", "folded", "nth-sibling",
}

// dumpXQuery spells a node as its kind, its detail in square brackets, and its operands.
func (x *Expr) dumpXQuery() string {
	if int(x.Op-OpXQuery) >= len(sequenceOpNames) {
		return "op" + strconv.Itoa(int(x.Op)) + x.dumpArgs(", ")
	}
	name, detail := sequenceOpNames[x.Op-OpXQuery], ""
	if x.Detail != nil {
		detail = x.Detail.String()
	}
	switch {
	case x.Op == OpItem || x.Op == OpVar || x.Op == OpGlobal || x.Op == OpFolded:
		return detail
	case x.Op == OpExternal:
		return "$" + x.Name
	case x.Op == OpBuiltin || x.Op == OpInvoke || x.Op == OpAxis:
		name = detail
	case x.Op == OpScan: // whose body says the same again
		return name + "[" + detail + "](" + x.Args[0].String() + ")"
	case detail != "" && detail != ".":
		name += "[" + detail + "]"
	}
	return name + x.dumpArgs(", ")
}

// Node returns a node of one of XQuery's kinds.
func Node(op Op, offset int, detail Detail, args ...*Expr) *Expr {
	return &Expr{Op: op, Offset: offset, Detail: detail, Args: args}
}

// With returns a copy of x that has other Args.
func (x *Expr) With(args ...*Expr) *Expr {
	y := *x
	y.Args = args
	return &y
}

// A Module is the plan of an XQuery.
type Module struct {
	Body      *Expr
	Context   *Var // the context item of Body and of the Globals
	Globals   []*Global
	Functions []*UserFunction
}

// A Var is a variable. One node of the plan binds it.
type Var struct {
	Name string
	Type xdm.SequenceType
}

func (v *Var) String() string { return v.Name }

// Ref returns a reference to v.
func (v *Var) Ref(offset int) *Expr { return Node(OpVar, offset, v) }

// A Global is a variable of the prolog.
type Global struct {
	Name  string
	Value *Expr
}

func (g *Global) String() string { return g.Name }

// A UserFunction is a function of the prolog. Its callers convert the arguments.
type UserFunction struct {
	Name   string
	Params []*Var
	Result xdm.SequenceType
	Body   *Expr
}

func (f *UserFunction) String() string { return f.Name }

// A Literal is an atom.
type Literal struct{ xdm.Item }

func (l Literal) String() string {
	if l.Type().IsText() {
		return strconv.Quote(l.Item.String())
	}
	return l.Item.String()
}

// A Builtin is a function of the library.
type Builtin struct{ *fn.Builtin }

func (b Builtin) String() string { return b.Name }

// A Failure is an error that is raised only if its place is reached.
type Failure struct{ Code, Message string }

func (f *Failure) String() string { return f.Code }

// A Catch handles errors by their codes.
type Catch struct {
	Codes                    []xdm.NodeTest
	Code, Description, Value *Var
}

// Catches lists those of one try.
type Catches []Catch

func (c Catches) String() string { return "" }

// A SetOperator is "|", "intersect" or "except".
type SetOperator string

func (op SetOperator) String() string { return string(op) }

// Prefixes binds the prefixes at some place of the query. "" is for the default
// namespace of elements.
type Prefixes map[string]string

// Resolve looks up a prefix.
func (p Prefixes) Resolve(prefix string) (uri string, ok bool) {
	uri = p[prefix]
	return uri, uri != "" || prefix == ""
}

// A Cast has the type to cast to.
type Cast struct {
	To       xdm.TypeCode
	Optional bool
	Prefixes Prefixes
}

func (c *Cast) String() string { return c.To.String() }

// A TypeCheck has a type, and for the error a code and what the value is.
type TypeCheck struct {
	xdm.SequenceType
	Code, What string
}

// An AxisStep is an axis and a node test.
type AxisStep struct {
	Axis syntax.Axis
	Test xdm.NodeTest
	// Automatic is a prefix that each document binds for itself. Then Test.AnyURI is set.
	Automatic string
	Text      string // as written, with the predicates
}

func (s *AxisStep) String() string {
	if s.Test.AnyLocal {
		return s.Axis.String() + "::" + s.Test.String()
	}
	return s.Axis.String() + "::" + s.Test.Local
}

// A Loop binds each item of an input in turn. Position and Size are nil if unused.
type Loop struct {
	Item, Position, Size *Var
	// Numeric says that a predicate may be a number, which then stands for a position.
	Numeric bool
	// Reverse counts positions from the end, as predicates on a reverse axis do.
	Reverse       bool
	AllowingEmpty bool
}

func (l *Loop) String() string { return l.Item.Name }

// Positional reports whether what the loop does with an item depends on the others.
func (l *Loop) Positional() bool { return l.Position != nil || l.Size != nil || l.Numeric }

// A Constructor says what kind of node to make.
type Constructor struct {
	Kind     xdm.Kind
	Name     xdm.QName
	Computed bool          // the name is the first operand
	Prefixes Prefixes      // for a computed name
	Declared []xdm.Binding // by this direct element and those around it
}

func (c *Constructor) String() string { return c.Kind.String() + c.Name.String() }

// A Grouping has the variables that "group by" binds.
type Grouping struct {
	Keys  []*Var
	Folds []Fold
}

func (g *Grouping) String() string { return fmt.Sprint(g.Keys, g.Folds) }

// A Fold binds a variable to the values of an operand in all tuples of a group.
type Fold struct {
	Var *Var
	// Function, unless it is "", is applied to them: count, sum, avg, min, max or CountDistinct.
	Function string
	Offset   int // of the function's call
}

// CountDistinct is the Function of a fold for count(distinct-values()).
const CountDistinct = "count-distinct"

func (f Fold) String() string { return f.Function + f.Var.Name }

// An Ordering says how "order by" compares each key.
type Ordering struct {
	Keys []SortKey
	// Limit, if positive, says that only so many of the first tuples matter.
	Limit int
}

// A SortKey is the direction of one key.
type SortKey struct{ Descending, EmptyGreatest bool }

func (o *Ordering) String() string {
	if o.Limit == 0 {
		return ""
	}
	return "first " + strconv.Itoa(o.Limit)
}

// A Scan is a path whose body means the same in XPath 1.0. Plan is that body for
// the operators that work on stored nodes, a set at a time.
type Scan struct {
	Loop
	Plan *Expr
}

func (s *Scan) String() string { return s.Plan.String() }

// A Join is a selection whose predicate can only hold if "key Op probe" does.
type Join struct {
	Loop
	Op xdm.Comparison
	// Whole says that the predicate is that general comparison, and no more.
	Whole bool
}

func (j *Join) String() string { return j.Op.String() }
