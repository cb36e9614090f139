package column

// Values is one decoded chunk. It never changes, and is safe for concurrent use.
type Values struct {
	n    int
	form form

	// The rest is set only on a whole chunk.
	nested     []*Values // the columns inside it, in the order of their tags
	uses       encodingSet
	generation uint8 // length of the longest chain of chunks that it refers to
}

// A form is the way a column lies in memory. Several encodings share each.
type form interface {
	at(i int) string
	appendAt(dst []byte, i int) []byte
	number(i int) float64
	// selectRows is Select on a range that is not empty.
	selectRows(dst []int32, t Test, lo, hi int, base int32) []int32
}

// Len returns the number of values.
func (v *Values) Len() int { return v.n }

// At returns value i. The string may share the block's memory.
func (v *Values) At(i int) string { return v.form.at(i) }

// Append appends value i to dst. It allocates nothing else, but for a page of a list on first use.
func (v *Values) Append(dst []byte, i int) []byte { return v.form.appendAt(dst, i) }

// Number returns [ParseNumber] of value i.
func (v *Values) Number(i int) float64 { return v.form.number(i) }

// Dictionary returns, for a chunk with few distinct values, a column of entries
// and each value's place in it. The caller must not change the codes.
func (v *Values) Dictionary() (entries *Values, codes []uint32, ok bool) {
	d, ok := v.form.(coded)
	if !ok {
		return nil, nil, false
	}
	entries, codes = d.expand()
	return entries, codes, entries != nil
}

// Select appends base+i, in order, for each i from lo up to hi whose value passes t.
func (v *Values) Select(dst []int32, t Test, lo, hi int, base int32) []int32 {
	if lo >= hi {
		return dst
	}
	return v.form.selectRows(dst, t, lo, hi, base)
}

// Encodings names the encodings that the chunk was stored with, outer and
// inner, in the order of [AllEncodings].
func (v *Values) Encodings() []string { return v.uses.names() }
