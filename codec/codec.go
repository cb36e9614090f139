// Package codec holds the compressors that a block may be stored with. Its
// sub-packages turn XML into containers, and containers into blocks.
package codec

import (
	"errors"
	"fmt"
	"time"

	"github.com/xcask/xcask/codec/internal/zstdopt"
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

// The paces are fitted to the CPU time of packed blocks of 512 bytes to 512 KiB
// from the benchmark corpus, on one x86-64 core. BenchmarkCodecs fails if one is
// far off, once the speed of the machine is allowed for.
var table = [...]struct {
	name                 string
	compress, decompress pace
}{
	Raw:      {"raw", pace{0, 0.05}, pace{0, 0.15}},
	S2:       {"s2", pace{time.Microsecond, 2.5}, pace{time.Microsecond, 0.8}},
	ZstdFast: {"zstd-fast", pace{10 * time.Microsecond, 8}, pace{5 * time.Microsecond, 1.6}},
	Zstd:     {"zstd", pace{20 * time.Microsecond, 12}, pace{5 * time.Microsecond, 1.6}},
	ZstdBest: {"zstd-best", pace{100 * time.Microsecond, 55}, pace{5 * time.Microsecond, 1.6}},
	BWT:      {"bwt", pace{300 * time.Microsecond, 58}, pace{25 * time.Microsecond, 24}},
	BWTCM:    {"bwt-cm", pace{500 * time.Microsecond, 120}, pace{250 * time.Microsecond, 95}},
	TPAQ:     {"tpaq", pace{5 * time.Millisecond, 460}, pace{3500 * time.Microsecond, 460}},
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
	if c == TPAQ {
		defer admit()()
	}
	switch {
	case !c.Valid():
		return nil, fmt.Errorf("unknown %v", c)
	case c == Raw || len(src) == 0:
		return append(dst, src...), nil
	case c == S2:
		return compressS2(dst, src)
	case c <= ZstdBest:
		return compressZstd(c, dst, src, cuts, nil)
	default:
		return compressKanzi(c, dst, src, cuts)
	}
}

// Decompress returns the size bytes that src was made from, in fresh memory.
func (c ID) Decompress(src []byte, size int) ([]byte, error) {
	return c.DecompressWithRoom(src, size, 0)
}

// DecompressWithRoom is Decompress into memory that has room for more bytes.
// It allocates only once src itself agrees about the size.
func (c ID) DecompressWithRoom(src []byte, size, room int) (dst []byte, err error) {
	if c == TPAQ {
		defer admit()()
	}
	switch {
	case !c.Valid():
		return nil, fmt.Errorf("unknown %v", c)
	case size < 0 || size > maxSize:
		err = errSize
	case c == Raw || size == 0:
		if len(src) == size {
			return append(make([]byte, 0, size+room), src...), nil
		}
		err = errSize
	case c == S2:
		dst, err = decompressS2(src, size, room)
	case c <= ZstdBest:
		dst, err = zstdopt.Decode(src, size, room, nil)
	default:
		dst, err = decompressKanzi(c, src, size, room)
	}
	if err != nil {
		return nil, fmt.Errorf("%v: %w: %w", c, ErrCorrupt, err)
	}
	return dst, nil
}

// heavy has a place for each running call whose tables take tens of megabytes,
// so that memory does not grow with the number of cores.
var heavy = make(chan struct{}, 3)

func admit() (leave func()) {
	heavy <- struct{}{}
	return func() { <-heavy }
}

const maxSize = 1<<31 - 1

var errSize = errors.New("not of the recorded size")

// cutUp divides src at those cuts that leave least bytes on both sides, and
// wherever else it must to keep a part within most.
func cutUp(src []byte, cuts []int, least, most int) (parts [][]byte) {
	for start := 0; start < len(src); {
		for len(cuts) > 0 && cuts[0]-start < least {
			cuts = cuts[1:]
		}
		end := len(src)
		if len(cuts) > 0 && len(src)-cuts[0] >= least {
			end = cuts[0]
		}
		end = min(end, start+most)
		parts, start = append(parts, src[start:end]), end
	}
	return parts
}
