// Package boltfile reads and lays out the pages of a bbolt file in which every
// bucket holds one value.
//
// bbolt reads through a memory map, under a lock that shuts a writer out, and
// follows whatever a page says: into a loop, past the end of the file, or onto
// live data. Here every page is read with a plain read, and checked.
package boltfile

import (
	"encoding/binary"
	"errors"
	"hash/fnv"
	"io"
)

// bbolt writes its structures in the machine's byte order.
var order = binary.NativeEndian

const (
	// PageSize keeps a store's fixed cost near 4 KiB. Values span many pages
	// anyway, so large ones would gain nothing.
	PageSize = 512
	// MinSize is how much of a file bbolt reads to find the page size.
	MinSize = 4096

	magic      = 0xED0CDAED
	version    = 2
	headerSize = 16 // of a page: id, flags, count, overflow
	metaSize   = headerSize + 64
	metaSummed = 56
	metaPages  = 2

	branchPage   = 0x01
	leafPage     = 0x02
	metaPage     = 0x04
	freelistPage = 0x10

	blankCommit = 1 // the number of the last commit in a file that bbolt has only just made
)

// A Meta is one of the two pages that say where bbolt's last commits are.
type Meta struct {
	Magic, Valid bool
	PageSize     int64
	Commit       uint64

	root, freelist, pages uint64
}

// Size returns how much of the file the commit covers.
func (m Meta) Size() int64 { return int64(m.pages) * m.PageSize }

func metaSum(fields []byte) uint64 {
	sum := fnv.New64a()
	sum.Write(fields[:metaSummed])
	return sum.Sum64()
}

func parseMeta(page []byte) Meta {
	b := page[headerSize:]
	m := Meta{
		Magic: order.Uint32(b) == magic, PageSize: int64(order.Uint32(b[8:])),
		root: order.Uint64(b[16:]), freelist: order.Uint64(b[32:]), pages: order.Uint64(b[40:]), Commit: order.Uint64(b[48:]),
	}
	m.Valid = m.Magic && metaSum(b) == order.Uint64(b[metaSummed:]) && m.PageSize >= PageSize
	return m
}

// page returns the meta page, and its place in the file.
func (m Meta) page() (page []byte, offset int64) {
	id := m.Commit % metaPages
	page = appendHeader(make([]byte, 0, PageSize), Span{id, 1}, metaPage, 0)
	for _, field := range []uint32{magic, version, PageSize, 0} {
		page = order.AppendUint32(page, field)
	}
	for _, field := range []uint64{m.root, 0, m.freelist, m.pages, m.Commit} {
		page = order.AppendUint64(page, field)
	}
	return order.AppendUint64(page, metaSum(page[headerSize:]))[:PageSize], int64(id) * PageSize
}

// Metas are the meta page that bbolt will use, and the other. They change with
// every commit, and the pages of a commit stay as they are until they have.
type Metas struct{ Used, Other Meta }

// ReadMetas reads both, valid or not.
func ReadMetas(file io.ReaderAt) (Metas, error) {
	b := make([]byte, PageSize+metaSize)
	if _, err := file.ReadAt(b, 0); err != nil && !errors.Is(err, io.EOF) {
		return Metas{}, err
	}
	first := parseMeta(b)
	if first.Valid && first.PageSize != PageSize {
		if _, err := file.ReadAt(b[PageSize:], first.PageSize); err != nil && !errors.Is(err, io.EOF) {
			return Metas{}, err
		}
	}
	second := parseMeta(b[PageSize:])
	if second.Valid && (!first.Valid || second.Commit > first.Commit) {
		return Metas{second, first}, nil
	}
	return Metas{first, second}, nil
}

// Blank reports whether the file is a store whose creation never got to its first commit.
func (m Metas) Blank() bool {
	return m.Used.Valid && m.Other.Valid && m.Used.PageSize == PageSize && m.Used.Commit <= blankCommit
}
