package xdm

import (
	"encoding/base64"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unsafe"

	"github.com/xcask/xcask/query/internal/decimal"
)

// An Item is a node or an atom of XQuery. The zero Item is absent: it stands
// for an empty sequence where there is at most one item.
//
// Queries hold millions, so all types share 24 bytes, as slog.Value's do:
//
//	type            ref        bits      extra        zone
//	node            *Tree      NodeID
//	text, binary    the bytes  length
//	decimal         *big.Int   small     scale
//	double, float              IEEE 754
//	boolean                    0 or 1
//	date, time                 seconds   nanoseconds  minutes
//	duration        *months    seconds   nanoseconds
//	QName           *QName
//
// Only this file and sequence.go touch ref, and each checks the type first.
type Item struct {
	_    [0]func() // == would compare addresses
	ref  unsafe.Pointer
	bits uint64
	tag  tag
}

// A tag packs the type, the zone and extra, so that two items fit the registers of a call.
// With the three apart, every call copies its items through the stack.
type tag uint64

func tagOf(t TypeCode, extra int32, zone int16) tag {
	return tag(t) | tag(uint16(zone))<<16 | tag(uint32(extra))<<32
}

func (it Item) extra() int32 { return int32(it.tag >> 32) }
func (it Item) zone() int16  { return int16(it.tag >> 16) }

func newText(t TypeCode, s string) Item {
	return Item{ref: unsafe.Pointer(unsafe.StringData(s)), bits: uint64(len(s)), tag: tag(t)}
}

// NewString returns an xs:string.
func NewString(s string) Item { return newText(XSString, s) }

// NewUntyped returns an xs:untypedAtomic.
func NewUntyped(s string) Item { return newText(XSUntypedAtomic, s) }

// NewAnyURI returns an xs:anyURI.
func NewAnyURI(s string) Item { return newText(XSAnyURI, s) }

// NewBase64Binary returns an xs:base64Binary of the given octets.
func NewBase64Binary(octets string) Item { return newText(XSBase64Binary, octets) }

// NewBoolean returns an xs:boolean.
func NewBoolean(b bool) Item {
	if b {
		return Item{bits: 1, tag: tag(XSBoolean)}
	}
	return Item{tag: tag(XSBoolean)}
}

// NewInteger returns an xs:integer.
func NewInteger(n int64) Item { return Item{bits: uint64(n), tag: tag(XSInteger)} }

// NewDouble returns an xs:double.
func NewDouble(f float64) Item { return Item{bits: math.Float64bits(f), tag: tag(XSDouble)} }

// NewFloat returns an xs:float.
func NewFloat(f float32) Item {
	return Item{bits: math.Float64bits(float64(f)), tag: tag(XSFloat)}
}

// NewDecimal returns an xs:decimal, or raises an error if d is too long.
func NewDecimal(d decimal.Decimal) Item { return newExact(XSDecimal, d) }

func newExact(t TypeCode, d decimal.Decimal) Item {
	if d.TooLong() {
		Raise("FOAR0002", "a number would have more than the limit of %d digits", decimal.MaxDigits)
	}
	return Item{ref: unsafe.Pointer(d.Big), bits: uint64(d.Small), tag: tagOf(t, d.Scale, 0)}
}

// NewQName returns an xs:QName.
func NewQName(q QName) Item { return Item{ref: unsafe.Pointer(&q), tag: tag(XSQName)} }

// NewNode returns a node as an item.
func NewNode(n NodeRef) Item {
	return Item{ref: unsafe.Pointer(n.Tree), bits: uint64(n.ID), tag: tag(XSNode)}
}

// NewDuration returns a duration of type t, less the parts of d that t lacks.
func NewDuration(t TypeCode, d Duration) Item {
	it := Item{tag: tag(t)}
	if t != XSYearMonthDuration {
		it.bits, it.tag = uint64(d.Seconds), tagOf(t, d.Nanos, 0)
	}
	if t != XSDayTimeDuration && d.Months != 0 {
		it.ref = unsafe.Pointer(new(d.Months))
	}
	return it
}

// Type returns the item's own type.
func (it Item) Type() TypeCode { return TypeCode(it.tag) }

