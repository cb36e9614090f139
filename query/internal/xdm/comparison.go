package xdm

import (
	"cmp"
	"strings"
)

// A Comparison is the operator of a value or general comparison.
type Comparison uint8

// The comparisons.
const (
	OpEq Comparison = iota
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe
)

// String returns the operator of the value comparison.
func (op Comparison) String() string { return [...]string{"eq", "ne", "lt", "le", "gt", "ge"}[op] }

// Swap returns the comparison that holds with the operands exchanged.
func (op Comparison) Swap() Comparison {
	return [...]Comparison{OpEq, OpNe, OpGt, OpGe, OpLt, OpLe}[op]
}

// Holds reports whether op is true of operands that are in the given order.
func (op Comparison) Holds(order int) bool {
	switch op {
	case OpEq:
		return order == 0
	case OpNe:
		return order != 0
	case OpLt:
		return order < 0
	case OpLe:
		return order <= 0
	case OpGt:
		return order > 0
	}
	return order >= 0
}

// A relation says how far two types can be compared.
type relation uint8

const (
	unrelated relation = iota
	equatable
	ordered
)

// compareAtoms orders two atoms, with untyped ones as strings and NaN least.
func compareAtoms(a, b Item) (int, relation) {
	switch s, t := a.Type(), b.Type(); {
	case a.isSmallInteger() && b.isSmallInteger():
		return cmp.Compare(int64(a.bits), int64(b.bits)), ordered
	case s.IsText() && t.IsText(), s.isBinary() && s == t:
		return strings.Compare(a.text(), b.text()), ordered
	case s.IsDecimal() && t.IsDecimal():
		return a.Decimal().Cmp(b.Decimal()), ordered
	case s.IsNumeric() && t.IsNumeric():
		if numericType(s, t) == XSFloat {
			return cmp.Compare(a.float32(), b.float32()), ordered
		}
		return cmp.Compare(a.Float64(), b.Float64()), ordered
	case s.Primitive() != t.Primitive():
		return 0, unrelated
	case s == XSBoolean:
		return cmp.Compare(a.bits, b.bits), ordered
	case s.isMoment():
		m, n := a.Moment(), b.Moment()
		return cmp.Or(cmp.Compare(m.instant(), n.instant()), cmp.Compare(m.Nanos, n.Nanos)), orderedIf(s.isPoint())
	case s.isDuration():
		d, e := a.Duration(), b.Duration()
		order := cmp.Or(cmp.Compare(d.Months, e.Months), cmp.Compare(d.Seconds, e.Seconds), cmp.Compare(d.Nanos, e.Nanos))
		return order, orderedIf(s == t && s.isSpan())
	case s == XSQName:
		p, q := a.QName(), b.QName()
		return cmp.Or(strings.Compare(p.Local, q.Local), strings.Compare(p.URI, q.URI)), equatable
	}
	return 0, unrelated
}

func orderedIf(ok bool) relation {
	if ok {
		return ordered
	}
	return equatable
}

func raiseIncomparable(code string, a, b Item, r relation) {
	if r == equatable {
		Raise(code, "%s and %s can be equal or not, but have no order", a.describe(), b.describe())
	}
	Raise(code, "cannot compare %s with %s", a.describe(), b.describe())
}

// Order is negative if atom a sorts before b, and zero if they tie. Untyped
// values sort as strings, and NaN before all numbers.
func Order(a, b Item) int {
	order, r := compareAtoms(a, b)
	if r != ordered {
		raiseIncomparable(codeType, a, b, r)
	}
	return order
}

// SameValue is the equality of grouping: NaN equals itself, as does the absent
// item, and atoms that cannot be compared differ.
func SameValue(a, b Item) bool {
	order, r := compareAtoms(a, b)
	return r != unrelated && order == 0 || a.IsAbsent() && b.IsAbsent()
}

