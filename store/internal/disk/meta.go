package disk

import (
	"encoding/binary"
	"errors"
	"hash/fnv"
	"io"
	"os"

	"github.com/xcask/xcask/store/internal/fault"
)

// bbolt writes its structures in the machine's byte order.
var order = binary.NativeEndian

const (
	boltMagic  = 0xED0CDAED
	headerSize = 16 // of a page: id, flags, count, overflow
	metaSize   = headerSize + 64

	blankCommit = 1 // the number of the last commit in a file that bbolt has only just made
)

// A meta is one of the two pages that say where bbolt's last commits are.
type meta struct {
	magic, valid          bool
	pageSize              int64
	root, freelist, pages uint64
	commit                uint64
}

func readMeta(file io.ReaderAt, offset int64) (meta, error) {
	var page [metaSize]byte
	if _, err := file.ReadAt(page[:], offset); err != nil && !errors.Is(err, io.EOF) {
		return meta{}, err
	}
	b := page[headerSize:]
	sum := fnv.New64a()
	sum.Write(b[:56])
	m := meta{
		magic: order.Uint32(b) == boltMagic, pageSize: int64(order.Uint32(b[8:])),
		root: order.Uint64(b[16:]), freelist: order.Uint64(b[32:]), pages: order.Uint64(b[40:]), commit: order.Uint64(b[48:]),
	}
	m.valid = m.magic && sum.Sum64() == order.Uint64(b[56:]) && m.pageSize >= pageSize
	return m, nil
}

// readMetas returns the meta page that bbolt will use, and the other.
func readMetas(file io.ReaderAt) (used, other meta, err error) {
	if used, err = readMeta(file, 0); err != nil {
		return used, other, err
	}
	second := int64(pageSize)
	if used.valid {
		second = used.pageSize
	}
	if other, err = readMeta(file, second); other.valid && (!used.valid || other.commit > used.commit) {
		used, other = other, used
	}
	return used, other, err
}

// sniff refuses a file that bbolt did not write, without locking it. A blank
// file is empty, or a store whose creation never got to its first commit.
func sniff(path string) (blank bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.Size() == 0 {
		return true, err
	}
	used, other, err := readMetas(file)
	switch {
	case err != nil:
		return false, err
	case !used.magic && !other.magic:
		return false, fault.ErrNotStore
	case used.valid && other.valid && used.pageSize == pageSize && used.commit <= blankCommit:
		return true, nil
	case info.Size() < 4*pageSize:
		return false, fault.Damaged("the file is cut short")
	}
	return false, nil
}
