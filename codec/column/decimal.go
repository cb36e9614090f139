package column

import "strings"

// The decimal encoding holds numbers such as 7, 007 and -12.50 as integers,
// scaled by a power of ten. Three uvarints come before those (see numbers.go):
//
//	width  the whole part is padded with zeros to this many digits
//	scale  digits of the fraction
//	keep   zeros at the fraction's end are dropped down to this many digits,
//	       and the point with the last of them
type decimal struct{ width, scale, keep int }

const maxDigits = 18 // that an int64 always holds

func guessDecimal(sample []string) (notation, bool) {
	f, found := decimal{width: 1, keep: maxDigits}, 0
	for _, value := range sample {
		whole, fraction, _ := strings.Cut(strings.TrimPrefix(value, "-"), ".")
		if whole == "" || len(whole)+len(fraction) > maxDigits || !allDigits(whole) || !allDigits(fraction) {
			continue
		}
		if whole[0] == '0' {
			f.width = max(f.width, len(whole))
		}
		f.scale, f.keep = max(f.scale, len(fraction)), min(f.keep, len(fraction))
		found++
	}
	// A sample seldom has the shortest of fractions that lose their zeros.
	if trimmed := (decimal{f.width, f.scale, min(f.keep, 1)}); f.keep < f.scale && fitsAll(trimmed, sample) {
		f = trimmed
	}
	return f, found > 0
}

func fitsAll(kind notation, values []string) bool {
	for _, value := range values {
		if !kind.fits(value) {
			return false
		}
	}
	return true
}

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}

func (f decimal) fits(value string) bool {
	_, ok := f.parse(value)
	return ok
}

func (f decimal) write(e *Encoder, s series) bool {
	xs := e.numbers.take(len(s.entries))
	for code, entry := range s.entries {
		var ok bool
		if xs[code], ok = f.parse(entry); !ok {
			return false
		}
	}
	e.tag(encDecimal)
	e.uvarint(f.width)
	e.uvarint(f.scale)
	e.uvarint(f.keep)
	e.offsets(e.spread(s, xs))
	return true
}

func (d *Decoder) decimal() decimal {
	width, scale := d.count(1, maxDigits), d.count(0, maxDigits)
	return decimal{width, scale, d.count(0, scale)}
}

// parse accepts only what appendValue writes.
func (f decimal) parse(value string) (x int64, ok bool) {
	value, negative := strings.CutPrefix(value, "-")
	whole := len(value)
	for i := range len(value) {
		if c := value[i]; isDigit(c) {
			x = x*10 + int64(c-'0')
		} else if c == '.' && whole == len(value) && i < whole-1 {
			whole = i
		} else {
			return 0, false
		}
	}
	places := max(len(value)-whole-1, 0)
	if whole < f.width || whole > f.width && value[0] == '0' || whole+f.scale > maxDigits ||
		places < f.keep || places > f.scale || places > f.keep && value[len(value)-1] == '0' {
		return 0, false
	}
	if x *= powersOfTen[f.scale-places]; negative {
		return -x, x != 0
	}
	return x, true
}

func (f decimal) appendValue(dst []byte, x int64) []byte {
	size := uint64(x)
	if x < 0 {
		dst, size = append(dst, '-'), -size
	}
	if f.scale == 0 {
		return base10.appendDigits(dst, size, f.width)
	}
	unit := uint64(powersOfTen[f.scale])
	dst = base10.appendDigits(dst, size/unit, f.width)
	fraction, places := size%unit, f.scale
	for places > f.keep && fraction%10 == 0 {
		fraction, places = fraction/10, places-1
	}
	if places == 0 {
		return dst
	}
	return base10.appendDigits(append(dst, '.'), fraction, places)
}

// float returns what ParseNumber makes of the value.
func (f decimal) float(x int64) float64 {
	const exact = 1 << 53
	if f.scale == 0 {
		return float64(x)
	}
	if -exact <= x && x <= exact {
		return float64(x) / float64(powersOfTen[f.scale])
	}
	return ParseNumber(asString(f.appendValue(nil, x)))
}
