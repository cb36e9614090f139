package column

import (
	"encoding/binary"
	"math"
	"strings"
)

// Bounds summarise a chunk so that a test can rule it out unread:
//
//	flags   byte: 1 some value is a number, 2 the numbers' range follows,
//	        4 some value is one that [IsMisread]
//	range   two signed varints: the least number rounded down, and the
//	        distance from there to the greatest rounded up
//	lengths byte: bytes shared by the least and greatest text (high nibble),
//	        and further bytes of the least (low nibble)
//	text    the shared bytes, the rest of the least, the rest of the greatest
//
// Both texts are cut short, so the greatest stands for all that begin with it.
const (
	hasNumbers = 1
	hasRange   = 2
	hasMisread = 4

	boundShared = 15 // most shared bytes kept
	boundRest   = 3  // bytes kept after them
	boundNumber = 1 << 53
)

// AppendBounds appends to dst the bounds of values lo up to hi of l.
func AppendBounds(dst []byte, l *List, lo, hi int) []byte {
	if lo >= hi {
		return dst
	}
	least, greatest := l.At(lo), l.At(lo)
	low, high := math.Inf(1), math.Inf(-1)
	misread, flags := false, len(dst)
	for value := range l.distinct(lo, hi) {
		least, greatest = min(least, value), max(greatest, value)
		if x := ParseNumber(value); !math.IsNaN(x) {
			low, high = min(low, x), max(high, x)
		} else {
			misread = misread || IsMisread(value)
		}
	}
	switch {
	case low > high:
		dst = append(dst, 0)
	case low < -boundNumber || high > boundNumber:
		dst = append(dst, hasNumbers)
	default:
		floor := int64(math.Floor(low))
		dst = binary.AppendVarint(append(dst, hasNumbers|hasRange), floor)
		dst = binary.AppendVarint(dst, int64(math.Ceil(high))-floor)
	}
	if misread {
		dst[flags] |= hasMisread
	}
	shared := min(sharedPrefix(least, greatest), boundShared)
	least, greatest = truncate(least, shared+boundRest), truncate(greatest, shared+boundRest)
	dst = append(dst, byte(shared<<4|(len(least)-shared)))
	return append(append(dst, least...), greatest[shared:]...)
}

// BoundsMayHold reports whether a chunk with these bounds may have a value
// that passes t. Bounds that are empty or unreadable rule nothing out.
func BoundsMayHold(bounds []byte, t Test) bool {
	if len(bounds) < 2 || bounds[0] > hasNumbers|hasRange|hasMisread {
		return true
	}
	flags, rest := bounds[0]&^hasMisread, bounds[1:]
	low, high := math.Inf(-1), math.Inf(1)
	if flags&hasRange != 0 {
		floor, n := binary.Varint(rest)
		span, m := binary.Varint(rest[max(n, 0):])
		if n <= 0 || m <= 0 {
			return true
		}
		low, high, rest = float64(floor), float64(floor+span), rest[n+m:]
	}
	switch t.Op {
	case Equal, HasPrefix:
		return textMayHold(rest, t)
	case NumberEqual:
		return flags != 0 && low <= t.Number && t.Number <= high
	case Less, LessEqual:
		return flags != 0 && t.holdsNumber(low)
	case Greater, GreaterEqual:
		return flags != 0 && t.holdsNumber(high)
	default:
		return true
	}
}

func textMayHold(bounds []byte, t Test) bool {
	if len(bounds) == 0 {
		return true
	}
	shared, text := int(bounds[0]>>4), string(bounds[1:])
	split := shared + int(bounds[0]&15)
	if split > len(text) {
		return true
	}
	least, greatest := text[:split], text[:shared]+text[split:]
	if t.Text < least && (t.Op == Equal || !strings.HasPrefix(least, t.Text)) {
		return false
	}
	return truncate(t.Text, len(greatest)) <= greatest
}

func truncate(s string, n int) string { return s[:min(n, len(s))] }

func sharedPrefix(a, b string) int {
	n := min(len(a), len(b))
	for i := range n {
		if a[i] != b[i] {
			return i
		}
	}
	return n
}
