package column

// gather is the form of values that lie in other columns: value i is
// parts[which[i]].At(index[i]).
type gather struct {
	parts []*Values
	which []uint8
	index []uint16
}

const maxParts = 256

func (g *gather) at(i int) string      { return g.parts[g.which[i]].At(int(g.index[i])) }
func (g *gather) number(i int) float64 { return g.parts[g.which[i]].Number(int(g.index[i])) }

func (g *gather) appendAt(dst []byte, i int) []byte {
	return g.parts[g.which[i]].Append(dst, int(g.index[i]))
}

// selectRows tests each part as a whole, unless most of that would be wasted.
func (g *gather) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	var offsets [maxParts]int32
	total := 0
	for p, part := range g.parts {
		offsets[p] = int32(total)
		total += part.n
	}
	if total > 3*(hi-lo) {
		return selectEach(dst, g, t, lo, hi, base)
	}
	start := len(dst)
	for p, part := range g.parts {
		dst = part.Select(dst, t, 0, part.n, offsets[p])
	}
	if len(dst) == start {
		return dst
	}
	passed := make([]uint64, total/64+1)
	for _, at := range dst[start:] {
		passed[at/64] |= 1 << (at % 64)
	}
	dst, index := dst[:start], g.index[lo:hi]
	for i, p := range g.which[lo:hi] {
		if at := uint32(offsets[p]) + uint32(index[i]); passed[at/64]>>(at%64)&1 != 0 {
			dst = append(dst, base+int32(lo+i))
		}
	}
	return dst
}
