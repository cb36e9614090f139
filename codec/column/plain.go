package column

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
)

// The two simplest encodings keep the values as they are, in the text stream:
//
//	plain  each value, then a 0 byte
//	sized  integers: the lengths; then each value

func (e *Encoder) plain(values []string) {
	start := len(e.Streams[Text])
	if e.terminated(values) {
		e.tag(encPlain)
	} else {
		lengths := e.numbers.take(len(values))
		for i, v := range values {
			lengths[i] = int64(len(v))
			e.Streams[Text] = append(e.Streams[Text], v...)
		}
		e.tag(encSized)
		e.ints(lengths)
	}
	e.wroteText(start)
}

// terminated writes the values unless one of them has a 0 byte in it.
func (e *Encoder) terminated(values []string) bool {
	start := len(e.Streams[Text])
	out := grow(e.Streams[Text], lengthOf(values)+len(values))
	for _, v := range values {
		out = append(append(out, v...), 0)
	}
	ok := countZeros(out[start:]) == len(values)
	if e.Streams[Text] = out; !ok {
		e.Streams[Text] = out[:start]
	}
	return ok
}

// grow makes room for n more bytes. It doubles, unlike append, since an
// encoder's streams soon reach a block's size, but never doubles a huge value.
func grow(b []byte, n int) []byte {
	if n <= cap(b)-len(b) {
		return b
	}
	return append(make([]byte, 0, len(b)+n+min(len(b)+n, MaxBytes)), b...)
}

func (d *Decoder) plain(n int) form {
	data := d.Streams[Text]
	if !d.check(n <= len(data) && len(data) <= math.MaxInt32, "text") {
		return nil
	}
	ends := keep[uint32](d.Memory, n)
	if !d.check(findEnds(ends, data), "text") {
		return nil
	}
	return &text{data: asString(d.take(Text, int(ends[n-1]))), ends: ends, gap: 1}
}

// findEnds fills ends with the offsets just past the first 0 bytes in data.
func findEnds(ends []uint32, data []byte) bool {
	const low7 = 0x7F7F7F7F7F7F7F7F
	found, at := 0, 0
	// Short values are found a word at a time, as a call for each costs more.
	for ; at+8 <= len(data) && found+8 <= len(ends) && at < 256+12*found; at += 8 {
		word := binary.LittleEndian.Uint64(data[at:])
		for zeros := ^(word&low7 + low7 | word | low7); zeros != 0; zeros &= zeros - 1 {
			ends[found] = uint32(at + bits.TrailingZeros64(zeros)/8 + 1)
			found++
		}
	}
	for ; found < len(ends); found++ {
		length := bytes.IndexByte(data[at:], 0)
		if length < 0 {
			return false
		}
		at += length + 1
		ends[found] = uint32(at)
	}
	return true
}

func (d *Decoder) sized(n int) form {
	ends := keep[uint32](d.Memory, n)
	readInts(d, ends)
	total := uint64(0)
	for i, length := range ends {
		total += uint64(length)
		ends[i] = uint32(total)
	}
	if !d.check(total <= math.MaxInt32, "lengths") {
		return nil
	}
	return &text{data: asString(d.take(Text, int(total))), ends: ends}
}
