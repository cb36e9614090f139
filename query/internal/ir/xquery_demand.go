package ir

import "github.com/xcask/xcask/query/internal/xdm"

// Integer returns the value of a literal that is whole, and small enough to count with.
func (x *Expr) Integer() (n int, ok bool) {
	if x.Op != OpItem && x.Op != OpExternal {
		return 0, false
	}
	value, fits := x.Detail.(Literal).Int64()
	return int(value), fits && value >= -1<<30 && value < 1<<30
}

// UpperBound returns the greatest value of an integer variable for which a condition may hold.
func (x *Expr) UpperBound(v *Var) (n int, ok bool) {
	if x.Op == OpAll {
		for _, arg := range x.Args {
			if n, ok = arg.UpperBound(v); ok {
				return n, true
			}
		}
	}
	if x.Op != OpGeneralCompare && x.Op != OpValueCompare {
		return 0, false
	}
	op, left, right := x.Detail.(xdm.Comparison), x.Args[0], x.Args[1]
	if right.Refers(v) {
		op, left, right = op.Swap(), right, left
	}
	if right.Op == OpRange {
		right = right.Args[1]
	}
	n, ok = right.Integer()
	return n, ok && left.Refers(v) && (op == xdm.OpEq || op == xdm.OpLt || op == xdm.OpLe)
}

// Demand reports whether the value of x depends on only the first n items of its first operand.
func (x *Expr) Demand() (n int, ok bool) {
	switch l := x.Loop(); {
	case x.IsBuiltin("head"):
		return 1, true
	case x.IsBuiltin("subsequence") && len(x.Args) == 3:
		start, known := x.Args[1].Integer()
		n, ok = x.Args[2].Integer()
		return start + n - 1, ok && known
	case x.Op != OpSelect || l.Reverse || l.Size != nil:
		return 0, false
	case l.Numeric:
		return x.Args[1].Integer()
	case l.Position != nil:
		return x.Args[1].UpperBound(l.Position)
	}
	return 0, false
}
