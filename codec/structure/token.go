package structure

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/xcask/xcask/codec/xmltext"
)

// A structure stream spells each instance of its path as items:
//
//	open  node...  tagEnd  node...  close
//
// The nodes before tagEnd are attributes and declarations; a document has no
// tagEnd. The stream is cut into tokens, which are the values of the container.
// A token ends at a close, and after any child but text unless only text is
// left before the close. So a leaf is one token, and a record one for each
// field, indentation included. An item is
//
//	head  [slot]  [style]  [patch slot]  [space]  [equals]
//
// where head is one byte of the bits below, the next three are uvarints, and
// the last two a uvarint length and bytes. A slot is a child path's place among
// the children of the stream's path.
const (
	opOpen   = 0
	opNode   = 1 // has a slot
	opTagEnd = 2
	opClose  = 3
	opMask   = 3

	flagImplied = 1 << 2 // has no source text
	flagVariant = 1 << 3 // attribute: single quotes; tagEnd, close: one tag
	flagStyle   = 1 << 4
	flagPatch   = 1 << 5 // the next value in the patch slot belongs to this node
	flagSpace   = 1 << 6 // space in the markup, or the value of a Space node
	flagEquals  = 1 << 7 // absent for a bare "="
)

var errToken = errors.New("structure stream is malformed")

// An item is one element of a token.
type item struct {
	head          byte
	style         xmltext.Style
	slot, patch   int32
	space, equals string
}

func (it *item) op() byte           { return it.head & opMask }
func (it *item) has(flag byte) bool { return it.head&flag != 0 }

func flagIf(set bool, flag byte) byte {
	if set {
		return flag
	}
	return 0
}

func appendNumber(dst []byte, n int32) []byte { return binary.AppendUvarint(dst, uint64(n)) }

func appendText(dst, text []byte) []byte {
	if len(text) == 1 { // mostly the space before an attribute
		return append(dst, 1, text[0])
	}
	return append(binary.AppendUvarint(dst, uint64(len(text))), text...)
}

// appendNode appends the item of a node, all but its equals. Patch counts if flags say so.
func appendNode(dst []byte, flags byte, slot int32, style xmltext.Style, patch int32, space []byte) []byte {
	dst = appendNumber(append(dst, opNode|flags|flagIf(style != 0, flagStyle)|flagIf(len(space) > 0, flagSpace)), slot)
	if style != 0 {
		dst = appendNumber(dst, int32(style))
	}
	if flags&flagPatch != 0 {
		dst = appendNumber(dst, patch)
	}
	if len(space) > 0 {
		dst = appendText(dst, space)
	}
	return dst
}

// parseToken appends the items of token to dst.
func parseToken(dst []item, token string) ([]item, error) {
	r := tokenReader{rest: token}
	for first := true; r.rest != "" && !r.failed; first = false {
		it := item{head: r.rest[0], equals: "="}
		r.rest = r.rest[1:]
		r.failed = it.op() == opOpen && !first || it.op() != opNode && it.has(flagPatch)
		if it.op() == opNode {
			it.slot = r.number()
		}
		if it.has(flagStyle) {
			it.style = xmltext.Style(r.number())
		}
		if it.has(flagPatch) {
			it.patch = r.number()
		}
		if it.has(flagSpace) {
			it.space = r.text()
		}
		if it.has(flagEquals) {
			it.equals = r.text()
		}
		dst = append(dst, it)
	}
	if r.failed || token == "" {
		return nil, errToken
	}
	return dst, nil
}

type tokenReader struct {
	rest   string
	failed bool
}

func (r *tokenReader) number() int32 {
	v, n := binary.Uvarint(bytesOf(r.rest))
	if n <= 0 || v > math.MaxInt32 {
		r.failed = true
		return 0
	}
	r.rest = r.rest[n:]
	return int32(v)
}

func (r *tokenReader) text() string {
	n := int(r.number())
	if n > len(r.rest) {
		r.failed = true
		return ""
	}
	text := r.rest[:n]
	r.rest = r.rest[n:]
	return text
}
