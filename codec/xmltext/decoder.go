package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// A decoder reads another encoding as UTF-8. It encodes all that it decodes,
// and notes an exception wherever that gives other bytes.
type decoder struct {
	name           string
	stateful       bool
	decode, encode transform.Transformer

	r     io.Reader
	ended error // what r ended with
	err   error // what Read returns once text is used up

	raw     []byte // read but not decoded
	shifts  []byte // decoded to nothing, and counted with the next character
	text    []byte
	taken   int // of text
	encoded []byte

	exceptions []byte
	regular    int // bytes of text since the last exception
}

// reset starts on the bytes head, which r has given already, along with ended.
func (d *decoder) reset(enc encoding.Encoding, name string, r io.Reader, head []byte, ended error) *decoder {
	*d = decoder{
		name: name, stateful: name == nameISO2022JP || name == nameHZ,
		decode: enc.NewDecoder(), encode: enc.NewEncoder(), r: r, ended: ended,
		raw: append(reuse(d.raw), head...), text: reuse(d.text), encoded: reuse(d.encoded),
	}
	return d
}

func (d *decoder) Read(p []byte) (int, error) {
	for d.taken == len(d.text) && d.err == nil {
		d.refill()
	}
	n := copy(p, d.text[d.taken:])
	d.taken += n
	if d.taken < len(d.text) {
		return n, nil
	}
	return n, d.err
}

func (d *decoder) refill() {
	d.text, d.taken = d.text[:0], 0
	if d.ended == nil {
		d.raw, d.ended = appendRead(slices.Grow(d.raw, readSize), d.r)
	}
	used, ok := 0, false
	if !d.stateful {
		used, ok = d.decodeAll()
	}
	if !ok {
		used, d.err = d.decodeEach()
	}
	d.raw = append(d.raw[:0], d.raw[used:]...)
	if d.err == nil && d.ended != nil {
		d.err = d.finish()
	}
}

func (d *decoder) finish() error {
	if !errors.Is(d.ended, io.EOF) {
		return d.ended
	}
	if len(d.raw) > 0 {
		return errCutCharacter
	}
	if len(d.shifts) > 0 {
		d.noteException(0, d.shifts)
	}
	return d.ended
}

// decodeAll decodes raw in one go, unless that would need an exception.
func (d *decoder) decodeAll() (used int, ok bool) {
	text, used, err := convert(d.decode, d.text, d.raw)
	d.text = text[:0]
	if err != nil {
		return 0, false
	}
	d.encoded, _, err = convert(d.encode, d.encoded[:0], text)
	if err != nil || !bytes.Equal(d.encoded, d.raw[:used]) {
		return 0, false
	}
	d.text = text
	d.regular += len(text)
	return used, true
}

// decodeEach decodes raw a character at a time, by offering ever more bytes
// until the decoder takes some.
func (d *decoder) decodeEach() (used int, err error) {
	for end := 1; end <= len(d.raw); end++ {
		var n int
		before := len(d.text)
		d.text, n, err = convert(d.decode, d.text, d.raw[used:end])
		if string(d.text[before:]) == "\uFFFD" {
			if r, ok := unmapped(d.name, d.raw[used:used+n]); ok {
				d.text = utf8.AppendRune(d.text[:before], r)
			}
		}
		if err != nil || !d.check(d.raw[used:used+n], d.text[before:]) {
			d.text = d.text[:before]
			return used, badText(fmt.Sprintf("byte 0x%02X is not valid %s; %s", d.raw[used], d.name, encodingHint))
		}
		used += n
	}
	return used, nil
}

// check notes an exception if text does not encode as source, and reports
// whether source is valid.
func (d *decoder) check(source, text []byte) bool {
	d.shifts = append(d.shifts, source...)
	if len(text) == 0 {
		return len(d.shifts) <= readSize
	}
	source, d.shifts = d.shifts, d.shifts[:0]
	var err error
	d.encoded, _, err = convert(d.encode, d.encoded[:0], text)
	switch {
	case err == nil && bytes.Equal(d.encoded, source):
		d.regular += len(text)
	case bytes.ContainsRune(text, utf8.RuneError):
		return false
	default:
		d.noteException(len(text), source)
	}
	return true
}

func (d *decoder) noteException(size int, source []byte) {
	d.exceptions = appendException(d.exceptions, exception{regular: d.regular, size: size, source: source})
	d.regular = 0
}

// convert appends what t makes of src, except for an unfinished last character,
// and returns how much of src that was.
func convert(t transform.Transformer, dst, src []byte) (out []byte, used int, err error) {
	for {
		dst = slices.Grow(dst, 2*(len(src)-used)+16)
		written, n, err := t.Transform(dst[len(dst):cap(dst)], src[used:], false)
		dst, used = dst[:len(dst)+written], used+n
		switch {
		case errors.Is(err, transform.ErrShortSrc):
			return dst, used, nil
		case !errors.Is(err, transform.ErrShortDst):
			return dst, used, err
		}
	}
}
