package column

import (
	"slices"
	"strings"
)

// The hex encoding holds hashes and UUIDs: values of one length, with hex
// digits of one case in the same places and fixed text in the others.
//
//	alphabet  uvarint: 1 lower case, 2 upper case
//	pattern   literal: a value, with a 0 byte for each digit
//	stream    uvarint: 2 ints, 3 noise
//
// That stream has each value's digits, two to a byte, the first in the high
// half; an odd digit leaves the low half zero.
type hexPattern struct {
	alphabet alphabet
	pattern  string
	size     int // bytes of a packed value
}

const minHexDigits = 8

// guessHex takes as digits the places where values like model differ.
func guessHex(model string, sample []string) (notation, bool) {
	if len(model) < minHexDigits || strings.IndexByte(model, 0) >= 0 {
		return nil, false
	}
	for _, a := range [...]alphabet{base16, base16Upper} {
		pattern, letters := []byte(model), false
		for _, value := range sample {
			if !a.alike(model, value) {
				continue
			}
			for i := range pattern {
				if value[i] != model[i] {
					pattern[i], letters = 0, letters || !isDigit(value[i])
				}
			}
		}
		if h := newHexPattern(a, string(pattern)); letters && 2*h.size >= minHexDigits {
			return h, true
		}
	}
	return nil, false
}

// alike reports whether two values differ only in digits.
func (a alphabet) alike(x, y string) bool {
	if len(x) != len(y) {
		return false
	}
	for i := range len(x) {
		if x[i] != y[i] && (a.value(x[i]) == notDigit || a.value(y[i]) == notDigit) {
			return false
		}
	}
	return true
}

func newHexPattern(a alphabet, pattern string) hexPattern {
	return hexPattern{a, pattern, (strings.Count(pattern, "\x00") + 1) / 2}
}

// nibbles returns a table of alphabet.value: on random digits its branches cannot be guessed.
func (a alphabet) nibbles() (table [256]byte) {
	fill(table[:], notDigit)
	for value, c := range []byte(a.digits()) {
		table[c] = byte(value)
	}
	return table
}

// pack fills dst with the digits of value, if it fits the pattern.
func (h hexPattern) pack(dst []byte, value string, nibbles *[256]byte) bool {
	if len(value) != len(h.pattern) {
		return false
	}
	var wrong byte
	digit := uint(0)
	for i, fixed := range []byte(h.pattern) {
		if fixed != 0 {
			wrong |= fixed ^ value[i]
			continue
		}
		nibble := nibbles[value[i]]
		if wrong |= nibble >> 4; digit%2 == 0 {
			dst[digit/2] = nibble << 4
		} else {
			dst[digit/2] |= nibble
		}
		digit++
	}
	return wrong == 0
}

func (h hexPattern) fits(value string) bool {
	if len(value) != len(h.pattern) {
		return false
	}
	for i, fixed := range []byte(h.pattern) {
		if fixed != 0 && value[i] != fixed || fixed == 0 && h.alphabet.value(value[i]) == notDigit {
			return false
		}
	}
	return true
}

func (h hexPattern) write(e *Encoder, s series) bool {
	const sampleSize, random = 4096, 0.96
	size, nibbles := len(s.codes)*h.size, h.alphabet.nibbles()
	e.buffer = slices.Grow(e.buffer[:0], size)[:size]
	for i := range s.codes {
		if !h.pack(e.buffer[i*h.size:], s.at(i), &nibbles) {
			return false
		}
	}
	sample := middle(e.buffer, sampleSize)
	stream, ratio := Ints, min(estimate(sample)/float64(len(sample)), 1)
	// A few hashes stay within the codec's reach, as they may recur in the block.
	if ratio > random && size >= sampleSize && len(s.entries)*50 > len(s.codes)*49 {
		stream = Noise
	}
	e.tag(encHex)
	e.uvarint(int(h.alphabet))
	e.literal(h.pattern)
	e.uvarint(stream)
	e.Streams[stream] = append(grow(e.Streams[stream], size), e.buffer...)
	e.cut(stream, len(e.Streams[stream])-size)
	e.cost += ratio * float64(size)
	return true
}

func (d *Decoder) hex(n int) form {
	h := newHexPattern(alphabet(d.count(int(base16), int(base16Upper))), d.literal(maxSpelled))
	f := &hexes{hexPattern: h, packed: asString(d.take(d.count(Ints, Noise), n*h.size))}
	f.n, f.width, f.memory, f.spell = n, len(h.pattern), d.Memory, f.unpack
	f.onlyDigits = strings.Count(h.pattern, "\x00") == len(h.pattern) && len(h.pattern)%2 == 0
	d.check(h.size > 0, "pattern")
	return f
}

// hexes is the form of packed digits.
type hexes struct {
	spelled
	hexPattern
	packed     string
	onlyDigits bool // and an even number of them
}

func (f *hexes) unpack(dst []byte, i int) []byte {
	packed, digits, digit := f.packed[i*f.size:][:f.size], f.alphabet.digits(), uint(0)
	dst = append(dst, f.pattern...)
	value := dst[len(dst)-len(f.pattern):]
	if f.onlyDigits {
		for at, b := range []byte(packed) {
			value[2*at], value[2*at+1] = digits[b>>4], digits[b&15]
		}
		return dst
	}
	for at, fixed := range value {
		if fixed == 0 {
			value[at] = digits[packed[digit/2]>>(4-digit%2*4)&15]
			digit++
		}
	}
	return dst
}

func (f *hexes) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	if t.Op != Equal && t.Op != NotEqual {
		return f.selectText(dst, t, lo, hi, base)
	}
	var buffer [maxSpelled / 2]byte
	start, nibbles := len(dst), f.alphabet.nibbles()
	if f.pack(buffer[:], t.Text, &nibbles) {
		// The last byte differs most, in counters as in hashes.
		want, packed, size := asString(buffer[:f.size]), f.packed[:hi*f.size], f.size
		for end, last := (lo+1)*size-1, want[size-1]; uint(end) < uint(len(packed)); end += size {
			if packed[end] == last && packed[end+1-size:end+1] == want {
				dst = append(dst, base+int32(end/size))
			}
		}
	}
	if t.Op == NotEqual {
		return complement(dst, start, base+int32(lo), hi-lo)
	}
	return dst
}
