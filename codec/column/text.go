package column

import (
	"slices"
	"strings"
)

// text is the form of values that lie one after another in a string.
type text struct {
	data string
	ends []uint32 // of each value, its gap included
	gap  uint32   // bytes after each value: 1 for a terminator, or 0
}

func (x *text) start(i int) uint32 {
	if i == 0 {
		return 0
	}
	return x.ends[i-1]
}

func (x *text) at(i int) string                   { return x.data[x.start(i) : x.ends[i]-x.gap] }
func (x *text) appendAt(dst []byte, i int) []byte { return append(dst, x.at(i)...) }
func (x *text) number(i int) float64              { return ParseNumber(x.at(i)) }

// buildText makes n values of size bytes in all, each by a call of appendAt.
func buildText(n, size int, appendAt func(dst []byte, i int) []byte) *text {
	data, ends := make([]byte, 0, size), make([]uint32, n)
	for i := range ends {
		data = appendAt(data, i)
		ends[i] = uint32(len(data))
	}
	return &text{data: asString(data), ends: ends}
}

func (x *text) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	switch {
	case t.Op == NotEqual:
		equal := x.selectEqual(dst, t.Text, lo, hi, base)
		return complement(equal, len(dst), base+int32(lo), hi-lo)
	case t.Op == Equal:
		return x.selectEqual(dst, t.Text, lo, hi, base)
	case t.numeric():
		return selectEach(dst, x, t, lo, hi, base)
	case t.Text == "":
		return selectAll(dst, base+int32(lo), hi-lo)
	case t.Op == Contains:
		return x.selectContaining(dst, t.Text, lo, hi, base)
	default:
		return x.selectAffixed(dst, t, lo, hi, base)
	}
}

// selectEqual searches for a rare byte if values are short, and otherwise goes by lengths.
func (x *text) selectEqual(dst []int32, want string, lo, hi int, base int32) []int32 {
	const short = 48 // bytes that a vectorised search passes in the time of one comparison of lengths
	if data := x.data[x.start(lo):x.ends[hi-1]]; len(data) <= short*(hi-lo) {
		if anchor := rareByte(data, want); anchor >= 0 {
			from := len(dst)
			dst = x.selectAnchored(dst, want, anchor, lo, hi, base)
			return dst[:from+len(slices.DeleteFunc(dst[from:], func(row int32) bool { return len(x.at(int(row-base))) != len(want) }))]
		}
	}
	start, size, last := int(x.start(lo)), len(want)+int(x.gap), len(want)-1
	for i, end := range x.ends[lo:hi] {
		if int(end)-start == size && (last < 0 || x.data[start+last] == want[last] && x.data[start:start+last] == want[:last]) {
			dst = append(dst, base+int32(lo+i))
		}
		start = int(end)
	}
	return dst
}

// selectAffixed serves HasPrefix and HasSuffix of a text that is not empty.
func (x *text) selectAffixed(dst []int32, t Test, lo, hi int, base int32) []int32 {
	start, size := int(x.start(lo)), len(t.Text)
	for i, end := range x.ends[lo:hi] {
		if from := int(end-x.gap) - size; from >= start {
			if t.Op == HasPrefix {
				from = start
			}
			if x.data[from] == t.Text[0] && x.data[from:from+size] == t.Text {
				dst = append(dst, base+int32(lo+i))
			}
		}
		start = int(end)
	}
	return dst
}

// selectContaining searches all the values at once, and then finds whose each hit is.
func (x *text) selectContaining(dst []int32, needle string, lo, hi int, base int32) []int32 {
	return x.selectAnchored(dst, needle, rareByte(x.data[x.start(lo):x.ends[hi-1]], needle), lo, hi, base)
}

// selectAnchored is selectContaining with the result of rareByte.
func (x *text) selectAnchored(dst []int32, needle string, anchor, lo, hi int, base int32) []int32 {
	data := x.data[:x.ends[hi-1]]
	for row := lo; row < hi; row++ {
		from := int(x.start(row))
		at := indexAnchored(data[from:], needle, anchor)
		if at < 0 {
			break
		}
		if at += from; at >= int(x.ends[row]) {
			skipped, _ := slices.BinarySearch(x.ends[row:hi], uint32(at)+1)
			row += skipped
		}
		// If the first hit in a value runs past its end, so would any later one.
		if at+len(needle) <= int(x.ends[row]-x.gap) {
			dst = append(dst, base+int32(row))
		}
	}
	return dst
}

// rareByte returns the place in needle of a byte that is rare in data, or -1.
func rareByte(data, needle string) int {
	const probe, candidates, oneIn = 2048, 16, 24
	if len(data) < 4*probe {
		return -1
	}
	data = data[len(data)/2:][:probe]
	best, fewest := -1, probe/oneIn
	for i := range min(len(needle), candidates) {
		if n := strings.Count(data, needle[i:i+1]); n < fewest {
			best, fewest = i, n
		}
	}
	return best
}

// indexAnchored is strings.Index, stopping only where needle[anchor] occurs.
func indexAnchored(data, needle string, anchor int) int {
	if anchor < 0 {
		return strings.Index(data, needle)
	}
	for at, last := 0, len(data)-len(needle); at <= last; at++ {
		skip := strings.IndexByte(data[at+anchor:last+anchor+1], needle[anchor])
		if skip < 0 {
			break
		}
		if at += skip; data[at] == needle[0] && data[at:at+len(needle)] == needle {
			return at
		}
	}
	return -1
}
