// Package codec holds the compressors that a block may be stored with. Its
// sub-packages turn XML into containers, and containers into blocks.
//
// It is not covered by the compatibility promise; only package store is.
package codec

import (
	"errors"
	"fmt"
	"time"
)

// An ID names a codec. The numbers are stored, and never reused.
type ID uint8

// The codecs, roughly from the quickest to the strongest.
const (
	Raw      ID = 0
	S2       ID = 1
	ZstdFast ID = 2
	Zstd     ID = 3
	ZstdBest ID = 4
	BWT      ID = 5 // block sorting, then ranks under an ANS coder
	BWTCM    ID = 6 // block sorting, then a small context model
	TPAQ     ID = 7 // context mixing
)

// ErrCorrupt is wrapped by every error about bytes that a codec did not write.
var ErrCorrupt = errors.New("damaged compressed data")

// A pace is the CPU time of a call: a fixed part, and a part for each byte.
type pace struct {
	fixed   time.Duration
	perByte float64 // nanoseconds
}

func (p pace) of(size int) time.Duration {
	return p.fixed + time.Duration(p.perByte*float64(size))
}

var table = [...]struct {
	name                 string
	compress, decompress pace
}{
	Raw:      {"raw", pace{0, 0.1}, pace{0, 0.1}},
	S2:       {"s2", pace{2 * time.Microsecond, 4}, pace{time.Microsecond, 0.8}},
	ZstdFast: {"zstd-fast", pace{10 * time.Microsecond, 7}, pace{5 * time.Microsecond, 2}},
	Zstd:     {"zstd", pace{20 * time.Microsecond, 16}, pace{5 * time.Microsecond, 2}},
	ZstdBest: {"zstd-best", pace{50 * time.Microsecond, 80}, pace{5 * time.Microsecond, 2}},
	BWT:      {"bwt", pace{500 * time.Microsecond, 80}, pace{50 * time.Microsecond, 25}},
	BWTCM:    {"bwt-cm", pace{500 * time.Microsecond, 140}, pace{200 * time.Microsecond, 90}},
	TPAQ:     {"tpaq", pace{5 * time.Millisecond, 550}, pace{5 * time.Millisecond, 550}},
}

// All returns every codec.
func All() []ID {
	ids := make([]ID, len(table))
	for i := range ids {
		ids[i] = ID(i)
	}
	return ids
}

// Valid reports whether this version knows the codec.
func (c ID) Valid() bool { return int(c) < len(table) }

func (c ID) String() string {
	if !c.Valid() {
		return fmt.Sprintf("codec(%d)", uint8(c))
	}
	return table[c].name
}

// CompressTime predicts the CPU time to compress size bytes with a valid codec.
func (c ID) CompressTime(size int) time.Duration { return table[c].compress.of(size) }

// DecompressTime predicts the CPU time to get size bytes back from a valid codec.
func (c ID) DecompressTime(size int) time.Duration { return table[c].decompress.of(size) }

// Compress appends the compressed form of src to dst. It is deterministic and
// safe for concurrent use.
func (c ID) Compress(dst, src []byte) ([]byte, error) { return c.CompressParts(dst, src, nil) }

// CompressParts is Compress with a hint: at each of the ascending offsets in
// cuts, src turns into a different kind of data.
func (c ID) CompressParts(dst, src []byte, cuts []int) ([]byte, error) {
	switch {
	case !c.Valid():
		return nil, fmt.Errorf("unknown %v", c)
	case c == Raw || len(src) == 0:
		return append(dst, src...), nil
	case c == S2:
		return compressS2(dst, src)
	case c <= ZstdBest:
		return compressZstd(c, dst, src, cuts)
	default:
		return compressKanzi(c, dst, src)
	}
}

// Decompress returns the size bytes that src was made from, in fresh memory.
func (c ID) Decompress(src []byte, size int) ([]byte, error) {
	return c.DecompressWithRoom(src, size, 0)
}

// DecompressWithRoom is Decompress into memory that has room for more bytes.
func (c ID) DecompressWithRoom(src []byte, size, room int) ([]byte, error) {
	if size < 0 || size > MaxSize {
		return nil, fmt.Errorf("%v: %w: size %d", c, ErrCorrupt, size)
	}
	dst := make([]byte, size, size+room)
	if err := c.DecompressInto(dst, src); err != nil {
		return nil, err
	}
	return dst, nil
}

// MaxSize is the most that Decompress returns.
const MaxSize = 1<<31 - 1

var errSize = errors.New("not of the recorded size")

// DecompressInto fills dst, which must be as long as what src was made from.
func (c ID) DecompressInto(dst, src []byte) error {
	var err error
	switch {
	case !c.Valid():
		return fmt.Errorf("unknown %v", c)
	case c == Raw || len(dst) == 0:
		if copy(dst, src); len(src) != len(dst) {
			err = errSize
		}
	case c == S2:
		err = decompressS2(dst, src)
	case c <= ZstdBest:
		err = decompressZstd(dst, src)
	default:
		err = decompressKanzi(c, dst, src)
	}
	if err != nil {
		return fmt.Errorf("%v: %w: %w", c, ErrCorrupt, err)
	}
	return nil
}
