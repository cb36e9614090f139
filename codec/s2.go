package codec

import (
	"slices"

	"github.com/klauspost/compress/s2"
)

func compressS2(dst, src []byte) ([]byte, error) {
	bound := s2.MaxEncodedLen(len(src))
	if bound < 0 {
		return nil, s2.ErrTooLarge
	}
	dst = slices.Grow(dst, bound)
	return append(dst, s2.Encode(dst[len(dst):cap(dst)], src)...), nil
}

func decompressS2(src []byte, size, room int) ([]byte, error) {
	if recorded, err := s2.DecodedLen(src); err != nil || recorded != size {
		return nil, errSize
	}
	return s2.Decode(make([]byte, size, size+room), src)
}