// ValueCompare applies eq, lt or one of their kin to two atoms. Beyond the
// standard, an untyped value becomes a number if the other is one. A blank
// one is a missing number, and compares as NaN does.
func ValueCompare(op Comparison, a, b Item) bool {
	if a.Type().IsNumeric() && b.isBlank() || b.Type().IsNumeric() && a.isBlank() {
		return op == OpNe
	}
	return comparePair(op, a, b)
}

func (it Item) isBlank() bool { return it.Type() == XSUntypedAtomic && TrimXMLSpace(it.text()) == "" }

func comparePair(op Comparison, a, b Item) bool {
	if a.Type().IsNumeric() || b.Type().IsNumeric() {
		a, b = a.operand(), b.operand()
	}
	order, r := compareAtoms(a, b)
	if r == unrelated || r == equatable && op > OpNe {
		raiseIncomparable(codeType, a, b, r)
	}
	if a.IsNaN() || b.IsNaN() {
		return op == OpNe
	}
	return op.Holds(order)
}

// GeneralComparePair applies =, < or one of their kin to two atoms.
func GeneralComparePair(op Comparison, a, b Item) bool {
	return comparePair(op, a.like(b), b.like(a))
}

// like casts an untyped atom for a general comparison with other. Strings and
// numbers are left to comparePair.
func (it Item) like(other Item) Item {
	switch t := other.Type(); {
	case it.Type() != XSUntypedAtomic || t.IsNumeric() || t.IsText() && t != XSAnyURI:
		return it
	case t.isSpan():
		return Cast(it, t, nil)
	default:
		return Cast(it, t.Primitive(), nil)
	}
}

// hashedPairs is the length of both operands from which a set beats trying all
// pairs: a map access costs about what 8 comparisons do.
const hashedPairs = 16

// GeneralCompare reports whether op holds of some item of a and some item of b.
func GeneralCompare(m Meter, op Comparison, a, b Sequence) bool {
	switch {
	case a.IsEmpty() || b.IsEmpty():
		return false
	case a.Len() == 1 && b.Len() == 1:
		x, y := a.head.Atomize(), b.head.Atomize()
		m.Spend(x.Units() + y.Units())
		return GeneralComparePair(op, x, y)
	}
	if a.IsRange() || b.Len() > a.Len() && a.Len() > 1 {
		a, b, op = b, a, op.Swap()
	}
	b = b.Atomize(m)
	isRange := b.IsRange()
	var set *AtomSet
	if op == OpEq && !isRange && min(a.Len(), b.Len()) >= hashedPairs {
		set = uniformSet(m, b)
	}
	for _, x := range a.All() {
		x = x.Atomize()
		candidates := b
		switch {
		case isRange:
			candidates = nearest(op, x, b)
		case set != nil && x.family() == b.First().family():
			m.Spend(x.Units())
			if _, found := set.Find(x); found && !x.IsNaN() {
				return true
			}
			continue
		}
		for _, y := range candidates.All() {
			m.Spend(x.Units())
			if GeneralComparePair(op, x, y) {
				return true
			}
		}
	}
	return false
}

// family returns a type that stands for all that an atom can equal without a cast.
func (it Item) family() TypeCode {
	switch {
	case it.Type().IsText() && it.Type() != XSAnyURI:
		return XSString
	case it.Type().IsNumeric():
		return XSNumeric
	}
	return it.Type().Primitive()
}

// uniformSet returns the set of some atoms, or nil if they are of several families.
func uniformSet(m Meter, atoms Sequence) *AtomSet {
	set, family := new(AtomSet), atoms.First().family()
	for _, it := range atoms.All() {
		if m.Spend(it.Units()); it.family() != family {
			return nil
		}
		set.Add(it)
	}
	return set
}

// nearest returns the few integers of a range that decide a comparison with x.
func nearest(op Comparison, x Item, integers Sequence) Sequence {
	lo, hi := 0, integers.Len()-1
	if op != OpEq {
		return FromItems([]Item{integers.At(lo), integers.At(hi)})
	}
	for lo < hi {
		if mid := lo + (hi-lo)/2; GeneralComparePair(OpGt, x, integers.At(mid)) {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return One(integers.At(lo))
}
