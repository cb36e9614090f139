// Package disk keeps a manifest and immutable blobs in one bbolt file, which one
// process may write while others read it.
//
// Each blob is a bucket with one value, so that it shares no leaf with another
// and never moves. So readers need nothing of bbolt: they look a blob up once,
// and read it from the file. The writer opens bbolt for one commit at a time.
// docs/format.md specifies the buckets and the locks.
package disk

import (
	"encoding/binary"
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
)

// A BlobID names a blob. IDs begin at 1, and are never reused once published.
type BlobID int64

// manifestID stands for the manifest where it is handled like a blob.
const manifestID BlobID = 0

const (
	manifestBucket, manifestKey = "xcask", "manifest"
	ledgerBucket                = "ledger"
	blobPrefix                  = 'b'
	valueKey                    = "v"
)

func (id BlobID) bucket() string {
	if id == manifestID {
		return manifestBucket
	}
	return string(binary.BigEndian.AppendUint64([]byte{blobPrefix}, uint64(id)))
}

func keyOf(bucket string) string {
	if bucket == manifestBucket {
		return manifestKey
	}
	return valueKey
}

func parseBucket(name string) (BlobID, bool) {
	if len(name) != 9 || name[0] != blobPrefix {
		return 0, false
	}
	id := BlobID(binary.BigEndian.Uint64([]byte(name[1:])))
	return id, id > manifestID
}

// A File is an open store file. Reads may come from any goroutine, but writes
// from only one at a time.
type File struct {
	*handle
	bound   *inode   // if not nil, it is read for as long as it is open
	salvage *Salvage // if not nil, it is read instead
}

// A handle follows a path from one inode to the next.
type handle struct {
	path    string // absolute, and for a writer without symbolic links
	options Options
	created bool

	inode   atomic.Pointer[inode]
	closing atomic.Bool

	mu      sync.Mutex // held to commit, to load a state, and to change or close the inode
	retired []*inode   // that may still be pinned
	states  uint64     // loaded so far

	// The writer's own.
	lives     map[BlobID]life
	published uint64 // no later than the commit of the last manifest
	unsettled bool   // a manifest was published, and has only one commit
}

// Path returns the file's absolute path.
func (f *File) Path() string { return f.path }

func (f *File) state() *State {
	if f.bound != nil && !f.bound.closed.Load() {
		return f.bound.state.Load()
	}
	return f.inode.Load().state.Load()
}

// use runs work on the newest state, and again if its inode was swapped meanwhile.
func (f *File) use(work func(*State) error) error {
	for st := f.state(); ; {
		err := work(st)
		if f.closing.Load() {
			return fault.ErrClosed
		}
		if err == nil || !st.inode.closed.Load() {
			return err
		}
		f.mu.Lock() // a swap is under way until then
		next := f.state()
		f.mu.Unlock()
		if next == st {
			return fault.ErrClosed
		}
		st = next
	}
}

// StopReads has Read fail as it will after Close, so that blobs can be deleted
// from under their readers without passing for damaged.
func (f *File) StopReads() { f.closing.Store(true) }

// Close releases the file and its locks.
func (f *File) Close() error {
	f.StopReads()
	f.mu.Lock()
	defer f.mu.Unlock()
	var err error
	for _, n := range append(f.retired, f.inode.Load()) {
		err = errors.Join(err, n.close())
	}
	return err
}

// IsNew reports whether Open made the file.
func (f *File) IsNew() bool { return f.created }

// RemoveIfNew deletes the file if Open made it, and closes it. Where it can,
// it deletes under the lock, so that nobody else's write goes with it.
func (f *File) RemoveIfNew() error {
	switch {
	case !f.created || !f.inode.Load().isAt(f.path):
		return f.Close()
	case f.options.keepsOpenFiles():
		return errors.Join(f.Close(), os.Remove(f.path))
	}
	return errors.Join(os.Remove(f.path), f.Close())
}

// Manifest returns the manifest as it was last read, which the caller must leave alone.
func (f *File) Manifest() []byte { return f.state().manifest }

// ToEnd is the size with which a Read asks for the rest of the blob.
const ToEnd = -1

// Read returns a copy of part of a blob.
func (f *File) Read(id BlobID, offset, size int) ([]byte, error) {
	return f.ReadInto(nil, id, offset, size)
}

// ReadInto is Read, and uses the buffer if that has the room.
func (f *File) ReadInto(buffer []byte, id BlobID, offset, size int) (part []byte, err error) {
	if f.salvage != nil {
		return readPart(buffer, f.salvage, id, offset, size)
	}
	err = f.use(func(st *State) error {
		part, err = readPart(buffer, st, id, offset, size)
		return err
	})
	return part, err
}

// Blobs lists the blobs in the file, published or not, with their sizes.
func (f *File) Blobs() map[BlobID]int64 {
	st, blobs := f.state(), map[BlobID]int64{}
	for _, b := range st.tree.Buckets {
		if id, ok := parseBucket(b.Name); ok {
			v, _ := st.locate(id) // reading it reports the damage
			blobs[id] = v.Size
		}
	}
	return blobs
}

// Size returns the size of the file.
func (f *File) Size() (size int64, err error) {
	err = f.use(func(st *State) error {
		size, err = st.inode.size()
		return err
	})
	return size, err
}

// Slack returns the size of the file, and about how much of it is free pages.
func (f *File) Slack() (size, slack int64, err error) {
	st, used := f.state(), int64(0)
	for _, b := range st.tree.Buckets {
		v, _ := st.value(b.Name) // reading it reports the damage
		used += int64(v.Pages.Count) * st.metas.Used.PageSize
	}
	size, err = f.Size()
	return size, size - boltfile.PackedSize(st.tree.Buckets, uint64(used/boltfile.PageSize)), err
}
