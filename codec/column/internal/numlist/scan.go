package numlist

import (
	"math"
	"strconv"
	"strings"
)

// A shape is the text before a number and how the number is spelled, or the
// text that a value ends with.
type shape struct {
	gap string
	format
}

func (s shape) stored() string {
	return string([]byte{s.verb, s.precision + formatBase, s.exponent + formatBase, s.flags + formatBase}) + s.gap
}

func parseShape(stored string) (s shape, ok bool) {
	if len(stored) < formatSize {
		return s, false
	}
	s = shape{stored[formatSize:], format{stored[0], stored[1] - formatBase, stored[2] - formatBase, stored[3] - formatBase}}
	return s, s.valid()
}

func isDigit(c byte) bool { return c-'0' < 10 }

// scan cuts the first number, and the text before it, from text. Any text can be
// cut up so: what no format spells goes into gaps, or becomes several numbers.
func scan(text string, first bool) (s shape, n number, rest string) {
	start := 0
	for start < len(text) && !isDigit(text[start]) {
		start++
	}
	if start == len(text) {
		return shape{text, format{verb: verbEnd}}, n, ""
	}
	if n.bare = start > 0 && text[start-1] == '.' && (start == 1 || text[start-2] != '.'); n.bare {
		start--
	}
	end, whole := n.readDigits(text, start)
	if s.format = (format{verb: verbDecimal, precision: 1}); whole > 1 && text[start] == '0' {
		s.precision = byte(whole)
	}
	if start > 0 && text[start-1] == '-' && n.digits != 0 {
		start, n.digits = start-1, -n.digits
	}
	if end-start >= minWidened || end < len(text) && text[end]|0x20 == 'e' {
		if f, exact, length := scanFloat(text[start:]); length > 0 {
			s.format, n, end = f, exact, start+length
		}
	}
	if s.gap = text[:start]; start == 0 && !first && (n.digits < 0 || n.bare) {
		s.gap, n.tight = " ", true
	}
	return s, n, text[end:]
}

// readDigits takes as many digits from text[start:] as n can hold, and counts those before the point.
func (n *number) readDigits(text string, start int) (end, whole int) {
	const full = 1e17
	for end = start; end < len(text) && isDigit(text[end]) && end-start < maxDigits; end++ {
		n.digits = n.digits*10 + int64(text[end]-'0')
	}
	whole = end - start
	if end+1 < len(text) && text[end] == '.' && isDigit(text[end+1]) && n.digits < full {
		for end++; end < len(text) && isDigit(text[end]) && n.digits < full && n.scale < maxScale; end++ {
			n.digits, n.scale = n.digits*10+int64(text[end]-'0'), n.scale+1
		}
	}
	return end, whole
}

// minWidened is the length from which a number may be a float printed with more digits than it has.
const minWidened = 14

// scanFloat finds the fewest digits from which some format spells the float that
// text begins with. The length is 0 if there is none, or none better than verbDecimal.
func scanFloat(text string) (f format, n number, length int) {
	const longest = maxPrecision + 8
	text = text[:min(len(text), longest)]
	mantissa := text[:len(text)-len(strings.TrimLeft(text[1:], "0123456789."))]
	f, length = scanExponent(text[len(mantissa):])
	text = text[:len(mantissa)+length]
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || len(mantissa) > maxPrecision {
		return f, n, 0
	}
	var buffer [longest]byte
	spells := func(verb byte, precision int) bool {
		f.verb, f.precision = verb, byte(precision)
		return string(f.append(buffer[:0], n)) == text
	}
	_, fraction, _ := strings.Cut(mantissa, ".")
	if len(mantissa) >= minWidened || length > 0 && strings.HasSuffix(fraction, "0") && x == 0 {
		const sure = 17 // digits that tell any two floats apart
		for _, size := range [...]int{32, 64} {
			if f.flags &^= flagSingle; size == 32 {
				f.flags |= flagSingle
			}
			var ok bool
			if n, ok = shortest(x, size); ok && decimalLength(n.digits) < minWidened-2 &&
				(length > 0 && spells(verbE, len(fraction)) || spells(verbShortest, 0) || spells(verbG, sure)) {
				return f, n, len(text)
			}
		}
	}
	if n, ok := scientific(text, len(mantissa)); ok {
		if f.verb, f.precision, f.flags = verbExponent, 0, f.flags&^flagSingle; string(f.append(buffer[:0], n)) == text {
			return f, n, len(text)
		}
	}
	return f, n, 0
}

// scanExponent reads the spelling of the exponent that text may begin with.
func scanExponent(text string) (f format, length int) {
	if len(text) < 2 || text[0]|0x20 != 'e' {
		return f, 0
	}
	start := 1 + int(count(text[1] == '-' || text[1] == '+'))
	length = len(text) - len(strings.TrimLeft(text[start:], "0123456789"))
	if length == start || length-start > maxExponent {
		return f, 0
	}
	// Those who pad an exponent also sign it, which gives both signs one format.
	if f.exponent = byte(length - start); text[1] == '+' || text[1] == '-' && f.exponent > 1 {
		f.flags = flagPlus
	}
	if text[0] == 'E' {
		f.flags |= flagUpper
	}
	return f, length
}

// shortest returns the fewest digits that round to x as a float of the given size.
func shortest(x float64, size int) (number, bool) {
	if math.Abs(x) >= tens[maxDigits] {
		return number{}, false
	}
	var buffer [32]byte
	text := string(strconv.AppendFloat(buffer[:0], x, 'e', -1, size))
	power := strings.IndexByte(text, 'e')
	return scientific(text, power)
}

// scientific reads a number whose exponent, if it has one, begins at text[power].
func scientific(text string, power int) (n number, ok bool) {
	if power == len(text) {
		return n, false
	}
	exponent, err := strconv.Atoi(text[power+1:])
	end, _ := n.readDigits(text, int(count(text[0] == '-')))
	scale := int(n.scale) - exponent
	for ; scale < 0 && n.digits < 1e17; scale++ {
		n.digits *= 10
	}
	if n.scale = uint8(scale); text[0] == '-' {
		n.digits = -n.digits
	}
	return n, err == nil && end == power && scale >= 0 && scale <= maxScale
}
