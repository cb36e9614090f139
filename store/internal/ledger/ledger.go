// Package ledger has what a store can be mended from: a list of where its blobs
// lie, with their checksums, and one sector of parity. It can be found without
// bbolt's pages. docs/format.md specifies it.
package ledger

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/xcask/xcask/store/internal/wire"
)

// Magic begins each copy of the list. XML cannot contain its first byte.
const Magic = "\x00ledger\xff"

const (
	lengthSize, checksumSize = 4, 4
	maxLength                = 1 << 28

	// minSize keeps bbolt from inlining a ledger, which would leave old ones in free pages.
	minSize = 96
)

// The place of a copy of the list.
const (
	alone = iota
	beforeParity
	afterParity
	places
)

// A Ledger describes the blobs of one state.
type Ledger struct {
	Commit  uint64  // that stored it
	Entries []Entry // by ascending ID
	Parity  *Parity // of all that are not inline; nil in a small store
}

// An Entry locates a blob in the file, or holds it if it has no fixed place.
type Entry struct {
	ID           int64
	Offset, Size int64 // Offset is 0 if the blob is inline
	Checksum     uint32
	Inline       []byte
}

// Sum continues a checksum. It is CRC-32C, because the manifest ends in its own
// CRC-32 (IEEE), which therefore is the same for all.
func Sum(sum uint32, b []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), b)
}

// Find returns the entry of a blob. The ledger may be nil.
func (l *Ledger) Find(id int64) (Entry, bool) {
	if l != nil {
		if i, found := slices.BinarySearchFunc(l.Entries, id, func(e Entry, id int64) int { return int(e.ID - id) }); found {
			return l.Entries[i], true
		}
	}
	return Entry{}, false
}

// Encode returns the stored form. The parity lies between two copies of the
// list, so that no sector holds a part of both.
func (l *Ledger) Encode() []byte {
	if l.Parity == nil {
		list := l.encodeList(alone)
		return append(list, make([]byte, max(minSize-len(list), 0))...)
	}
	return slices.Concat(l.encodeList(beforeParity), l.Parity.stored(), l.encodeList(afterParity))
}

func (l *Ledger) encodeList(place int) []byte {
	w := append(wire.Writer(Magic), make([]byte, lengthSize)...)
	w.Int(place)
	w.Int64(int64(l.Commit))
	w.Int(len(l.Entries))
	previous := int64(0)
	for _, e := range l.Entries {
		w.Int64(e.ID - previous)
		if w.Int64(e.Offset); e.Offset == 0 {
			w.Bytes(e.Inline)
		} else {
			w.Int64(e.Size)
			w.Fixed(e.Checksum)
		}
		previous = e.ID
	}
	binary.LittleEndian.PutUint32(w[len(Magic):], uint32(len(w)+checksumSize))
	w.Fixed(Sum(0, w))
	return w
}

// readAt returns the ledger whose list has a sound copy at an offset, or nil.
func readAt(file io.ReaderAt, size, at int64) *Ledger {
	head := make([]byte, len(Magic)+lengthSize)
	if _, err := file.ReadAt(head, at); err != nil {
		return nil
	}
	length := int64(binary.LittleEndian.Uint32(head[len(Magic):]))
	if length < int64(len(head)+checksumSize) || length > min(size-at, maxLength) {
		return nil
	}
	list, end := make([]byte, length), length-checksumSize
	if _, err := file.ReadAt(list, at); err != nil || Sum(0, list[:end]) != binary.LittleEndian.Uint32(list[end:]) {
		return nil
	}
	l, place := decodeList(list[len(head):end])
	if l != nil && place != alone {
		if at += length; place == afterParity {
			at -= length + SectorSize
		}
		l.Parity = new(Parity)
		_, _ = file.ReadAt(l.Parity[:], at) // what is cut off counts as damage
		slices.Reverse(l.Parity[:])
	}
	return l
}

func decodeList(fields []byte) (l *Ledger, place int) {
	r := wire.NewReader(fields)
	place = r.Below(places)
	l = &Ledger{Commit: uint64(r.Int64())}
	l.Entries = make([]Entry, r.Count())
	id := int64(0)
	for i := range l.Entries {
		id += r.Int64()
		e := Entry{ID: id, Offset: r.Int64()}
		if e.Offset == 0 {
			e.Inline = r.Bytes()
			e.Size, e.Checksum = int64(len(e.Inline)), Sum(0, e.Inline)
		} else {
			e.Size, e.Checksum = int64(r.Int()), r.Fixed()
		}
		r.Require(e.Offset < math.MaxInt64-e.Size)
		l.Entries[i] = e
	}
	if r.Close("") != nil {
		return nil, 0
	}
	return l, place
}

// HeadSize is how much of a stored ledger Begins needs at most.
const HeadSize = 160

// Begins reports whether the first entry of a stored ledger has this offset, or
// if that is 0 these bytes. It takes no checksum, and so costs next to nothing.
func Begins(head []byte, offset int64, inline []byte) bool {
	if !bytes.HasPrefix(head, []byte(Magic)) || len(head) < len(Magic)+lengthSize {
		return false
	}
	r := wire.NewReader(head[len(Magic)+lengthSize:])
	for range 4 { // the place, the commit, the count and the first ID
		r.Int64()
	}
	return r.Int64() == offset && r.Require(true) && (offset != 0 || bytes.Equal(r.Bytes(), inline))
}

// Decode is the inverse of Encode. It returns nil if no copy of the list is sound.
func Decode(stored []byte) *Ledger {
	l, _ := Scan(bytes.NewReader(stored), int64(len(stored))) // reading memory cannot fail
	return l
}

// Scan searches a file for ledgers, and returns the newest, or nil.
func Scan(file io.ReaderAt, size int64) (newest *Ledger, _ error) {
	const step = 1 << 20
	buffer := make([]byte, min(size, step)+int64(len(Magic))-1)
	for start := int64(0); start < size; start += step {
		n, err := file.ReadAt(buffer, start)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		for at := 0; ; at++ {
			distance := bytes.Index(buffer[at:n], []byte(Magic))
			if distance < 0 {
				break
			}
			at += distance
			if l := readAt(file, size, start+int64(at)); l != nil && (newest == nil || l.Commit > newest.Commit) {
				newest = l
			}
		}
	}
	return newest, nil
}
