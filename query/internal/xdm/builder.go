package xdm

import "math"

// A Builder joins items and sequences. The zero Builder is empty.
type Builder struct {
	only  Sequence // all there is, until more comes
	items []Item
}

// Add appends an item, unless it is absent.
func (b *Builder) Add(it Item) {
	if n := len(b.items); n > 0 && n < MaxItems && !it.IsAbsent() {
		b.items = append(b.items, it)
		return
	}
	b.AddAll(One(it))
}

// AddAll appends a sequence.
func (b *Builder) AddAll(s Sequence) {
	switch {
	case s.IsEmpty():
	case b.items != nil:
		b.items = s.AppendTo(b.items)
	case b.only.IsEmpty():
		b.only = s
	default:
		size := min(b.only.Len(), MaxItems) + min(s.Len(), MaxItems)
		CheckItemCount(size)
		b.items = s.AppendTo(b.only.AppendTo(make([]Item, 0, max(size, 4))))
		b.only = Sequence{}
	}
}

// Len returns the number of items so far.
func (b *Builder) Len() int { return b.only.Len() + len(b.items) }

// Sequence returns the items so far.
func (b *Builder) Sequence() Sequence {
	if b.items == nil {
		return b.only
	}
	return FromItems(b.items)
}

// Atomize returns s with each node replaced by its typed value.
func (s Sequence) Atomize(m Meter) Sequence {
	if s.IsRange() {
		return s
	}
	return s.mapItems(m, func(it Item) (Item, bool) { return it.Atomize(), it.IsNode() })
}

// mapItems returns s with each item replaced, and copies it only if one changes.
func (s Sequence) mapItems(m Meter, f func(Item) (result Item, changed bool)) Sequence {
	var items []Item
	for i, it := range s.All() {
		it, changed := f(it)
		m.Spend(it.Units())
		switch {
		case items != nil:
			items = append(items, it)
		case changed && s.Len() == 1:
			return One(it)
		case changed:
			CheckItemCount(s.Len())
			items = append(s.Slice(0, i).AppendTo(make([]Item, 0, s.Len())), it)
		}
	}
	if items == nil {
		return s
	}
	return FromItems(items)
}

// Units returns the work of reading an atom once.
func (it Item) Units() int {
	switch {
	case it.Type().IsText():
		return 1 + TextUnits(it.text())
	case it.Type().IsDecimal() && it.ref != nil:
		return it.Decimal().Big.BitLen()
	}
	return 1
}

// OptionalAtom returns the atomized only item of s, which is absent if there is
// none. what names s in the error for several.
func (s Sequence) OptionalAtom(what string) Item {
	if s.Len() > 1 {
		Raise(codeType, "%s must be at most one item, but is %d items", what, s.Len())
	}
	return s.head.Atomize()
}

// EffectiveBoolean returns what s means as a condition.
func (s Sequence) EffectiveBoolean() bool {
	it := s.First()
	switch t := it.Type(); {
	case t == XSNode || t == XSAbsent:
		return t == XSNode
	case s.Len() > 1:
		Raise("FORG0006", "a sequence of %d items that begins with an %s is neither true nor false", s.Len(), t)
	case t == XSBoolean || t.IsText():
		return it.bits != 0
	case t.IsDecimal():
		return it.Decimal().Sign() != 0
	case t.isFloating():
		return it.Float64() != 0 && !math.IsNaN(it.Float64())
	}
	panic(Errorf("FORG0006", "an %s is neither true nor false", it.Type()))
}
