package codec

import (
	"fmt"

	"github.com/xcask/xcask/codec/internal/zstdopt"
)

// A Dictionary is [ZstdBest] with text that the data may copy from, so that
// small blocks need not each spell out what they have in common. It is safe for
// concurrent use.
type Dictionary struct{ zstd *zstdopt.Dictionary }

// NewDictionary returns a dictionary of text, which must not change afterwards.
func NewDictionary(text []byte) *Dictionary { return &Dictionary{zstdopt.NewDictionary(text)} }

// TrainDictionary returns at most size bytes of the text that most samples have in common.
func TrainDictionary(samples [][]byte, size int) []byte { return zstdopt.Train(samples, size) }

// CompressParts is [ID.CompressParts] for a src that is not empty.
func (d *Dictionary) CompressParts(dst, src []byte, cuts []int) ([]byte, error) {
	return compressZstd(ZstdBest, dst, src, cuts, d.zstd)
}

// DecompressWithRoom is [ID.DecompressWithRoom] for what d compressed.
func (d *Dictionary) DecompressWithRoom(src []byte, size, room int) (dst []byte, err error) {
	if size < 0 || size > maxSize {
		err = errSize
	} else if dst, err = zstdopt.Decode(src, size, room, d.zstd); err == nil {
		return dst, nil
	}
	return nil, fmt.Errorf("%v: %w: %w", ZstdBest, ErrCorrupt, err)
}
