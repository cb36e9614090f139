// Package similar chooses the order in which documents are stored, so that those
// that are alike share blocks. It goes by their content and never by their names.
package similar

import (
	"encoding/binary"
	"hash/crc32"
	"math"
)

const (
	// HeadSize is how much of a document's beginning stands for all of it.
	HeadSize = 32 << 10

	binBits = 5
	bins    = 1 << binBits
	empty   = math.MaxUint32 // a bin into which nothing fell

	sampleRate = 64 // one shingle in so many is kept for trials
	longValue  = 24 // bytes from which a repeated value is taken to be stored once

	spread = 0x9E3779B97F4A7C15 // 2^64 over the golden ratio
)

// A Sketch sums up a document in about an eighth of its head.
type Sketch struct {
	size int64
	// least is a one-permutation MinHash of 16-byte shingles: two documents agree in
	// as many bins as they have a share of their text in common.
	least   [bins]uint32
	samples []sample
}

// A sample is an 8-byte shingle, picked by its hash so that all documents pick the same.
type sample struct {
	shingle uint32
	value   uint32 // hash of the long value that it lies in, or 0
}

// NewSketch sketches a document of the given size from its head. A document that
// could not be read has an empty head, and is like no other.
func NewSketch(head []byte, size int64) Sketch {
	s := Sketch{size: max(size, int64(len(head)))}
	for i := range s.least {
		s.least[i] = empty
	}
	var (
		room    [HeadSize / sampleRate]sample
		recent  [256]uint32 // keeps out the markup that a document repeats
		samples = room[:0]
		value   span
	)
	for i := 0; i+16 <= len(head); i++ {
		window := head[i : i+16]
		short := binary.LittleEndian.Uint64(window) * spread
		long := (short>>29 ^ short + binary.LittleEndian.Uint64(window[8:])) * spread
		bin := &s.least[long>>(64-binBits)]
		*bin = min(*bin, uint32(long>>(32-binBits)))
		if short > math.MaxUint64/sampleRate {
			continue
		}
		shingle := uint32(short >> 26)
		if seen := &recent[shingle>>24]; *seen != shingle && len(samples) < len(room) {
			if *seen = shingle; i+4 >= value.end {
				value = valueAround(head, i+4)
			}
			samples = append(samples, sample{shingle, value.hash})
		}
	}
	s.samples = append(s.samples, samples...)
	return s
}

type span struct {
	end  int
	hash uint32
}

// valueAround finds the text or attribute value at an offset, near enough without parsing.
func valueAround(text []byte, offset int) span {
	inside := func(c byte) bool { return c > '>' || c != '<' && c != '>' && c != '"' }
	start, end := offset, offset
	for start > 0 && inside(text[start-1]) {
		start--
	}
	for end < len(text) && inside(text[end]) {
		end++
	}
	if end-start < longValue {
		return span{end: end}
	}
	return span{end, crc32.ChecksumIEEE(text[start:end])}
}
