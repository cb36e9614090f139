package column

import "math"

// The decimal and template encodings turn each value into one integer. After
// their own parameters both have:
//
//	least     varint
//	span      uvarint: the greatest minus the least
//	integers  each minus the least

// maxSpelled bounds the length of a value that is in a notation.
const maxSpelled = 160

// A numeral maps integers to values and back, one to one.
type numeral interface {
	appendValue(dst []byte, x int64) []byte
	parse(value string) (x int64, ok bool)
}

// offsets writes xs, and overwrites them.
func (e *Encoder) offsets(xs []int64) {
	low, high, _ := survey(xs)
	e.varint(low)
	e.uvarint64(uint64(high - low))
	for i := range xs {
		xs[i] -= low
	}
	e.ints(xs)
}

func (d *Decoder) numbers(n int, kind numeral) form {
	least, span := d.varint(), d.uvarint()
	switch {
	case !d.check(span <= math.MaxInt64, "span"):
		return nil
	case span <= math.MaxUint16:
		return readNumbers(d, n, kind, least, uint16(span))
	case span <= math.MaxUint32:
		return readNumbers(d, n, kind, least, uint32(span))
	default:
		return readNumbers(d, n, kind, least, span)
	}
}

func readNumbers[T unsigned](d *Decoder, n int, kind numeral, least int64, span T) form {
	f := &numbers[T]{kind: kind, least: least, span: span, offsets: keep[T](d.Memory, n)}
	readInts(d, f.offsets)
	f.decimal, f.numeric = kind.(decimal)
	f.spell = func(dst []byte, i int) []byte { return kind.appendValue(dst, least+int64(f.offsets[i])) }
	f.n, f.width, f.memory = n, len(kind.appendValue(nil, least+int64(span))), d.Memory
	return f
}

// numbers is the form of values that are integers in some numeral.
type numbers[T unsigned] struct {
	spelled
	kind    numeral
	least   int64
	span    T
	offsets []T
	decimal decimal
	numeric bool // the numeral is that decimal
}

func (f *numbers[T]) number(i int) float64 {
	if !f.numeric {
		return f.spelled.number(i)
	}
	return f.decimal.float(f.least + int64(f.offsets[i]))
}

func (f *numbers[T]) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	var from, to uint64 // the offsets that pass, or for the two negations those that fail
	switch {
	case t.Op == Equal || t.Op == NotEqual:
		if x, ok := f.kind.parse(t.Text); ok && x >= f.least && uint64(x-f.least) <= uint64(f.span) {
			from = uint64(x - f.least)
			to = from + 1
		}
	case !t.numeric() || !f.numeric:
		return f.selectText(dst, t, lo, hi, base)
	case hi-lo <= 32:
		return selectEach(dst, f, t, lo, hi, base)
	default:
		from, to = f.numericRange(t)
	}
	offsets, first := f.offsets[lo:hi], base+int32(lo)
	negated, none, all := t.Op == NotEqual || t.Op == NumberNotEqual, from >= to, from == 0 && to > uint64(f.span)
	switch {
	case none && negated, all && !negated:
		return selectAll(dst, first, len(offsets))
	case none, all:
		return dst
	case negated:
		return selectBetween(dst, offsets, T(to), T(from-to-1), first)
	default:
		return selectBetween(dst, offsets, T(from), T(to-from-1), first)
	}
}

// numericRange searches for the ends of the range, which leaves rounding to
// the one function that number uses.
func (f *numbers[T]) numericRange(t Test) (from, to uint64) {
	if math.IsNaN(t.Number) {
		return 0, 0
	}
	atLeast, above := f.first(Test{Op: GreaterEqual, Number: t.Number}), f.first(Test{Op: Greater, Number: t.Number})
	switch t.Op {
	case Less:
		return 0, atLeast
	case LessEqual:
		return 0, above
	case Greater:
		return above, uint64(f.span) + 1
	case GreaterEqual:
		return atLeast, uint64(f.span) + 1
	default:
		return atLeast, above
	}
}

// first returns the least offset that passes a lower bound, or one past the span.
func (f *numbers[T]) first(t Test) uint64 {
	lo, hi := uint64(0), uint64(f.span)+1
	for lo < hi {
		if mid := lo + (hi-lo)/2; t.holdsNumber(f.decimal.float(f.least + int64(mid))) {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo
}
