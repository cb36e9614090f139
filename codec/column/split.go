package column

// The split encoding deals the values out to two columns, so that a few
// exceptions do not keep the others out of a notation:
//
//	integers  the part of each value, 0 or 1
//	columns   the values of each part that has any

// split writes all but the columns, and returns their values.
func (e *Encoder) split(s series, which []int64) []series {
	e.tag(encSplit)
	e.ints(which)
	return e.partition(s, which, 2)
}

func (d *Decoder) split(n int) form { return d.parts(readCodes[uint8](d, n, 2), 2) }

// parts reads a column for each part that has values, and merges them by which.
func (d *Decoder) parts(which []uint8, count int) form {
	if d.err != nil {
		return nil
	}
	g := &gather{which: which, index: keep[uint16](d.Memory, len(which)), parts: make([]*Values, count)}
	var sizes [maxParts]int32
	for i, p := range which {
		g.index[i] = uint16(sizes[p])
		sizes[p]++
	}
	for p := range g.parts {
		g.parts[p] = d.columnIfAny(int(sizes[p]))
	}
	return g
}

func (d *Decoder) columnIfAny(n int) *Values {
	if n == 0 {
		return &Values{}
	}
	return d.column(n)
}
