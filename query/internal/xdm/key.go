package xdm

import (
	"encoding/binary"
	"math"
)

// A Key is an atom in a form for a map. Atoms with the [SameValue] have equal
// keys, but for an xs:float and an xs:decimal. Atoms with equal keys have the
// same value, unless they are numbers that differ only beyond an xs:double.
type Key struct {
	text   string
	bits   uint64
	months int64
	extra  int32
	family TypeCode
}

// floatKey returns one key for both zeros, and one for every NaN.
func floatKey(family TypeCode, f float64) Key {
	switch {
	case math.IsNaN(f):
		return Key{family: family, extra: 1}
	case f == 0:
		return Key{family: family}
	}
	return Key{family: family, bits: math.Float64bits(f)}
}

// Key returns the key of an atom, or of the absent item.
func (it Item) Key() Key {
	switch t := it.Type(); {
	case t.IsText():
		return Key{family: XSString, text: it.text()}
	case t.IsNumeric():
		return floatKey(XSDouble, it.Float64())
	case t.isMoment():
		return Key{family: t.Primitive(), bits: uint64(it.Moment().instant()), extra: it.extra()}
	case t.isDuration():
		return Key{family: XSDuration, bits: it.bits, extra: it.extra(), months: it.Duration().Months}
	case t.isBinary():
		return Key{family: t, text: it.text()}
	case t == XSQName:
		return Key{family: t, text: it.QName().Local + " " + it.QName().URI}
	}
	return Key{family: it.Type(), bits: it.bits}
}

// AppendKey appends the [Key] of an atom in a form that others can follow.
func (it Item) AppendKey(dst []byte) []byte {
	k := it.Key()
	dst = append(dst, byte(k.family))
	for _, n := range [...]uint64{k.bits, uint64(k.months), uint64(k.extra), uint64(len(k.text))} {
		dst = binary.AppendUvarint(dst, n)
	}
	return append(dst, k.text...)
}

// An AtomSet numbers atoms by their [SameValue], in order of arrival. The zero
// AtomSet is empty.
type AtomSet struct {
	texts  map[string]int
	others map[Key]int
	size   int

	// Equality across the numeric types depends on the pair, so each has keys of
	// its own. Decimals also get those of their promotions, once a float is seen.
	decimals []numbered // that lack them yet
	floating bool
}

type numbered struct {
	atom  Item
	index int
}

// Families for the keys of decimals promoted to xs:double and xs:float.
const (
	decimalAsDouble = XSItem + 1 + iota
	decimalAsFloat
)

// Len returns the number of distinct atoms.
func (s *AtomSet) Len() int { return s.size }

func (it Item) exactKey() Key {
	switch {
	case it.Type().isFloating():
		return floatKey(it.Type(), it.Float64())
	case !it.Type().IsDecimal():
		return it.Key()
	case it.ref != nil:
		return Key{family: XSDecimal, text: it.String()}
	}
	return Key{family: XSDecimal, bits: it.bits, extra: it.extra()}
}

// Find returns the number of an atom with the same value as it.
func (s *AtomSet) Find(it Item) (index int, ok bool) {
	if it.Type().IsText() {
		index, ok = s.texts[it.text()]
		return index, ok
	}
	if index, ok = s.others[it.exactKey()]; ok || !it.Type().IsNumeric() || it.Type().IsDecimal() && !s.floating {
		return index, ok
	}
	s.promoteDecimals()
	var keys [2]Key
	switch f := it.Float64(); it.Type() {
	case XSDouble:
		keys = [2]Key{floatKey(XSFloat, f), floatKey(decimalAsDouble, f)}
	case XSFloat:
		keys = [2]Key{floatKey(XSDouble, f), floatKey(decimalAsFloat, f)}
	default:
		keys = [2]Key{floatKey(XSDouble, f), floatKey(XSFloat, float64(it.float32()))}
	}
	if index, ok = s.others[keys[0]]; !ok {
		index, ok = s.others[keys[1]]
	}
	return index, ok
}

func (s *AtomSet) promoteDecimals() {
	for _, d := range s.decimals {
		for _, key := range [...]Key{floatKey(decimalAsDouble, d.atom.Float64()), floatKey(decimalAsFloat, float64(d.atom.float32()))} {
			if _, taken := s.others[key]; !taken {
				s.others[key] = d.index
			}
		}
	}
	s.decimals = s.decimals[:0]
}

// Add returns the number of an atom, and whether it is the first with its value.
func (s *AtomSet) Add(it Item) (index int, added bool) {
	if index, ok := s.Find(it); ok {
		return index, false
	}
	if s.size == 0 {
		s.texts, s.others = make(map[string]int), make(map[Key]int)
	}
	index = s.size
	s.size++
	CheckItemCount(s.size)
	if it.Type().IsText() {
		s.texts[it.text()] = index
		return index, true
	}
	s.others[it.exactKey()] = index
	s.floating = s.floating || it.Type().isFloating()
	if it.Type().IsDecimal() {
		s.decimals = append(s.decimals, numbered{it, index})
	}
	return index, true
}
