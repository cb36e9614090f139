package xqopt

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/xdm"
	"github.com/xcask/xcask/query/syntax"
)

// A translator finds the plan of XPath 1.0 that, on a stored context node, means what an
// expression does in the focus of a loop. Each method returns nil if there is none.
// What it translates can raise no error.
type translator struct {
	*ir.Loop
	// doubts, if not nil, lets it take nodes for one string although there may be too many or
	// too few. It gets the conditions under which there are, and the expression would fail.
	doubts *[]*ir.Expr
}

func (t translator) each(xs []*ir.Expr, translate func(*ir.Expr) *ir.Expr, join func(...*ir.Expr) *ir.Expr) *ir.Expr {
	plans := make([]*ir.Expr, len(xs))
	for i, x := range xs {
		if plans[i] = translate(x); plans[i] == nil {
			return nil
		}
	}
	return join(plans...)
}

// nodes translates a sequence of nodes in document order.
func (t translator) nodes(x *ir.Expr) *ir.Expr {
	switch {
	case x.Refers(t.Item):
		return ir.Context()
	case x.Op == ir.OpTreeRoot && x.Args[0].Refers(t.Item):
		return ir.Root()
	case x.Op == ir.OpAxis && x.Args[0].Refers(t.Item):
		step := x.Detail.(*ir.AxisStep)
		return ir.Path(ir.Context(), ir.NewStep(step.Axis, NodeTest(step)))
	case x.Op == ir.OpCombine && x.Detail == ir.SetOperator("|"):
		return t.each(x.Args, t.nodes, ir.Union)
	case isPlain(x, ir.OpSlash), x.Op == ir.OpScan:
		if body := (translator{Loop: x.Loop()}).nodes(x.Args[1]); body != nil {
			return follow(t.nodes(x.Args[0]), body)
		}
	case x.Op == ir.OpSelect:
		return t.selection(x)
	}
	return nil
}

// follow returns start/body.
func follow(start, body *ir.Expr) *ir.Expr {
	switch {
	case start == nil || body.Op == ir.OpContext:
		return start
	case start.Op == ir.OpContext:
		return body
	case body.Op != ir.OpPath || body.Args[0].Op != ir.OpContext:
		return nil
	case start.Op == ir.OpPath:
		return ir.Path(start.Args[0], slices.Concat(start.Steps, body.Steps)...)
	}
	return ir.Path(start, body.Steps...)
}

func (t translator) selection(x *ir.Expr) *ir.Expr {
	loop := x.Loop()
	translate := translator{Loop: loop}.condition
	if loop.Numeric {
		translate = translator{Loop: loop}.number
	}
	predicate := translate(x.Args[1])
	if predicate == nil {
		return nil
	}
	switch input := t.nodes(x.Args[0]); {
	case input == nil:
	case input.Op == ir.OpPath && (!loop.Positional() || isOneStep(input) && input.Steps[0].Axis.Reverse() == loop.Reverse):
		return withPredicate(input, predicate)
	case !loop.Reverse:
		return ir.Filter(input, predicate)
	}
	return nil
}

func isOneStep(path *ir.Expr) bool { return len(path.Steps) == 1 && path.Args[0].Op == ir.OpContext }

// withPredicate adds a predicate to the last step of a path.
func withPredicate(path, predicate *ir.Expr) *ir.Expr {
	last := &path.Steps[len(path.Steps)-1]
	last.Stages = append(last.Stages, ir.NewStep(last.Axis, last.Test, predicate).Stages...)
	return ir.Path(path.Args[0], path.Steps...)
}

var storedKinds = [...]uint16{
	xdm.AnyNode: ir.AnyKind, xdm.DocumentNode: 1 << structure.Document, xdm.ElementNode: 1 << structure.Element,
	xdm.AttributeNode: 1 << structure.Attribute, xdm.TextNode: 1<<structure.Text | 1<<structure.Space,
	xdm.CommentNode: 1 << structure.Comment, xdm.InstructionNode: 1 << structure.Instruction,
	xdm.NamespaceNode: 1 << structure.Declaration,
}

// NodeTest returns the test of a step as it applies to the paths of a summary.
func NodeTest(step *ir.AxisStep) ir.NodeTest {
	name := syntax.Test{Kind: syntax.NameTest, Prefix: cmp.Or(step.Test.Prefix, "(default)"), Local: step.Test.Local}
	bound := map[string]string{name.Prefix: step.Test.URI}
	if step.Test.AnyLocal {
		name.Local = syntax.Wildcard
	}
	if step.Test.AnyURI {
		name.Prefix = syntax.Wildcard
	}
	test := ir.NewNodeTest(step.Axis, name, bound)
	test.Kinds, test.Automatic = storedKinds[step.Test.Kind], step.Automatic
	return test
}

func call(f syntax.Function) func(...*ir.Expr) *ir.Expr {
	return func(args ...*ir.Expr) *ir.Expr { return ir.Call(f, args...) }
}

