package codec

import (
	"bytes"

	"github.com/klauspost/compress/zstd"

	"github.com/xcask/xcask/codec/internal/zstdopt"
)

const (
	zstdWindow  = 2 << 20
	zstdMinPart = 1024 // bytes that repay entropy tables of their own
)

var (
	zstdEncoders [Zstd + 1]spares
	zstdLevels   = [...]zstd.EncoderLevel{ZstdFast: zstd.SpeedDefault, Zstd: zstd.SpeedBetterCompression}
)

func compressZstd(c ID, dst, src []byte, cuts []int, d *zstdopt.Dictionary) (_ []byte, err error) {
	parts := cutUp(src, cuts, zstdMinPart, len(src))
	if c == ZstdBest {
		return zstdopt.Append(dst, src, parts, d)
	}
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
	for i, part := range parts {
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