// IsAbsent reports whether it is the zero Item.
func (it Item) IsAbsent() bool { return it.Type() == XSAbsent }

// IsNode reports whether it is a node.
func (it Item) IsNode() bool { return it.Type() == XSNode }

// IsNaN reports whether it is the xs:double or xs:float NaN.
func (it Item) IsNaN() bool {
	return it.Type().isFloating() && math.IsNaN(math.Float64frombits(it.bits))
}

func (it Item) isSmallInteger() bool { return it.Type().IsInteger() && it.ref == nil }

// expect guards an accessor. A failure is a bug in the caller.
func (it Item) expect(ok bool) {
	if !ok {
		panic(wrongAccessor(it.Type()))
	}
}

type wrongAccessor TypeCode

func (t wrongAccessor) Error() string { return "xdm: wrong accessor for " + TypeCode(t).String() }

// Node returns the node that it is.
func (it Item) Node() NodeRef {
	it.expect(it.Type() == XSNode)
	return NodeRef{(*Tree)(it.ref), NodeID(it.bits)}
}

// QName returns the value of an xs:QName.
func (it Item) QName() QName {
	it.expect(it.Type() == XSQName)
	return *(*QName)(it.ref)
}

// Bool returns the value of an xs:boolean.
func (it Item) Bool() bool { return it.bits != 0 }

// Decimal returns the value of an xs:decimal or an integer.
func (it Item) Decimal() decimal.Decimal {
	it.expect(it.Type().IsDecimal())
	return decimal.Decimal{Big: (*big.Int)(it.ref), Small: int64(it.bits), Scale: it.extra()}
}

// Int64 returns the value of a whole xs:decimal or an integer. If it does not
// fit, n is the nearest that does. For any other item, fits is false.
func (it Item) Int64() (n int64, fits bool) {
	switch {
	case !it.Type().IsDecimal() || it.extra() != 0:
		return 0, false
	case it.ref == nil:
		return int64(it.bits), true
	case it.Decimal().Sign() < 0:
		return math.MinInt64, false
	}
	return math.MaxInt64, false
}

// Float64 returns the value of a number, as an xs:double has it.
func (it Item) Float64() float64 {
	if it.Type().isFloating() {
		return math.Float64frombits(it.bits)
	}
	return it.Decimal().Float(64)
}

// Duration returns the value of a duration.
func (it Item) Duration() Duration {
	it.expect(it.Type().isDuration())
	d := Duration{Seconds: int64(it.bits), Nanos: it.extra()}
	if it.ref != nil {
		d.Months = *(*int64)(it.ref)
	}
	return d
}

// text returns the characters of a string or the octets of a binary.
func (it Item) text() string {
	it.expect(it.Type().IsText() || it.Type().isBinary())
	return unsafe.String((*byte)(it.ref), int(it.bits))
}

// String returns the string value of a node, or an atom cast to xs:string.
// That of the absent item is empty.
func (it Item) String() string {
	switch t := it.Type(); {
	case t.IsText():
		return it.text()
	case t == XSNode:
		return it.Node().StringValue()
	case t.IsDecimal():
		return it.Decimal().String()
	case t == XSDouble:
		return formatFloating(it.Float64(), 64)
	case t == XSFloat:
		return formatFloating(it.Float64(), 32)
	case t == XSBoolean:
		return strconv.FormatBool(it.Bool())
	case t.isMoment():
		return it.Moment().format(t)
	case t.isDuration():
		return it.Duration().format(t)
	case t == XSQName:
		return it.QName().String()
	case t == XSHexBinary:
		return strings.ToUpper(hex.EncodeToString([]byte(it.text())))
	case t == XSBase64Binary:
		return base64.StdEncoding.EncodeToString([]byte(it.text()))
	}
	return ""
}

// Atomize returns the typed value of a node, and any other item as it is.
func (it Item) Atomize() Item {
	if it.Type() != XSNode {
		return it
	}
	n := it.Node()
	if n.Kind() >= CommentNode {
		return NewString(n.StringValue())
	}
	return NewUntyped(n.StringValue())
}

// describe names the type of it for a message.
func (it Item) describe() string {
	if it.Type() == XSNode {
		return it.Node().Kind().String()
	}
	return it.Type().String()
}
