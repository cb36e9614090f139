package skipindex

import (
	"encoding/binary"
	"math/bits"
)

// A page lists the cells that are set, as Rice codes of the gaps between them.
// With a parameter of 0 that is a plain bitmap, so one form serves the dense
// matrix of an n-gram filter and the sparse one of a value index.

// appendPage appends the page of some ascending cells, counted from first.
func appendPage(dst []byte, cells []uint64, first uint64) []byte {
	shift, size := bestShift(cells, first)
	dst = append(dst, byte(shift))
	start := len(dst)
	dst = append(dst, make([]byte, (size+7)/8+8)...)
	page, at, next := dst[start:], uint64(0), first
	for _, cell := range cells {
		gap := cell - next
		at += gap >> shift
		code := (gap&(1<<shift-1))<<1 | 1
		binary.LittleEndian.PutUint64(page[at/8:], binary.LittleEndian.Uint64(page[at/8:])|code<<(at%8))
		at, next = at+uint64(shift)+1, cell+1
	}
	return dst[:len(dst)-8]
}

// maxShift lets a code and the bits before it in its byte fit a word.
const maxShift = 48

// bestShift returns the Rice parameter that makes the fewest bits, and those.
func bestShift(cells []uint64, first uint64) (best int, least uint64) {
	if len(cells) == 0 {
		return 0, 0
	}
	near := bits.Len64((cells[len(cells)-1] - first) / uint64(len(cells)))
	least = 1 << 63
	for shift := min(max(near-3, 0), maxShift); shift <= min(near, maxShift); shift++ {
		size, next := uint64(len(cells)*(shift+1)), first
		for _, cell := range cells {
			size, next = size+(cell-next)>>shift, cell+1
		}
		if size < least {
			best, least = shift, size
		}
	}
	return best, least
}

// readRow sets the bits of row for the cells of a page from lo on. It reports
// whether the page is well formed.
func readRow(row []uint64, page []byte, lo, width uint64) bool {
	if len(page) == 0 || page[0] > maxShift {
		return false
	}
	shift, codes := uint64(page[0]), page[1:]
	var at, cell uint64
	if shift == 0 {
		at, cell = lo, lo
	}
	for at < 8*uint64(len(codes)) && cell < lo+width {
		zeros := uint64(bits.TrailingZeros64(wordAt(codes, at) | 1<<56))
		if at, cell = at+zeros, cell+zeros<<shift; zeros == 56 {
			continue
		}
		cell += wordAt(codes, at+1) & (1<<shift - 1)
		if column := cell - lo; column < width {
			row[column/64] |= 1 << (column % 64)
		}
		at, cell = at+shift+1, cell+1
	}
	return true
}

// wordAt returns at least 57 bits from a bit offset on. Those past the end are 0.
func wordAt(b []byte, at uint64) uint64 {
	if at/8+8 <= uint64(len(b)) {
		return binary.LittleEndian.Uint64(b[at/8:]) >> (at % 8)
	}
	var tail [8]byte
	copy(tail[:], b[min(at/8, uint64(len(b))):])
	return binary.LittleEndian.Uint64(tail[:]) >> (at % 8)
}
