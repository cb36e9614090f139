// Package disk keeps a manifest and immutable blobs in one bbolt file, and
// guards against what bbolt lets through: damaged pages, a silent return to an
// older commit, and a file that is swapped while someone waits for its lock.
//
// Each blob is a bucket with one value, so that it shares no leaf with another
// and is never written twice. Every transaction is short and runs no caller's
// code, so a write cannot wait on a reader that waits on it.
package disk

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"github.com/xcask/xcask/store/internal/fault"
)

// A BlobID names a blob. IDs are never reused once published.
type BlobID int64

const blobPrefix = 'b'

var (
	manifestBucket = []byte("xcask")
	manifestKey    = []byte("manifest")
	blobKey        = []byte("v")
)

func (id BlobID) bucket() []byte {
	return binary.BigEndian.AppendUint64([]byte{blobPrefix}, uint64(id))
}

func parseBucket(name []byte) (BlobID, bool) {
	if len(name) != 9 || name[0] != blobPrefix {
		return 0, false
	}
	return BlobID(binary.BigEndian.Uint64(name[1:])), true
}

// A File is an open store file. Reads may come from any goroutine, but writes
// from only one at a time.
type File struct {
	path    string // absolute, without symbolic links
	options Options
	created bool
	survey  *survey // of the pages, when the file was opened

	closing atomic.Bool

	mu   sync.RWMutex // held exclusively to swap or close db
	db   *bolt.DB
	held heldFile
}

// A heldFile is the file beneath a database. Its path may come to name another.
type heldFile struct {
	*os.File
	identity os.FileInfo
}

// hasMoved reports whether the path has stopped naming the file that was locked.
func (f *File) hasMoved() bool {
	if f.held.identity == nil {
		return false
	}
	current, err := os.Stat(f.path)
	return err != nil || !os.SameFile(f.held.identity, current)
}

// Path returns the file's real path.
func (f *File) Path() string { return f.path }

// Damage lists what was wrong with the file's pages when it was opened, and still is.
func (f *File) Damage() []error {
	if f.survey.badHeader.Load() {
		return append([]error{fault.Damaged("one of its two header pages is unreadable; the next write mends it")}, f.survey.problems...)
	}
	return f.survey.problems
}

// StopReads has Read fail as it will after Close, so that blobs can be deleted
// from under their readers without passing for damaged.
func (f *File) StopReads() { f.closing.Store(true) }

// Close releases the file and its lock.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.db == nil {
		return nil
	}
	db := f.db
	f.db = nil
	return db.Close()
}

// RemoveIfNew deletes the file if Open made it, and closes it. Where it can,
// it deletes under the lock, so that nobody else's write goes with it.
func (f *File) RemoveIfNew() error {
	switch {
	case !f.created || f.hasMoved():
		return f.Close()
	case !canReplaceOpenFile:
		return errors.Join(f.Close(), os.Remove(f.path))
	}
	return errors.Join(os.Remove(f.path), f.Close())
}

// guard runs use on the database, and turns a fault in the memory map, or a
// panic in bbolt, into an error.
func (f *File) guard(use func(*bolt.DB) error) (err error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.db == nil {
		return fault.ErrClosed
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil {
			err = fault.Damaged(fmt.Sprint("a page cannot be read: ", p))
		}
	}()
	return use(f.db)
}

func (f *File) view(use func(*bolt.Tx) error) error {
	return f.guard(func(db *bolt.DB) error { return db.View(use) })
}

func (f *File) value(tx *bolt.Tx, bucket, key []byte) []byte {
	if f.survey.broken[string(bucket)] {
		return nil
	}
	if b := tx.Bucket(bucket); b != nil {
		return b.Get(key)
	}
	return nil
}

// Manifest returns a copy of the manifest.
func (f *File) Manifest() (manifest []byte, err error) {
	err = f.view(func(tx *bolt.Tx) error {
		if manifest = bytes.Clone(f.value(tx, manifestBucket, manifestKey)); manifest != nil {
			return nil
		}
		if f.survey.ours {
			return fault.Damaged("the manifest is missing")
		}
		return fault.ErrNotStore
	})
	return manifest, err
}

// ToEnd is the size with which a Read asks for the rest of the blob.
const ToEnd = -1

// Read returns a copy of part of a blob.
func (f *File) Read(id BlobID, offset, size int) (part []byte, err error) {
	err = f.view(func(tx *bolt.Tx) error {
		if f.closing.Load() {
			return fault.ErrClosed
		}
		blob := f.value(tx, id.bucket(), blobKey)
		if size == ToEnd {
			size = len(blob) - offset
		}
		if blob == nil || offset < 0 || size < 0 || size > len(blob)-offset {
			return fault.Damaged(fmt.Sprintf("blob %d is missing or cut short", id))
		}
		part = bytes.Clone(blob[offset : offset+size])
		if tx.Size() > residentLimit {
			release(blob[offset : offset+size])
		}
		return nil
	})
	return part, err
}

// Above this file size, pages that were read are taken out of the memory map
// again, or a scan would make the whole file resident.
const residentLimit = 32 << 20

// Blobs lists the blobs in the file, published or not, with their sizes.
func (f *File) Blobs() (map[BlobID]int, error) {
	blobs := map[BlobID]int{}
	return blobs, f.view(func(tx *bolt.Tx) error {
		return tx.ForEach(func(name []byte, b *bolt.Bucket) error {
			if id, ok := parseBucket(name); ok && b != nil {
				blobs[id] = len(b.Get(blobKey))
			}
			return nil
		})
	})
}

// Size returns the size of the file.
func (f *File) Size() (size int64, err error) {
	err = f.guard(func(*bolt.DB) error {
		info, err := f.held.Stat()
		if err == nil {
			size = info.Size()
		}
		return err
	})
	return size, err
}
