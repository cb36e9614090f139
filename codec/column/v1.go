package column

import (
	"encoding/binary"
	"errors"
)

// Values is one decoded chunk. It is safe for concurrent use.
type Values struct {
	entries []string
	codes   []uint32
	dict    *Values
}

// Values returns a view of the values added so far.
func (l *List) Values() *Values {
	v := &Values{}
	for i := range l.Entries() {
		v.entries = append(v.entries, l.Entry(i))
	}
	if l.plain {
		return v
	}
	return &Values{dict: v, entries: v.entries, codes: l.codes}
}

// Len returns the number of values.
func (v *Values) Len() int {
	if v.dict != nil {
		return len(v.codes)
	}
	return len(v.entries)
}

// At returns value i.
func (v *Values) At(i int) string {
	if v.dict != nil {
		i = int(v.codes[i])
	}
	return v.entries[i]
}

// Append appends value i to dst.
func (v *Values) Append(dst []byte, i int) []byte { return append(dst, v.At(i)...) }

// Number returns ParseNumber of value i.
func (v *Values) Number(i int) float64 { return ParseNumber(v.At(i)) }

// Dictionary returns the entries and codes of a dictionary chunk.
func (v *Values) Dictionary() (entries *Values, codes []uint32, ok bool) {
	return v.dict, v.codes, v.dict != nil
}

// Select appends base+i for each i from lo up to hi whose value passes t.
func (v *Values) Select(dst []int32, t Test, lo, hi int, base int32) []int32 {
	for i := lo; i < hi; i++ {
		if t.Holds(v.At(i)) {
			dst = append(dst, base+int32(i))
		}
	}
	return dst
}

// Encodings lists the encodings that the chunk was stored with.
func (v *Values) Encodings() []string { return AllEncodings() }

// AllEncodings lists the encodings of this version.
func AllEncodings() []string { return []string{"dictionary"} }

// Encode appends values lo up to hi of l.
func Encode(dst []byte, l *List, lo, hi int) []byte {
	index := map[string]int{}
	dst = binary.AppendUvarint(dst, uint64(hi-lo))
	var codes []byte
	var entries []string
	for i := lo; i < hi; i++ {
		c, ok := index[l.At(i)]
		if !ok {
			index[l.At(i)] = len(entries) + 1
			entries = append(entries, l.At(i))
		}
		codes = binary.AppendUvarint(codes, uint64(c))
	}
	dst = append(dst, codes...)
	for _, e := range entries {
		dst = append(binary.AppendUvarint(dst, uint64(len(e))), e...)
	}
	return dst
}

// Decode reads what Encode wrote.
func Decode(data []byte) (*Values, error) {
	bad := errors.New("damaged chunk")
	n, w := binary.Uvarint(data)
	if w <= 0 || n > uint64(len(data)) {
		return nil, bad
	}
	data = data[w:]
	v := &Values{codes: make([]uint32, n)}
	distinct := uint64(0)
	for i := range v.codes {
		c, w := binary.Uvarint(data)
		if w <= 0 || c > distinct {
			return nil, bad
		}
		if data = data[w:]; c == 0 {
			distinct++
			c = distinct
		}
		v.codes[i] = uint32(c - 1)
	}
	for range distinct {
		size, w := binary.Uvarint(data)
		if w <= 0 || size > uint64(len(data)-w) {
			return nil, bad
		}
		v.entries = append(v.entries, string(data[w:][:size]))
		data = data[w:][size:]
	}
	v.dict = &Values{entries: v.entries}
	return v, nil
}
