package xdm

// codeAggregate is the code for atoms that an aggregate function cannot combine.
const codeAggregate = "FORG0006"

// A Sum works out sum() or avg() of atoms given one by one.
type Sum struct {
	total Item
	count int64
}

// Add takes another atom.
func (s *Sum) Add(it Item) {
	it = it.operand()
	switch t := it.Type(); {
	case !t.IsNumeric() && !t.isSpan():
		Raise(codeAggregate, "only numbers and durations can be added up, not %s", it.describe())
	case s.count == 0:
		s.total = it
	case t.IsNumeric() && s.total.Type().IsNumeric() || t == s.total.Type():
		s.total = Arithmetic(OpAdd, s.total, it)
	default:
		Raise(codeAggregate, "cannot add up %s and %s", s.total.Type(), t)
	}
	s.count++
}

// Count returns the number of atoms.
func (s *Sum) Count() int64 { return s.count }

// Total returns the sum, which is absent if there were no atoms.
func (s *Sum) Total() Item { return s.total }

// Average returns the mean, which is absent if there were no atoms.
func (s *Sum) Average() Item { return Arithmetic(OpDivide, s.total, NewInteger(s.count)) }

// An Extreme works out min() or max() of atoms given one by one.
type Extreme struct {
	Max    bool
	best   Item
	common TypeCode // that the result is promoted to
}

// Add takes another atom, and reports whether it is the best so far.
func (e *Extreme) Add(it Item) (best bool) {
	it = it.operand()
	if best = e.best.IsAbsent(); best {
		e.best = it
	}
	order, r := compareAtoms(it, e.best)
	if r != ordered {
		raiseIncomparable(codeAggregate, e.best, it, r)
	}
	if it.Type() == XSDouble || it.Type() == XSFloat && e.common != XSDouble {
		e.common = it.Type()
	} else if it.Type().Is(XSString) {
		e.common = XSString
	}
	if !e.best.IsNaN() && (it.IsNaN() || order != 0 && order > 0 == e.Max) {
		e.best, best = it, true
	}
	return best
}

// Result returns the least or greatest atom, which is absent if there were none.
func (e *Extreme) Result() Item {
	if e.common == XSAbsent || e.best.Type().Is(e.common) {
		return e.best
	}
	return Cast(e.best, e.common, nil)
}
