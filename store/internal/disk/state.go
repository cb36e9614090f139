package disk

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
)

// A State is the file as of one commit.
type State struct {
	inode    *inode
	serial   uint64 // in the order of loading
	file     io.ReaderAt
	metas    boltfile.Metas
	tree     *boltfile.Tree
	manifest []byte
	located  sync.Map // from BlobID to boltfile.Value
}

// readState reads the names of the buckets and the manifest, and no other page.
func readState(file io.ReaderAt, size int64, metas boltfile.Metas) (*State, error) {
	switch used := metas.Used; {
	case !used.Magic && !metas.Other.Magic:
		return nil, unmarked(file, size)
	case size < boltfile.MinSize:
		return nil, fault.Damaged("the file is cut short")
	case !used.Valid:
		return nil, fault.Damaged("its header is unreadable")
	case used.Size() > size || used.Size() < 0:
		return nil, fault.Damaged(fmt.Sprintf("the file is cut short: it has %d of %d bytes", size, used.Size()))
	}
	tree, err := boltfile.ReadTree(file, metas.Used)
	if err != nil {
		return nil, pageFault(err, "the list of its buckets is unreadable")
	}
	if _, found := tree.Find(manifestBucket); !found && metas.Used.PageSize != boltfile.PageSize {
		return nil, fault.ErrNotStore
	}
	st := &State{file: file, metas: metas, tree: tree}
	v, err := st.value(manifestBucket)
	if err == nil {
		st.manifest, err = readStart(file, v, v.Size)
	}
	return st, pageFault(err, "the manifest is missing")
}

// unmarked explains a file without bbolt's mark.
func unmarked(file io.ReaderAt, size int64) error {
	var head [2 * boltfile.PageSize]byte
	if _, err := file.ReadAt(head[:], 0); err == nil && head == [len(head)]byte{} && size > boltfile.MinSize {
		return fmt.Errorf("%w, or %w", fault.ErrNotStore, fault.Damaged("it begins with zeros"))
	}
	return fault.ErrNotStore
}

// pageFault turns a bad page into the damage that it is.
func pageFault(err error, what string) error {
	if errors.Is(err, boltfile.ErrPage) {
		return fault.Damaged(what)
	}
	return err
}

// Manifest returns the manifest, which the caller must leave alone.
func (st *State) Manifest() []byte { return st.manifest }

// Follows reports whether st was loaded after another state.
func (st *State) Follows(other *State) bool { return st.serial > other.serial }

// SameFile reports whether another state is of the same inode, where a blob's ID means the same.
func (st *State) SameFile(other *State) bool { return st.inode == other.inode }

func (st *State) commit() uint64 { return st.metas.Used.Commit }

// isFormat1 reports whether the release that knows only the whole-file lock
// may write the store. A manifest begins with its version.
func isFormat1(manifest []byte) bool { return len(manifest) > 0 && manifest[0] == 1 }

func (st *State) value(bucket string) (boltfile.Value, error) {
	b, found := st.tree.Find(bucket)
	if !found {
		return boltfile.Value{}, boltfile.ErrPage
	}
	v, err := st.tree.Value(b)
	if err == nil && v.Key != keyOf(bucket) {
		return boltfile.Value{}, boltfile.ErrPage
	}
	return v, err
}

// A source has blobs to read.
type source interface {
	io.ReaderAt
	locate(BlobID) (boltfile.Value, error)
}

// ReadAt reads the file.
func (st *State) ReadAt(b []byte, offset int64) (int, error) { return st.file.ReadAt(b, offset) }

func (st *State) locate(id BlobID) (boltfile.Value, error) {
	if v, found := st.located.Load(id); found {
		return v.(boltfile.Value), nil
	}
	v, err := st.value(id.bucket())
	if err == nil {
		st.located.Store(id, v)
	}
	return v, err
}

func missing(id BlobID) string { return fmt.Sprintf("blob %d is missing or cut short", id) }

func readPart(buffer []byte, from source, id BlobID, offset, size int) (part []byte, err error) {
	v, err := from.locate(id)
	if size == ToEnd {
		size = int(v.Size) - offset
	}
	if err == nil {
		part, err = readValue(buffer, from, v, int64(offset), int64(size))
	}
	if err != nil {
		return nil, pageFault(err, missing(id))
	}
	return part, nil
}

func readStart(file io.ReaderAt, v boltfile.Value, size int64) ([]byte, error) {
	return readValue(nil, file, v, 0, size)
}

func readValue(buffer []byte, file io.ReaderAt, v boltfile.Value, offset, size int64) ([]byte, error) {
	if offset < 0 || size < 0 || size > v.Size-offset {
		return nil, boltfile.ErrPage
	}
	if buffer == nil || int64(cap(buffer)) < size {
		buffer = make([]byte, size)
	}
	part := buffer[:size]
	if v.Offset == 0 {
		copy(part, v.Inline[offset:])
		return part, nil
	}
	_, err := file.ReadAt(part, v.Offset+offset)
	if errors.Is(err, io.EOF) {
		err = boltfile.ErrPage
	}
	return part, err
}

// survey checks the pages that readState leaves out. bbolt must not write a file that fails.
func (st *State) survey() error {
	var pages []boltfile.Span
	for _, b := range st.tree.Buckets {
		v, err := st.value(b.Name)
		if err != nil {
			return pageFault(err, fmt.Sprintf("bucket %q is unreadable", b.Name))
		}
		if v.Offset != 0 {
			pages = append(pages, v.Pages)
		}
	}
	return pageFault(st.tree.CheckFreelist(pages), "the list of its free pages is wrong")
}
