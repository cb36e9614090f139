package codec

import (
	"sync"

	"github.com/klauspost/compress/zstd"
)

var (
	zstdEncoders [ZstdBest + 1]sync.Pool
	zstdDecoders sync.Pool
)

func compressZstd(c ID, dst, src []byte, _ []int) ([]byte, error) {
	e, ok := zstdEncoders[c].Get().(*zstd.Encoder)
	if !ok {
		level := map[ID]zstd.EncoderLevel{ZstdFast: zstd.SpeedFastest, Zstd: zstd.SpeedBetterCompression, ZstdBest: zstd.SpeedBestCompression}[c]
		var err error
		e, err = zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false), zstd.WithAllLitEntropyCompression(true), zstd.WithWindowSize(4<<20))
		if err != nil {
			return nil, err
		}
	}
	defer zstdEncoders[c].Put(e)
	return e.EncodeAll(src, dst), nil
}

func decompressZstd(dst, src []byte) error {
	d, ok := zstdDecoders.Get().(*zstd.Decoder)
	if !ok {
		var err error
		d, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return err
		}
	}
	defer zstdDecoders.Put(d)
	out, err := d.DecodeAll(src, dst[:0:len(dst)])
	if err != nil {
		return err
	}
	if len(out) != len(dst) {
		return errSize
	}
	if &out[0] != &dst[0] {
		copy(dst, out)
	}
	return nil
}
