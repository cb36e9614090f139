// Package wire reads and writes the fields that the store's records are made of.
package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/xcask/xcask/store/internal/fault"
)

// A Writer is a record being written.
type Writer []byte

// Int writes n, which is not negative, as a uvarint.
func (w *Writer) Int(n int) { w.Int64(int64(n)) }

// Int64 is Int for sizes that may pass 32 bits.
func (w *Writer) Int64(n int64) { *w = binary.AppendUvarint(*w, uint64(n)) }

// Signed writes n as a zigzag varint.
func (w *Writer) Signed(n int) { *w = binary.AppendVarint(*w, int64(n)) }

// Fixed writes n as four bytes, lowest first.
func (w *Writer) Fixed(n uint32) { *w = binary.LittleEndian.AppendUint32(*w, n) }

// Float writes the eight bytes of f, lowest first.
func (w *Writer) Float(f float64) { *w = binary.LittleEndian.AppendUint64(*w, math.Float64bits(f)) }

// Bool writes 0 or 1.
func (w *Writer) Bool(b bool) {
	if b {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// String writes a length and the bytes of s.
func (w *Writer) String(s string) {
	w.Int(len(s))
	*w = append(*w, s...)
}

// Bytes writes a length and b.
func (w *Writer) Bytes(b []byte) {
	w.Int(len(b))
	*w = append(*w, b...)
}

// WithSizes puts the sizes of sections in front of them, for [Reader.Sections].
func WithSizes(sections []Writer) []Writer {
	var sizes Writer
	for _, section := range sections {
		sizes.Int(len(section))
	}
	return append([]Writer{sizes}, sections...)
}

// A Reader reads what a Writer wrote. After a malformed field it returns
// zeros, so that only Close needs checking.
type Reader struct {
	record []byte
	at     int // moves in place of the slice, whose every change the garbage collector would have to see
	failed bool
}

// NewReader returns a reader of record.
func NewReader(record []byte) *Reader {
	return &Reader{record: record}
}

func (r *Reader) rest() []byte { return r.record[r.at:] }

// Require fails the reader unless ok, and reports whether it is still good.
func (r *Reader) Require(ok bool) bool {
	if !ok {
		r.at, r.failed = len(r.record), true
	}
	return !r.failed
}

// Len returns the bytes that are left to read.
func (r *Reader) Len() int { return len(r.record) - r.at }

// More reports whether anything is left to read.
func (r *Reader) More() bool { return r.at < len(r.record) }

// Sections reads the sizes of n sections, and returns a reader of each.
func (r *Reader) Sections(n int) []Reader {
	sizes, sections := make([]int, n), make([]Reader, n)
	for i := range sizes {
		sizes[i] = r.Count()
	}
	for i, size := range sizes {
		sections[i].record = r.take(size)
	}
	return sections
}

// Close returns an error that names the record unless all of it, and of its
// sections, was read well.
func (r *Reader) Close(record string, sections ...Reader) error {
	unfinished := func(r Reader) bool { return r.failed || r.More() }
	if unfinished(*r) || slices.ContainsFunc(sections, unfinished) {
		return fault.Damaged(record + " is malformed")
	}
	return nil
}

// Int64 reads a uvarint.
func (r *Reader) Int64() int64 {
	n, size := binary.Uvarint(r.rest())
	if !r.Require(size > 0 && n <= math.MaxInt64) {
		return 0
	}
	r.at += size
	return int64(n)
}

// Below reads a uvarint that must be less than limit.
func (r *Reader) Below(limit int) int {
	if r.at+1 < len(r.record) {
		n, size := int(r.record[r.at]), 1
		if n >= 0x80 {
			n, size = n-0x80+int(r.record[r.at+1])<<7, 2
		}
		if n < min(limit, 1<<14) {
			r.at += size
			return n
		}
	}
	if n := r.Int64(); r.Require(n < int64(limit)) {
		return int(n)
	}
	return 0
}

// Int reads a uvarint that fits 31 bits.
func (r *Reader) Int() int { return r.Below(math.MaxInt32) }

// Count reads the length of a list whose entries take a byte or more, so that
// a damaged length cannot cause a huge allocation.
func (r *Reader) Count() int { return r.Below(r.Len()) }

// Signed reads a zigzag varint that fits 31 bits.
func (r *Reader) Signed() int {
	n := r.Int()
	return n>>1 ^ -(n & 1)
}

// Bool reads 0 or 1.
func (r *Reader) Bool() bool { return r.Below(2) == 1 }

func (r *Reader) take(n int) []byte {
	if !r.Require(n <= r.Len()) {
		return make([]byte, min(n, 8))
	}
	r.at += n
	return r.record[r.at-n : r.at : r.at]
}

// Fixed reads four bytes.
func (r *Reader) Fixed() uint32 { return binary.LittleEndian.Uint32(r.take(4)) }

// Float reads eight bytes.
func (r *Reader) Float() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(r.take(8))) }

// Bytes reads a length and that many bytes, which alias the record.
func (r *Reader) Bytes() []byte { return r.take(r.Count()) }

// Text reads a length and that many bytes.
func (r *Reader) Text() string { return string(r.Bytes()) }

// Offset returns how many bytes have been read.
func (r *Reader) Offset() int { return r.at }

// From returns a reader of the same record that starts at an offset.
func (r *Reader) From(offset int) Reader { return Reader{record: r.record, at: offset} }

// Skip passes over some bytes.
func (r *Reader) Skip(n int) { r.take(n) }

// SkipInts passes over some uvarints.
func (r *Reader) SkipInts(n int) {
	rest, i := r.rest(), 0
	for ; n > 0 && i < len(rest); i++ {
		n -= int(^rest[i] >> 7)
	}
	r.at += i
	r.Require(n == 0)
}
