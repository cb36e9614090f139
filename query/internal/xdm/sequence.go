package xdm

import (
	"iter"
	"math"
	"slices"
	"unsafe"

	"github.com/xcask/xcask/query/internal/decimal"
)

// MaxItems is the most items that a sequence may hold in memory, where they
// take 480 MB. A lazy sequence, such as a range, may be longer.
const MaxItems = 20_000_000

// A Sequence is an immutable list of items. The zero Sequence is empty.
type Sequence struct {
	// A sequence of none or one is that item. Longer ones use two codes that no
	// item has, with their length in bits.
	head Item
}

const (
	codeSlice = XSItem + 1 + iota // ref is the first of an array of items
	codeList                      // ref is a *List
)

// A List makes the items of a sequence on demand.
type List interface {
	Len() int
	At(i int) Item
}

// One returns the sequence of one item, or the empty one if the item is absent.
func One(it Item) Sequence { return Sequence{it} }

// FromItems returns a sequence that keeps the slice.
func FromItems(items []Item) Sequence {
	switch len(items) {
	case 0:
		return Sequence{}
	case 1:
		return One(items[0])
	}
	return Sequence{Item{ref: unsafe.Pointer(&items[0]), bits: uint64(len(items)), tag: tag(codeSlice)}}
}

// FromList returns the sequence of a list's items.
func FromList(l List) Sequence {
	switch l.Len() {
	case 0:
		return Sequence{}
	case 1:
		return One(l.At(0))
	}
	return Sequence{Item{ref: unsafe.Pointer(new(l)), bits: uint64(l.Len()), tag: tag(codeList)}}
}

// A NodeList is nodes of one tree, in a third of the memory that items take.
type NodeList struct {
	Tree *Tree
	IDs  []NodeID
}

// Len returns the number of nodes.
func (l *NodeList) Len() int { return len(l.IDs) }

// At returns a node.
func (l *NodeList) At(i int) Item { return NewNode(NodeRef{l.Tree, l.IDs[i]}) }

// FromNodes returns a sequence that keeps the slice.
func FromNodes(t *Tree, ids []NodeID) Sequence {
	switch len(ids) {
	case 0:
		return Sequence{}
	case 1:
		return One(NewNode(NodeRef{t, ids[0]}))
	}
	return FromList(&NodeList{t, ids})
}

type integerRange struct {
	first  decimal.Decimal
	length int
}

func (r integerRange) Len() int { return r.length }

func (r integerRange) At(i int) Item {
	return newExact(XSInteger, r.first.Add(decimal.FromInt(int64(i))))
}

// Range returns the integers from lo to hi, without holding them. It is empty
// if either is absent.
func Range(lo, hi Item) Sequence {
	if lo.IsAbsent() || hi.IsAbsent() {
		return Sequence{}
	}
	first := lo.convert(XSInteger, "the start of a range").Decimal()
	span := hi.convert(XSInteger, "the end of a range").Decimal().Sub(first)
	if span.Sign() < 0 {
		return Sequence{}
	}
	n, fits := span.Int64()
	if !fits || n >= math.MaxInt {
		Raise(CodeLimit, "a range would have more than the limit of %d integers", math.MaxInt)
	}
	return FromList(integerRange{first, int(n) + 1})
}

// Len returns the number of items.
func (s Sequence) Len() int {
	switch {
	case s.head.Type() >= codeSlice:
		return int(s.head.bits)
	case s.head.Type() == XSAbsent:
		return 0
	}
	return 1
}

// IsEmpty reports whether s has no items.
func (s Sequence) IsEmpty() bool { return s.head.Type() == XSAbsent }

// At returns item i, counted from zero.
func (s Sequence) At(i int) Item {
	switch s.head.Type() {
	case codeSlice:
		return s.slice()[i]
	case codeList:
		return (*(*List)(s.head.ref)).At(i)
	}
	return s.head
}

// First returns the first item, which is absent if there is none.
func (s Sequence) First() Item {
	if s.head.Type() < codeSlice {
		return s.head
	}
	return s.At(0)
}

func (s Sequence) slice() []Item { return unsafe.Slice((*Item)(s.head.ref), int(s.head.bits)) }

// List returns the list that s was made from, if any.
func (s Sequence) List() (List, bool) {
	if s.head.Type() != codeList {
		return nil, false
	}
	return *(*List)(s.head.ref), true
}

// IsRange reports whether s is known to be consecutive integers, in ascending order.
func (s Sequence) IsRange() bool {
	l, _ := s.List()
	_, ok := l.(integerRange)
	return ok
}

// All yields the items with their indexes.
func (s Sequence) All() iter.Seq2[int, Item] {
	return func(yield func(int, Item) bool) {
		for i := range s.Len() {
			if !yield(i, s.At(i)) {
				return
			}
		}
	}
}

// Items returns the items in a slice that must not be modified.
func (s Sequence) Items() []Item {
	if s.head.Type() == codeSlice {
		return s.slice()
	}
	return s.AppendTo(nil)
}

// AppendTo appends the items to dst, up to MaxItems in all.
func (s Sequence) AppendTo(dst []Item) []Item {
	CheckItemCount(len(dst) + min(s.Len(), MaxItems+1))
	if s.head.Type() == codeSlice {
		return append(dst, s.slice()...)
	}
	dst = slices.Grow(dst, s.Len())
	for _, it := range s.All() {
		dst = append(dst, it)
	}
	return dst
}

// CheckItemCount raises an error if n items are too many to hold.
func CheckItemCount(n int) {
	if n > MaxItems {
		Raise(CodeLimit, "a sequence would hold more than the limit of %d items in memory", MaxItems)
	}
}

// A view is every item of a list from one on, forward or backward.
type view struct {
	of                  List
	first, step, length int
}

func (v view) Len() int      { return v.length }
func (v view) At(i int) Item { return v.of.At(v.first + i*v.step) }

func (s Sequence) view(first, step, length int) Sequence {
	var of List = s
	if l, ok := s.List(); ok {
		of = l
	}
	if v, ok := of.(view); ok { // so that views do not pile up
		of, first, step = v.of, v.first+first*v.step, step*v.step
	}
	return FromList(view{of, first, step, length})
}

// Slice returns the items from lo up to hi, without copying them.
func (s Sequence) Slice(lo, hi int) Sequence {
	switch {
	case lo >= hi:
		return Sequence{}
	case hi-lo == s.Len():
		return s
	case s.head.Type() == codeSlice:
		return FromItems(s.slice()[lo:hi])
	}
	switch l, _ := s.List(); l := l.(type) {
	case *NodeList:
		return FromNodes(l.Tree, l.IDs[lo:hi:hi])
	case integerRange:
		return FromList(integerRange{l.At(lo).Decimal(), hi - lo})
	}
	return s.view(lo, 1, hi-lo)
}

// Reverse returns the items from last to first, without copying them.
func (s Sequence) Reverse() Sequence { return s.view(s.Len()-1, -1, s.Len()) }
