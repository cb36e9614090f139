package codec

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"sync"

	"github.com/xcask/xcask/internal/pinned"
)

// Kanzi's encoders write their own newest format, whichever is asked for. So each strong
// codec must give a known answer before its first block. With a kanzi other than the
// tested one it must do so before it decodes too, and every block is read back.

var errKanzi = errors.New("this program is built with a version of github.com/flanglet/kanzi-go that does not keep to the store's format; " +
	"build it with the version in xcask's go.mod, or load with the profile fast")

// A kanziGuard checks one codec.
type kanziGuard struct {
	answer uint32 // CRC-32 of the compressed sample
	once   sync.Once
	err    error
}

// kanziGuards are those of BWT, BWTCM and TPAQ.
var kanziGuards = [...]kanziGuard{{answer: 0x65f12a4c}, {answer: 0x760619fc}, {answer: 0xf96c70d3}}

// kanziSample has repeats, runs and skewed bytes, so that no stage is passed over.
func kanziSample() (sample []byte) {
	for i := range 160 {
		sample = fmt.Appendf(sample, "<record number='%d'>%x</record>\n", i*i, uint32(i%23)*0x9E3779B9)
	}
	return append(sample, sample[:1024]...)
}

func (g *kanziGuard) check(c ID) error {
	g.once.Do(func() {
		sample := kanziSample()
		stored, err := encodeKanzi(c, nil, sample, nil)
		if err != nil || crc32.ChecksumIEEE(stored) != g.answer || !pinned.Kanzi() && !readsBack(c, stored, sample) {
			g.err = fmt.Errorf("%v: %w", c, errKanzi)
		}
	})
	return g.err
}

func readsBack(c ID, stored, src []byte) bool {
	back, err := decodeKanzi(c, stored, len(src), 0)
	return err == nil && bytes.Equal(back, src)
}

func compressKanzi(c ID, dst, src []byte, cuts []int) ([]byte, error) {
	if err := kanziGuards[c-BWT].check(c); err != nil {
		return nil, err
	}
	out, err := encodeKanzi(c, dst, src, cuts)
	if err == nil && !pinned.Kanzi() && !readsBack(c, out[len(dst):], src) {
		return nil, fmt.Errorf("%v: %w", c, errKanzi)
	}
	return out, err
}

func decompressKanzi(c ID, src []byte, size, room int) ([]byte, error) {
	if !pinned.Kanzi() {
		if err := kanziGuards[c-BWT].check(c); err != nil {
			return nil, err
		}
	}
	return decodeKanzi(c, src, size, room)
}
