package codec

import (
	"bytes"
	"sync"

	"github.com/klauspost/compress/zstd"
)

const (
	zstdWindow  = 2 << 20
	zstdMinPart = 1024 // bytes that repay entropy tables of their own
	// zstdOverrun is the spare room that lets the decoder copy in wide steps.
	zstdOverrun = 16
)

var (
	zstdEncoders [ZstdBest + 1]spares
	zstdDecoders sync.Pool
	zstdLevels   = [...]zstd.EncoderLevel{
		ZstdFast: zstd.SpeedDefault, Zstd: zstd.SpeedBetterCompression, ZstdBest: zstd.SpeedBestCompression,
	}
)

func compressZstd(c ID, dst, src []byte, cuts []int) (_ []byte, err error) {
	e := zstdEncoders[c].take()
	if e == nil {
		e, err = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstdLevels[c]), zstd.WithEncoderConcurrency(1),
			zstd.WithEncoderCRC(false), zstd.WithAllLitEntropyCompression(true), zstd.WithWindowSize(zstdWindow),
			zstd.WithLowerEncoderMem(true))
		if err != nil {
			return nil, err
		}
	}
	defer zstdEncoders[c].give(e)
	// Flushing gives each kind of data its own entropy tables, and keeps the history.
	out := bytes.NewBuffer(dst)
	e.ResetContentSize(out, int64(len(src)))
	for i, part := range cutUp(src, cuts, zstdMinPart, len(src)) {
		if i > 0 {
			if err := e.Flush(); err != nil {
				return nil, err
			}
		}
		if _, err := e.Write(part); err != nil {
			return nil, err
		}
	}
	err = e.Close()
	return out.Bytes(), err
}

func decompressZstd(src []byte, size, room int) (_ []byte, err error) {
	// The header leaves out only sizes that fit in a byte.
	var header zstd.Header
	if err := header.Decode(src); err != nil {
		return nil, err
	}
	if header.FrameContentSize != uint64(size) && (header.HasFCS || size > 255) {
		return nil, errSize
	}
	d, ok := zstdDecoders.Get().(*zstd.Decoder)
	if !ok {
		if d, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
			return nil, err
		}
	}
	defer zstdDecoders.Put(d)
	dst, err := d.DecodeAll(src, make([]byte, 0, size+max(room, zstdOverrun)))
	if err == nil && len(dst) != size {
		err = errSize
	}
	return dst, err
}
