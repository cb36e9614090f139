package exec

import (
	"github.com/xcask/xcask/query/internal/footprint"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/internal/nodeset"
	"github.com/xcask/xcask/query/syntax"
)

// An operator evaluates one kind of plan node for a whole set of context nodes.
// Each is a view of the engine, and is either a setOperator or a valueOperator.
type operator interface {
	// declare accounts for all that evaluating t on ctx may read, whichever way the
	// operator goes. For a node-set it returns the paths that its nodes may lie on.
	declare(a *Analysis, t *ir.Expr, ctx footprint.Reach, n footprint.Want) footprint.Reach
}

// A setOperator evaluates a node-set.
type setOperator interface {
	operator
	// lists gives each node of ctx its list, and returns all their nodes too.
	lists(t *ir.Expr, ctx nodeset.Set) (nodeset.Relation, nodeset.Set)
}

// A valueOperator evaluates a string, number or boolean.
type valueOperator interface {
	operator
	// value prepares t for the nodes of ctx.
	value(t *ir.Expr, ctx nodeset.Set) Scalar
}

// A gatherer is a setOperator that can find all nodes without making the lists.
type gatherer interface {
	gather(t *ir.Expr, ctx nodeset.Set) nodeset.Set
}

// A selector is a valueOperator that can keep the nodes for which t is true
// without computing a value for each.
type selector interface {
	keep(t *ir.Expr, ctx nodeset.Set) nodeset.Set
}

// operatorFor chooses the operator of t. What has none of its own falls back.
func (e *Engine) operatorFor(t *ir.Expr) operator {
	if fallsBack(t) {
		return fallbackOp{e}
	}
	switch t.Op {
	case ir.OpConstant, ir.OpVariable:
		return constantOp{e}
	case ir.OpAnd, ir.OpOr:
		return logicOp{e}
	case ir.OpNot:
		return truthOp{e}
	case ir.OpCompare:
		return compareOp{e}
	case ir.OpAmong:
		return amongOp{e}
	case ir.OpArithmetic:
		return arithmeticOp{e}
	case ir.OpCall:
		return e.operatorForCall(t)
	case ir.OpContext, ir.OpRoot, ir.OpCollection:
		return originOp{e}
	case ir.OpID:
		return idOp{e}
	case ir.OpUnion:
		return unionOp{e}
	case ir.OpPath:
		return pathOp{e}
	case ir.OpFilter:
		return stagesOp{e}
	}
	return fallbackOp{e}
}

func (e *Engine) operatorForCall(t *ir.Expr) operator {
	switch t.Function {
	case syntax.FnPosition, syntax.FnLast:
		return positionOp{e}
	case syntax.FnBoolean:
		return truthOp{e}
	case syntax.FnNumber:
		return arithmeticOp{e}
	case syntax.FnLang:
		return langOp{e}
	case syntax.FnCount:
		return countOp{e}
	case syntax.FnStringJoin:
		return joinOp{e}
	case syntax.FnStringLength:
		return lengthOp{e}
	case syntax.FnContains, syntax.FnStartsWith, syntax.FnEndsWith:
		return substringOp{e}
	}
	switch row := t.Row(); {
	case row.OfName != nil:
		return nameOp{e}
	case row.Aggregate != 0:
		return aggregateOp{e}
	case row.Scalar != nil:
		return callOp{e}
	}
	return fallbackOp{e}
}
