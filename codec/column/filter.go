package column

import (
	"iter"

	"github.com/cespare/xxhash/v2"
)

// A filter is a Bloom filter with no header. With h the XXH64 of a value, probe
// k of filterProbes sets bit (uint32(h) + k*uint32(h>>32)) * bits >> 32, the
// sum taken modulo 2^32. About one absent value in fifty gets through.
const (
	filterProbes = 5
	filterSpare  = 2 // bytes beyond one for each distinct value
)

// AppendFilter appends to dst a filter of values lo up to hi of l.
func AppendFilter(dst []byte, l *List, lo, hi int) []byte {
	var hashes []uint64
	for value := range l.distinct(lo, hi) {
		hashes = append(hashes, xxhash.Sum64String(value))
	}
	start := len(dst)
	dst = append(dst, make([]byte, len(hashes)+filterSpare)...)
	filter := dst[start:]
	for _, hash := range hashes {
		for bit := range probes(hash, len(filter)) {
			filter[bit/8] |= 1 << (bit % 8)
		}
	}
	return dst
}

// FilterMayHold reports whether a chunk with this filter may have a value that
// passes t. Only Equal is ever ruled out, and nothing by an empty filter.
func FilterMayHold(filter []byte, t Test) bool {
	if t.Op != Equal || len(filter) == 0 {
		return true
	}
	for bit := range probes(xxhash.Sum64String(t.Text), len(filter)) {
		if filter[bit/8]&(1<<(bit%8)) == 0 {
			return false
		}
	}
	return true
}

func probes(hash uint64, size int) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for k := range uint32(filterProbes) {
			if !yield(uint64(uint32(hash)+k*uint32(hash>>32)) * uint64(size) >> 29) {
				return
			}
		}
	}
}
