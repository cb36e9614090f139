package column

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync/atomic"
	"unsafe"
)

// ErrCorrupt is wrapped by every error about bytes that an [Encoder] did not write.
var ErrCorrupt = errors.New("damaged chunk")

// A Decoder reads consecutive chunks. The values share the streams' memory.
type Decoder struct {
	Streams Streams // what is left to read
	// Earlier returns the chunk that lies back places before the one being read.
	Earlier func(back int) (*Values, error)
	// Memory counts the bytes that the values take beyond the streams, now or later.
	Memory *atomic.Int64
	// TableSize is the number of values in the block's [Table], if it has one.
	TableSize int

	// Once err is set, reads give zeros and columns are nil.
	err   error
	chunk *Values
	depth int
	built int
}

// Next reads a chunk: the number of its values as a uvarint, then a column.
func (d *Decoder) Next() (*Values, error) {
	d.chunk, d.built = &Values{}, 0
	if n := d.count(0, MaxValues); n > 0 {
		d.read(d.chunk, n)
	} else {
		d.sharedChunk()
	}
	if d.err != nil {
		return nil, d.err
	}
	return d.chunk, nil
}

// column reads a column of n values inside another.
func (d *Decoder) column(n int) *Values {
	v := &Values{}
	d.chunk.nested = append(d.chunk.nested, v)
	if d.read(v, n); d.err != nil {
		return nil
	}
	return v
}

func (d *Decoder) read(v *Values, n int) {
	tag := encoding(d.count(0, len(encodingNames)-1))
	if d.check(d.depth < maxNesting && n > 0, "nesting") {
		d.depth++
		d.chunk.uses |= 1 << tag
		v.n, v.form = n, d.form(tag, n)
		d.depth--
		d.Memory.Add(valuesOverhead)
	}
}

// valuesOverhead is about what a column's structs take.
const valuesOverhead = 160

func (d *Decoder) form(tag encoding, n int) form {
	switch tag {
	case encPlain:
		return d.plain(n)
	case encSized:
		return d.sized(n)
	case encConstant:
		return d.constant(n)
	case encDictionary, encSorted:
		return d.dictionary(n, tag == encSorted)
	case encDecimal:
		return d.numbers(n, d.decimal())
	case encTemplate:
		return d.numbers(n, d.template())
	case encHex:
		return d.hex(n)
	case encAffix:
		return d.affix(n)
	case encFront:
		return d.front(n)
	case encSplit:
		return d.split(n)
	case encCopy:
		return d.copied(n)
	case encDerived:
		return d.derived(n)
	case encKeyed:
		return d.keyed(n)
	case encFollow:
		return d.follow(n)
	case encSlice:
		return d.slice(n)
	case encList:
		return d.list(n)
	default:
		return d.pair(n)
	}
}

// check records a fault unless ok, and reports whether all is well so far.
func (d *Decoder) check(ok bool, what string) bool {
	if !ok && d.err == nil {
		d.err = fmt.Errorf("%w: bad %s", ErrCorrupt, what)
	}
	return d.err == nil
}

func (d *Decoder) take(stream, size int) []byte {
	rest := d.Streams[stream]
	if !d.check(size >= 0 && size <= len(rest), "length") {
		return nil
	}
	d.Streams[stream] = rest[size:]
	return rest[:size:size]
}

func (d *Decoder) uvarint() uint64 {
	x, size := binary.Uvarint(d.Streams[Meta])
	if !d.check(size > 0, "varint") {
		return 0
	}
	d.Streams[Meta] = d.Streams[Meta][size:]
	return x
}

func (d *Decoder) varint() int64 { return unzigzag(d.uvarint()) }

// count reads a uvarint that must lie between least and most.
func (d *Decoder) count(least, most int) int {
	x := d.uvarint()
	if !d.check(most >= least && x >= uint64(least) && x <= uint64(most), "count") {
		return least
	}
	return int(x)
}

// literal reads a string: its length as a uvarint, and its bytes from the text stream.
func (d *Decoder) literal(most int) string { return asString(d.take(Text, d.count(0, most))) }

// source reads a reference to an earlier chunk: how far back, as a uvarint.
func (d *Decoder) source() *Values {
	back := d.count(1, 1<<30)
	if d.err != nil {
		return nil
	}
	var v *Values
	if v, d.err = d.Earlier(back); d.err != nil || !d.check(v.generation < maxGeneration, "chain of references") {
		return nil
	}
	d.chunk.generation = max(d.chunk.generation, v.generation+1)
	return v
}

// sibling reads a reference to an earlier chunk of n values.
func (d *Decoder) sibling(n int) *Values {
	if v := d.source(); v != nil && d.check(v.n == n, "sibling") {
		return v
	}
	return nil
}

// build is buildText within the chunk's allowance.
func (d *Decoder) build(n int, size int64, appendAt func(dst []byte, i int) []byte) form {
	if !d.check(size <= int64(maxBuilt-d.built), "size of text") {
		return nil
	}
	d.built += int(size)
	d.Memory.Add(size + 4*int64(n))
	return buildText(n, int(size), appendAt)
}

// totalLength returns the length of all of v's values together.
func totalLength(v *Values) (size int64) {
	if x, ok := v.form.(*text); ok {
		return int64(len(x.data)) - int64(v.n)*int64(x.gap)
	}
	if x, ok := v.form.(*pages); ok {
		return x.size
	}
	for i := range v.n {
		size += int64(len(v.At(i)))
	}
	return size
}

// keep makes a slice that will live as long as the block.
func keep[T unsigned](memory *atomic.Int64, n int) []T {
	memory.Add(int64(n) * int64(unsafe.Sizeof(T(0))))
	return make([]T, n)
}
