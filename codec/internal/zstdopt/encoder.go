// Package zstdopt writes Zstandard frames (RFC 8878) with an optimal parse.
//
// The library's encoders choose matches greedily, and its strongest copies
// 34 MB of tables for each frame that uses a dictionary. Here a dictionary is
// indexed once and shared, so a small block costs only its own bytes. The
// library decodes the frames.
package zstdopt

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"sync"
)

// maxPart is the most that one Zstandard block may hold.
const maxPart = 128 << 10

// Kinds of block, and of literals within one.
const (
	kindRaw = iota
	kindRun
	kindCompressed
)

// An encoder holds the scratch memory for one frame at a time.
type encoder struct {
	finder
	prices  prices
	repeats repeats

	nodes []node
	costs []int32 // of the best way to each node
	path  []node

	sequences []sequence
	literals  []byte
	entropy   entropyCoder
}

var encoders = sync.Pool{New: func() any { return new(encoder) }}

// Append appends a frame of src, which is not empty, to dst. Each of the parts
// that src is made of gets entropy tables of its own. The dictionary may be nil.
func Append(dst, src []byte, parts [][]byte, dictionary *Dictionary) ([]byte, error) {
	e, start := encoders.Get().(*encoder), len(dst)
	dst = appendFrameHeader(dst, len(src))
	at := e.reset(src, dictionary)
	e.repeats = repeats{1, 4, 8}
	for _, part := range parts {
		blocks := (len(part) + maxPart - 1) / maxPart
		for i := range blocks {
			end := at + len(part)*(i+1)/blocks - len(part)*i/blocks
			dst, at = e.appendBlock(dst, at, end, end == len(e.text)), end
		}
	}
	if e.text = nil; len(e.joined) <= 2*window { // else it would keep a huge value's memory
		encoders.Put(e)
	}
	// Reading back takes a fortieth of the time, and no data rests on this encoder alone.
	if back, err := Decode(dst[start:], len(src), 0, dictionary); err != nil || !bytes.Equal(back, src) {
		return nil, errors.Join(errors.New("a Zstandard frame does not read back"), err)
	}
	return dst, nil
}

// appendFrameHeader writes the header of a single segment without a checksum.
func appendFrameHeader(dst []byte, size int) []byte {
	const magic, singleSegment = 0xFD2FB528, 1 << 5
	dst = binary.LittleEndian.AppendUint32(dst, magic)
	switch {
	case size < 256:
		return append(dst, singleSegment, byte(size))
	case size-256 <= math.MaxUint16:
		return binary.LittleEndian.AppendUint16(append(dst, singleSegment|1<<6), uint16(size-256))
	}
	return binary.LittleEndian.AppendUint32(append(dst, singleSegment|2<<6), uint32(size))
}

func (e *encoder) appendBlock(dst []byte, from, to int, last bool) []byte {
	const headerSize = 3
	before, start := e.repeats, len(dst)
	e.parse(from, to)
	dst = e.entropy.appendLiterals(append(dst, 0, 0, 0), e.literals)
	dst = e.entropy.appendSequences(dst, e.sequences)
	kind := kindCompressed
	if len(dst)-start-headerSize >= to-from {
		// The decoder sees no sequence of a raw block.
		dst, kind, e.repeats = append(dst[:start+headerSize], e.text[from:to]...), kindRaw, before
	}
	header := (len(dst)-start-headerSize)<<3 | kind<<1
	if last {
		header |= 1
	}
	dst[start], dst[start+1], dst[start+2] = byte(header), byte(header>>8), byte(header>>16)
	return dst
}
