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

	lenient  bool
	padded   bool // the input ends in zeros that are too few for a character
	hintUTF8 bool // lenient reading would take the file as UTF-8

	r     io.Reader
	ended error // what r ended with
	err   error // what Read returns once text is used up

	raw        []byte // read but not decoded
	shifts     []byte // decoded to nothing, and counted with the next character
	text       []byte
	taken      int // of text
	encoded    []byte
	unfinished int // bytes of raw that were too few for a character

	exceptions []byte
	regular    int // bytes of text since the last exception
}

// reset starts on the bytes head, which r has given already, along with ended.
func (d *decoder) reset(enc encoding.Encoding, name string, r io.Reader, head []byte, ended error) *decoder {
	*d = decoder{
		name: name, stateful: isStateful(name),
		decode: enc.NewDecoder(), encode: enc.NewEncoder(), r: r, ended: ended,
		raw: append(reuse(d.raw), head...), text: reuse(d.text), encoded: reuse(d.encoded),
	}
	return d
}

// switchTo decodes the rest as enc, which is nil for UTF-8. The encoder stays that
// of the record, so what differs between the two becomes exceptions.
func (d *decoder) switchTo(enc encoding.Encoding, name string) {
	d.name, d.stateful, d.decode = name, d.stateful || isStateful(name), encoding.UTF8Validator
	if enc != nil {
		d.decode = enc.NewDecoder()
	}
}

func isStateful(name string) bool { return name == nameISO2022JP || name == nameHZ }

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
	if d.ended == nil && d.decodable() == len(d.raw) {
		d.raw, d.ended = appendRead(slices.Grow(d.raw, readSize), d.r)
	}
	raw := d.raw[:d.decodable()]
	used, ok, all := 0, false, len(raw) == len(d.raw)
	if !d.stateful {
		used, ok = d.decodeAll(raw)
	}
	if !ok {
		used, d.err = d.decodeEach(raw)
	}
	d.raw, d.unfinished = append(d.raw[:0], d.raw[used:]...), len(raw)-used
	if d.err == nil && d.ended != nil && all {
		d.err = d.finish()
	}
}

// decodable returns how much of raw may be decoded now. Lenient reading stops where
// a declaration could end, since that may name another encoding for what follows.
// A read may also end between its "?" and ">".
func (d *decoder) decodable() int {
	if !d.lenient {
		return len(d.raw)
	}
	rest := d.raw[d.unfinished:]
	if hasPrefix(rest, ">") {
		return d.unfinished + len(">")
	}
	if i := bytes.Index(rest, []byte("?>")); i >= 0 {
		return d.unfinished + i + len("?>")
	}
	return len(d.raw)
}

func (d *decoder) finish() error {
	if !errors.Is(d.ended, io.EOF) {
		return d.ended
	}
	if d.padded = len(d.raw) > 0; d.padded {
		if len(bytes.Trim(d.raw, "\x00")) > 0 {
			return errCutCharacter
		}
		if !d.lenient {
			return errCutCharacter + lenientHint
		}
		d.shifts = append(d.shifts, d.raw...)
	}
	if len(d.shifts) > 0 {
		d.noteException(0, d.shifts)
	}
	return d.ended
}

// decodeAll decodes raw in one go, unless that would need an exception.
func (d *decoder) decodeAll(raw []byte) (used int, ok bool) {
	text, used, err := convert(d.decode, d.text, raw)
	d.text = text[:0]
	if err != nil {
		return 0, false
	}
	d.encoded, _, err = convert(d.encode, d.encoded[:0], text)
	if err != nil || !bytes.Equal(d.encoded, raw[:used]) {
		return 0, false
	}
	d.text = text
	d.regular += len(text)
	return used, true
}

// decodeEach decodes raw a character at a time, by offering ever more bytes
// until the decoder takes some.
func (d *decoder) decodeEach(raw []byte) (used int, err error) {
	for end := 1; end <= len(raw); end++ {
		var n int
		before := len(d.text)
		d.text, n, err = convert(d.decode, d.text, raw[used:end])
		if string(d.text[before:]) == "\uFFFD" {
			if r, ok := unmapped(d.name, raw[used:used+n]); ok {
				d.text = utf8.AppendRune(d.text[:before], r)
			}
		}
		if err != nil || !d.check(raw[used:used+n], d.text[before:]) {
			d.text = d.text[:before]
			return used, d.invalid(raw[used:])
		}
		used += n
	}
	return used, nil
}

func (d *decoder) invalid(raw []byte) badText {
	err := badText(fmt.Sprintf("byte 0x%02X is not valid %s; %s", raw[0], d.name, encodingHint))
	if d.hintUTF8 {
		err += lenientHint
	}
	return err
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
