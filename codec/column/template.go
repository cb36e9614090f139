package column

import (
	"math"
	"math/bits"
	"strings"
)

// The template encoding holds values that are fixed text around fields of
// digits: 2024-05-01T09:30:00Z, person123, 0x8B30, 10.0.0.1. The fields are the
// digits of one integer in a mixed radix, so a second later is one more.
//
//	alphabet  uvarint: 0 decimal, 1 lower-case hex, 2 upper-case hex
//	prefix    literal
//	fields    uvarint, then for each, most significant first:
//	  width   uvarint: it is padded with zeros to this many digits
//	  least   uvarint
//	  radix   uvarint: it is least plus a number below this
//	  after   literal
//
// The integers follow; see numbers.go. A literal is a uvarint length, and that
// many bytes of the text stream.
type template struct {
	alphabet alphabet
	prefix   string
	fields   []field
}

type field struct {
	width        int
	least, radix uint64
	after        string
}

const maxFields = 10

type fieldValues [maxFields]uint64

// guessTemplate takes the fixed text from model, and the padding from the sample.
func guessTemplate(model string, sample []string, a alphabet) (notation, bool) {
	t := &template{alphabet: a}
	t.prefix, model = a.cutFixed(model)
	for model != "" {
		digits := a.span(model)
		if len(t.fields) == maxFields || digits > a.longest() {
			return nil, false
		}
		var f field
		f.after, model = a.cutFixed(model[digits:])
		t.fields = append(t.fields, f)
	}
	var shortest [maxFields]int
	for _, value := range sample {
		var parts [maxFields]string
		if !t.cut(value, &parts) {
			continue
		}
		for i, part := range parts[:len(t.fields)] {
			if shortest[i] == 0 || len(part) < shortest[i] {
				shortest[i] = len(part)
			}
		}
	}
	// Padding to the shortest length seen fits the whole sample whether or not it is padded.
	for i := range t.fields {
		t.fields[i].width = max(shortest[i], 1)
	}
	return t, len(t.fields) > 0
}

// cutFixed cuts s before its first digit.
func (a alphabet) cutFixed(s string) (fixed, rest string) {
	for i := range len(s) {
		if a.value(s[i]) != notDigit {
			return s[:i], s[i:]
		}
	}
	return s, ""
}

// cut finds the digits of each field, if value has the template's fixed text.
func (t *template) cut(value string, parts *[maxFields]string) bool {
	value, ok := strings.CutPrefix(value, t.prefix)
	for i := 0; ok && i < len(t.fields); i++ {
		digits := t.alphabet.span(value)
		parts[i] = value[:digits]
		value, ok = strings.CutPrefix(value[digits:], t.fields[i].after)
		ok = ok && digits > 0 && digits <= t.alphabet.longest()
	}
	return ok && value == ""
}

// scan reads the fields of a value that is spelled as appendValue would.
func (t *template) scan(value string, xs *fieldValues) bool {
	var parts [maxFields]string
	if len(value) > maxSpelled || !t.cut(value, &parts) {
		return false
	}
	base := uint64(len(t.alphabet.digits()))
	for i := range t.fields {
		part, width := parts[i], t.fields[i].width
		if len(part) < width || len(part) > width && part[0] == '0' {
			return false
		}
		xs[i] = 0
		for _, c := range []byte(part) {
			xs[i] = xs[i]*base + uint64(t.alphabet.value(c))
		}
	}
	return true
}

func (t *template) fits(value string) bool { return t.scan(value, new(fieldValues)) }

func (t *template) write(e *Encoder, s series) bool {
	count := len(t.fields)
	table := e.numbers.take(count * len(s.entries))
	var xs, low, high fieldValues
	fill(low[:], math.MaxUint64)
	for code, entry := range s.entries {
		if !t.scan(entry, &xs) {
			return false
		}
		for i, x := range xs[:count] {
			table[code*count+i], low[i], high[i] = int64(x), min(low[i], x), max(high[i], x)
		}
	}
	tight, ok := t.withRadixes(&low, &high, false)
	if !ok {
		return false
	}
	// Tight radixes suit values that count up; whole bytes suit fields that vary apart.
	if aligned, ok := t.withRadixes(&low, &high, true); ok && count > 1 {
		e.cheaper(func() { tight.emit(e, s, table) }, func() { aligned.emit(e, s, table) }, 1)
	} else {
		tight.emit(e, s, table)
	}
	return true
}

// withRadixes fits t to the ranges of its fields, unless an integer cannot hold them.
func (t *template) withRadixes(low, high *fieldValues, wholeBytes bool) (*template, bool) {
	fitted, product := &template{alphabet: t.alphabet, prefix: t.prefix}, uint64(1)
	for i, f := range t.fields {
		if f.least, f.radix = low[i], high[i]-low[i]+1; wholeBytes {
			f.radix = 1 << min((bits.Len64(f.radix-1)+7)&^7, 63)
		}
		var overflow uint64
		if overflow, product = bits.Mul64(product, f.radix); overflow != 0 || product > math.MaxInt64 {
			return nil, false
		}
		fitted.fields = append(fitted.fields, f)
	}
	return fitted, true
}

// emit writes s, given the fields of each entry in turn.
func (t *template) emit(e *Encoder, s series, table []int64) {
	e.tag(encTemplate)
	e.uvarint(int(t.alphabet))
	e.literal(t.prefix)
	e.uvarint(len(t.fields))
	for _, f := range t.fields {
		e.uvarint(f.width)
		e.uvarint64(f.least)
		e.uvarint64(f.radix)
		e.literal(f.after)
	}
	xs := e.numbers.take(len(s.entries))
	for code := range xs {
		x := int64(0)
		for i := range t.fields {
			x = x*int64(t.fields[i].radix) + table[code*len(t.fields)+i] - int64(t.fields[i].least)
		}
		xs[code] = x
	}
	e.offsets(e.spread(s, xs))
}

func (d *Decoder) template() *template {
	t := &template{alphabet: alphabet(d.count(0, int(base16Upper))), prefix: d.literal(maxSpelled)}
	t.fields = make([]field, d.count(1, maxFields))
	fixed := len(t.prefix)
	for i := range t.fields {
		t.fields[i] = field{d.count(1, maxDigits), d.uvarint(), max(d.uvarint(), 1), d.literal(maxSpelled - fixed)}
		fixed += len(t.fields[i].after)
	}
	return t
}

func (t *template) parse(value string) (int64, bool) {
	var xs fieldValues
	if !t.scan(value, &xs) {
		return 0, false
	}
	x := uint64(0)
	for i, f := range t.fields {
		if xs[i]-f.least >= f.radix || xs[i] < f.least {
			return 0, false
		}
		x = x*f.radix + xs[i] - f.least
	}
	return int64(x), true
}

func (t *template) appendValue(dst []byte, x int64) []byte {
	var xs fieldValues
	rest := uint64(x)
	for i := len(t.fields) - 1; i > 0; i-- {
		xs[i], rest = rest%t.fields[i].radix, rest/t.fields[i].radix
	}
	xs[0], dst = rest, append(dst, t.prefix...)
	for i := range t.fields {
		f := &t.fields[i]
		dst = append(t.alphabet.appendDigits(dst, f.least+xs[i], f.width), f.after...)
	}
	return dst
}
