package numlist

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"strconv"
)

// A number is digits / 10^scale.
type number struct {
	digits int64
	scale  uint8
	bare   bool // it has no 0 before its point
	tight  bool // the space before it is left out, as its sign or point parts it from the last
}

const (
	maxDigits = 18 // that an int64 always holds
	maxScale  = 31
)

var tens = [maxScale + 1]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
	1e17, 1e18, 1e19, 1e20, 1e21, 1e22, 1e23, 1e24, 1e25, 1e26, 1e27, 1e28, 1e29, 1e30, 1e31,
}

func (n number) float() float64 { return float64(n.digits) / tens[n.scale] }

// A format says how a number is spelled. Its four bytes are stored.
type format struct {
	verb      byte
	precision byte // or for verbDecimal, the width that the whole part is padded to
	exponent  byte // the width that it is padded to
	flags     byte
}

// The verbs. The last three print the nearest float, as strconv.AppendFloat does.
const (
	verbEnd      = '$' // no number: the value ends
	verbDecimal  = 'd'
	verbExponent = 'x' // all the digits, with a point after the first
	verbE        = 'e'
	verbG        = 'g'
	verbShortest = 'f'
)

const (
	flagSingle = 1 << iota // the float has 32 bits
	flagUpper              // E, not e
	flagPlus               // an exponent that is not negative has a sign
	allFlags   = 1<<iota - 1
)

const (
	formatSize   = 4
	maxPrecision = 40
	maxExponent  = 4
	formatBase   = '0' // added to the last three bytes, to keep them printable
)

func (f format) valid() bool {
	if f.verb == verbDecimal && f.precision == 0 {
		return false // a number of no bytes would let a page go on for ever
	}
	return bytes.IndexByte([]byte{verbEnd, verbDecimal, verbExponent, verbE, verbG, verbShortest}, f.verb) >= 0 &&
		f.precision <= maxPrecision && f.exponent <= maxExponent && f.flags <= allFlags
}

func (f format) append(dst []byte, n number) []byte {
	if f.verb != verbDecimal {
		return f.appendFloat(dst, n)
	}
	if whole := max(decimalLength(n.digits)-int(n.scale), int(f.precision)-int(count(n.bare)), 0); whole+int(n.scale) <= 8 {
		return appendShort(dst, n, whole)
	}
	var buffer [maxPrecision + maxScale + 2]byte
	at, rest := len(buffer), magnitude(n.digits)
	if n.scale > 0 {
		for range n.scale {
			at--
			buffer[at], rest = byte('0'+rest%10), rest/10
		}
		at--
		buffer[at] = '.'
	}
	for end := at - int(f.precision) + int(count(n.bare)); rest > 0 || at > end; rest /= 10 {
		at--
		buffer[at] = byte('0' + rest%10)
	}
	if n.digits < 0 {
		at--
		buffer[at] = '-'
	}
	return append(dst, buffer[at:]...)
}

func (f format) appendFloat(dst []byte, n number) []byte {
	start, x := len(dst), n.float()
	if f.flags&flagSingle != 0 {
		x = float64(float32(x))
	}
	switch f.verb {
	case verbShortest:
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	case verbExponent:
		places := max(decimalLength(n.digits)-1, 0)
		dst = format{verb: verbDecimal, precision: 1}.append(dst, number{digits: n.digits, scale: uint8(places)})
		return f.appendExponent(dst, places-int(n.scale))
	}
	dst = strconv.AppendFloat(dst, x, f.verb, int(f.precision), 64)
	at := bytes.IndexByte(dst[start:], 'e')
	if at < 0 {
		return dst
	}
	power, _ := strconv.Atoi(string(dst[start+at+1:])) // strconv has just written it
	return f.appendExponent(dst[:start+at], power)
}

func (f format) appendExponent(dst []byte, power int) []byte {
	if dst = append(dst, 'e'); f.flags&flagUpper != 0 {
		dst[len(dst)-1] = 'E'
	}
	if power >= 0 && f.flags&flagPlus != 0 {
		dst = append(dst, '+')
	}
	return format{verb: verbDecimal, precision: f.exponent}.append(dst, number{digits: int64(power)})
}

var wholeTens = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

// decimalLength returns the digits of x, of which 0 has none.
func decimalLength(x int64) int {
	size := magnitude(x)
	n := bits.Len64(size) * 1233 >> 12 // by the logarithm of 2
	return n + int(count(size >= wholeTens[n]))
}

// appendShort is the quick way to spell a decimal of up to 8 digits, of which whole are before the point.
func appendShort(dst []byte, n number, whole int) []byte {
	size := magnitude(n.digits)
	x := size/1e4 | size%1e4<<32
	high := x * 10486 >> 20 & 0x7F0000007F
	x = high | (x-100*high)<<16
	high = x * 103 >> 10 & 0x000F000F000F000F
	x = (high | (x-10*high)<<8 | 0x3030303030303030) >> (8 * (8 - whole - int(n.scale)) & 63)
	dst = slices.Grow(dst, shortRoom)
	out, at := dst[len(dst):][:shortRoom], int(count(n.digits < 0))
	out[0] = '-'
	binary.LittleEndian.PutUint64(out[at:], x)
	out[at+whole] = '.'
	binary.LittleEndian.PutUint64(out[at+whole+1:], x>>(8*whole&63))
	return dst[:len(dst)+at+whole+int(n.scale)+int(count(n.scale > 0))]
}

// shortRoom is the most that appendShort writes.
const shortRoom = 18
