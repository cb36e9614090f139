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

func decompressS2(dst, src []byte) error {
	size, err := s2.DecodedLen(src)
	if err != nil {
		return err
	}
	if size != len(dst) {
		return errSize
	}
	_, err = s2.Decode(dst, src)
	return err
}
