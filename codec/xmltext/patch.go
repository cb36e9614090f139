package xmltext

import (
	"encoding/binary"
	"errors"
)

// A patch is stored, and its format never changes. It is a series of edits, in
// which all numbers are unsigned varints:
//
//	keep<<1 | 0, drop, size, size bytes   write the bytes in place of the next
//	                                      drop bytes of the value
//	keep<<1 | 1                           write "<![CDATA[" and go on in the raw
//	                                      style, or write "]]>" and go back
//
// Each edit first writes the next keep bytes of the value in the current style,
// and so is the rest of the value after the last edit.
const cdataEdit = 1

var errDamagedSpelling = errors.New("damaged spelling of an XML value")

// AppendSpelled appends the source text of value to dst. It fails if s is not a
// spelling that a [Scanner] could have given for such a value.
func AppendSpelled(dst []byte, value string, s Spelling) ([]byte, error) {
	switch style := s.Style; {
	case !style.valid():
		return dst, errDamagedSpelling
	case len(s.Patch) > 0:
		return appendPatched(dst, value, style, s.Patch)
	case style&placeField == placeCDATA:
		return append(style.appendEscaped(append(dst, cdataOpen...), value), cdataClose...), nil
	case classesIn(value)&style.escaped() == 0:
		return append(dst, value...), nil
	default:
		return style.appendEscaped(dst, value), nil
	}
}

func appendPatched(dst []byte, value string, outer Style, patch []byte) ([]byte, error) {
	style, inCDATA := outer, false
	for edits := (fields{data: patch}); len(edits.data) > 0; {
		head := edits.number(2*len(value) + 1)
		dst, value = style.appendEscaped(dst, value[:head>>1]), value[head>>1:]
		switch {
		case head&cdataEdit == 0:
			value = value[edits.number(len(value)):]
			dst = append(dst, edits.bytes()...)
		case inCDATA:
			dst, style, inCDATA = append(dst, cdataClose...), outer, false
		default:
			dst, style, inCDATA = append(dst, cdataOpen...), outer.raw(), true
		}
		if edits.damaged {
			return dst, errDamagedSpelling
		}
	}
	if inCDATA {
		return dst, errDamagedSpelling
	}
	return style.appendEscaped(dst, value), nil
}

func appendCDATAEdit(patch []byte, keep int) []byte {
	return binary.AppendUvarint(patch, uint64(keep)<<1|cdataEdit)
}

func appendEdit(patch []byte, keep, drop int, source []byte) []byte {
	patch = binary.AppendUvarint(grow(patch, 3*binary.MaxVarintLen32+len(source)), uint64(keep)<<1)
	return appendSized(binary.AppendUvarint(patch, uint64(drop)), source)
}

func appendSized(dst, data []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...)
}

// fields reads a patch or an encoding record. Past any damage it gives zeros.
type fields struct {
	data    []byte
	damaged bool
}

// number reads a varint that may be at most limit.
func (f *fields) number(limit int) int {
	n, size := binary.Uvarint(f.data)
	if size <= 0 || n > uint64(limit) {
		*f = fields{damaged: true}
		return 0
	}
	f.data = f.data[size:]
	return int(n)
}

// bytes reads what appendSized wrote.
func (f *fields) bytes() []byte {
	size := f.number(len(f.data))
	if size > len(f.data) {
		*f = fields{damaged: true}
		return nil
	}
	data := f.data[:size]
	f.data = f.data[size:]
	return data
}