// condition translates an effective boolean value.
func (t translator) condition(x *ir.Expr) *ir.Expr {
	switch {
	case x.Op == ir.OpAll:
		return t.each(x.Args, t.condition, ir.And)
	case x.Op == ir.OpAny && len(x.Args) > 1:
		return t.each(x.Args, t.condition, ir.Or)
	case x.Op == ir.OpGeneralCompare || x.Op == ir.OpValueCompare:
		return t.comparison(x)
	case x.IsBuiltin("boolean"):
		return t.condition(x.Args[0])
	case x.IsBuiltin("not"):
		return t.each(x.Args, t.condition, call(syntax.FnNot))
	case x.IsBuiltin("exists"):
		return t.nodes(x.Args[0])
	case x.IsBuiltin("empty"):
		return t.each(x.Args, t.nodes, call(syntax.FnNot))
	case x.IsBuiltin("contains") && len(x.Args) == 2:
		return t.each(x.Args, t.text, call(syntax.FnContains))
	case x.IsBuiltin("starts-with") && len(x.Args) == 2:
		return t.each(x.Args, t.text, call(syntax.FnStartsWith))
	case x.IsBuiltin("ends-with") && len(x.Args) == 2:
		return t.each(x.Args, t.text, call(syntax.FnEndsWith))
	}
	return t.nodes(x)
}

var comparisons = [...]xdm.Op{
	xdm.OpEq: xdm.Equal, xdm.OpNe: xdm.NotEqual, xdm.OpLt: xdm.Less, xdm.OpLe: xdm.LessEqual,
	xdm.OpGt: xdm.Greater, xdm.OpGe: xdm.GreaterEqual,
}

// comparison takes counts against counts, and the equality of text. A node against a
// number means something else in XPath 1.0, and so does the order of strings.
func (t translator) comparison(x *ir.Expr) *ir.Expr {
	op := x.Detail.(xdm.Comparison)
	compare := func(operands ...*ir.Expr) *ir.Expr { return ir.Compare(comparisons[op], operands[0], operands[1]) }
	if plan := t.each(x.Args, t.number, compare); plan != nil || op > xdm.OpNe {
		return plan
	}
	if x.Op == ir.OpValueCompare {
		return t.each(x.Args, t.text, compare)
	}
	left, right := x.Args[0], x.Args[1]
	if left.Op == ir.OpSequence {
		left, right = right, left
	}
	against := func(other *ir.Expr) *ir.Expr { return t.each([]*ir.Expr{left, other}, t.texts, compare) }
	// Each alternative gets a copy of the left side, so that must be small.
	if right.Op == ir.OpSequence && len(right.Args) > 1 && size(left) <= maxGrowth {
		return t.each(right.Args, against, ir.Or)
	}
	return against(right)
}

// texts translates any number of nodes, or one string.
func (t translator) texts(x *ir.Expr) *ir.Expr {
	if isNodes(x) {
		return t.nodes(x)
	}
	return t.text(x)
}

// text translates one string, or at most one node.
func (t translator) text(x *ir.Expr) *ir.Expr {
	switch static := x.StaticType(); {
	case x.IsBuiltin("exactly-one") && t.doubts != nil:
		return t.doubtful(x.Args[0], xdm.NotEqual)
	case x.IsBuiltin("zero-or-one") && t.doubts != nil:
		return t.doubtful(x.Args[0], xdm.Greater)
	case static.Item == xdm.XSNode && ir.AtMostOne(static):
		return t.nodes(x)
	case static.Item == xdm.XSNode && t.doubts != nil:
		return t.doubtful(x, xdm.Greater)
	case !isText(x):
	case x.Op == ir.OpExternal && x.Detail.(ir.Literal).IsAbsent():
		return ir.Variable(x.Name, xdm.StringType)
	case x.Op == ir.OpItem || x.Op == ir.OpExternal:
		return ir.Constant(xdm.String(x.Detail.(ir.Literal).Item.String()))
	case x.IsBuiltin("string"):
		return t.each(x.Args, t.text, call(syntax.FnString))
	case x.IsBuiltin("normalize-space"):
		return t.each(x.Args, t.text, call(syntax.FnNormalizeSpace))
	case x.IsBuiltin("name") && isNodes(x.Args[0]):
		return t.each(x.Args, t.text, call(syntax.FnName))
	case x.IsBuiltin("local-name") && isNodes(x.Args[0]):
		return t.each(x.Args, t.text, call(syntax.FnLocalName))
	}
	return nil
}

// doubtful translates nodes that are an error if their count compares with one as op says.
func (t translator) doubtful(x *ir.Expr, op xdm.Op) *ir.Expr {
	if counted := t.nodes(x); counted != nil {
		*t.doubts = append(*t.doubts, ir.Compare(op, ir.Call(syntax.FnCount, counted), ir.Constant(xdm.Number(1))))
	}
	return t.nodes(x)
}

// number translates one integer that an xs:double holds exactly.
func (t translator) number(x *ir.Expr) *ir.Expr {
	switch n, literal := x.Integer(); {
	case literal:
		return ir.Constant(xdm.Number(float64(n)))
	case t.Position != nil && x.Refers(t.Position):
		return ir.Call(syntax.FnPosition)
	case t.Size != nil && x.Refers(t.Size):
		return ir.Call(syntax.FnLast)
	case x.IsBuiltin("count"):
		return t.each(x.Args, t.nodes, call(syntax.FnCount))
	case x.IsBuiltin("string-length"):
		return t.each(x.Args, t.text, call(syntax.FnStringLength))
	case x.Op == ir.OpCalculate && x.Detail == xdm.OpSubtract:
		return t.each(x.Args, t.number, func(args ...*ir.Expr) *ir.Expr { return ir.Arithmetic([]xdm.Op{xdm.Subtract}, args...) })
	}
	return nil
}
