package column

import "strings"

// The derived encoding holds values that have a sibling's value in them, as a
// link may have an identifier:
//
//	sibling  uvarint: how many chunks back
//	column   each value, where the first 8 byte stands for the sibling's value in that row
const siblingMark = 8

// derived writes s, which must not have the mark in it.
func (e *Encoder) derived(s, sibling series, back int) {
	const minPart = 2
	e.tag(encDerived)
	e.source(back)
	e.column(e.intern(len(s.codes), func(i int) string {
		value, part := s.at(i), sibling.at(i)
		if value == part {
			return string(rune(siblingMark))
		}
		if len(part) < minPart || len(part) > maxSpelled {
			return value
		}
		return strings.Replace(value, part, string(rune(siblingMark)), 1)
	}))
}

func (d *Decoder) derived(n int) form {
	sibling, frames := d.sibling(n), d.column(n)
	if d.err != nil {
		return nil
	}
	size := int64(0)
	for i := 0; i < n && size <= maxBuilt; i++ {
		frame := frames.At(i)
		if size += int64(len(frame)); strings.IndexByte(frame, siblingMark) >= 0 {
			size += int64(len(sibling.At(i))) - 1
		}
	}
	return d.build(n, size, func(dst []byte, i int) []byte {
		frame := frames.At(i)
		at := strings.IndexByte(frame, siblingMark)
		if at < 0 {
			return append(dst, frame...)
		}
		return append(sibling.Append(append(dst, frame[:at]...), i), frame[at+1:]...)
	})
}
