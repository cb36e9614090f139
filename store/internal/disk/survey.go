package disk

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/xcask/xcask/store/internal/fault"
)

// bbolt has checksums on its meta pages only, and follows whatever the others
// say: into a loop, past the end of the file, or onto live data. So before it
// reads a file, its page headers are checked here with plain reads. A store has
// few, since a blob of any size is one leaf.

const (
	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	bucketEntry  = 0x01
	entrySize    = 16
	bucketSize   = 16 // root page and sequence, before an inline page
	maxKeySize   = 32768
	maxTreeDepth = 32
)

var errPage = errors.New("bad page")

// A survey is what a walk over the pages found.
type survey struct {
	ours     bool            // the file looks like a store, whatever state it is in
	broken   map[string]bool // buckets that must not be opened
	problems []error
	unsafe   error // the problem that forbids writing, if any

	badHeader atomic.Bool // until a commit overwrites it

	file io.ReaderAt
	meta meta
	used []pageRange
}

type pageRange struct{ first, count uint64 }

// A region is a page with its overflow, or a page inlined in a value.
type region struct {
	offset, size int64
	head         []byte // its first bytes
}

func surveyPages(file *os.File) (*survey, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return surveyReader(file, info.Size())
}

func surveyReader(file io.ReaderAt, size int64) (*survey, error) {
	used, other, err := readMetas(file)
	switch {
	case err != nil:
		return nil, err
	case !used.valid:
		return nil, fault.Damaged("its header is unreadable")
	case used.pages > uint64(size/used.pageSize):
		return nil, fault.Damaged(fmt.Sprintf("the file is cut short: it has %d of %d bytes", size, used.pages*uint64(used.pageSize)))
	}
	s := &survey{ours: used.pageSize == pageSize, broken: map[string]bool{}, file: file, meta: used, used: []pageRange{{0, 2}}}
	s.badHeader.Store(!other.valid) // each change is committed twice, so the other page has the same state
	if err := s.tree(used.root, nil, nil, 0); errors.Is(err, errPage) {
		return nil, fault.Damaged("the list of its buckets is unreadable")
	} else if err != nil {
		return nil, err
	}
	if s.unsafe == nil && s.checkFreelist() != nil {
		s.forbidWrites("the list of its free pages is wrong")
	}
	return s, nil
}

func (s *survey) forbidWrites(why string) {
	s.unsafe = fault.Damaged(why)
	s.problems = append(s.problems, s.unsafe)
}

func (s *survey) page(id uint64) (region, error) {
	if id < 2 || id >= s.meta.pages || uint64(len(s.used)) > s.meta.pages {
		return region{}, errPage
	}
	r := region{offset: int64(id) * s.meta.pageSize, head: make([]byte, pageSize)}
	if _, err := s.file.ReadAt(r.head, r.offset); err != nil {
		return region{}, err
	}
	count := uint64(order.Uint32(r.head[12:])) + 1
	if order.Uint64(r.head) != id || count > s.meta.pages-id {
		return region{}, errPage
	}
	s.used = append(s.used, pageRange{id, count})
	r.size = int64(count) * s.meta.pageSize
	return r, nil
}

func (s *survey) read(r region, offset, size int64) ([]byte, error) {
	if offset+size > r.size {
		return nil, errPage
	}
	if offset+size <= int64(len(r.head)) {
		return r.head[offset : offset+size], nil
	}
	b := make([]byte, size)
	_, err := s.file.ReadAt(b, r.offset+offset)
	return b, err
}

// An entry is a key of a branch with its child page, or of a leaf with its value.
type entry struct {
	key    []byte
	child  uint64
	bucket bool
	value  region
}

// entries reads a branch or leaf, whose keys must ascend from lo to below hi.
func (s *survey) entries(r region, lo, hi []byte) (entries []entry, branch bool, err error) {
	header, err := s.read(r, 0, headerSize)
	if err != nil {
		return nil, false, err
	}
	kind, count := order.Uint16(header[8:]), int64(order.Uint16(header[10:]))
	if branch = kind == branchPage; branch && count == 0 || !branch && kind != leafPage {
		return nil, false, errPage
	}
	table, err := s.read(r, headerSize, count*entrySize)
	if err != nil {
		return nil, false, err
	}
	for i := range count {
		e, err := s.entry(r, headerSize+i*entrySize, table[i*entrySize:], branch)
		if err != nil {
			return nil, false, err
		}
		if c := bytes.Compare(e.key, lo); c < 0 || c == 0 && i > 0 || hi != nil && bytes.Compare(e.key, hi) >= 0 {
			return nil, false, errPage
		}
		entries, lo = append(entries, e), e.key
	}
	return entries, branch, nil
}

func (s *survey) entry(r region, at int64, fields []byte, branch bool) (e entry, err error) {
	var valueSize int64
	if branch {
		e.child = order.Uint64(fields[8:])
	} else {
		e.bucket, valueSize = order.Uint32(fields)&bucketEntry != 0, int64(order.Uint32(fields[12:]))
		fields = fields[4:]
	}
	keyAt, keySize := at+int64(order.Uint32(fields)), int64(order.Uint32(fields[4:]))
	if keySize == 0 || keySize > maxKeySize || keyAt+keySize+valueSize > r.size {
		return e, errPage
	}
	valueAt := keyAt + keySize
	e.value = region{r.offset + valueAt, valueSize, r.head[min(valueAt, int64(len(r.head))):]}
	e.key, err = s.read(r, keyAt, keySize)
	return e, err
}

// tree walks the tree of bucket names.
func (s *survey) tree(id uint64, lo, hi []byte, depth int) error {
	r, err := s.page(id)
	if err != nil || depth > maxTreeDepth {
		return cmp.Or(err, errPage)
	}
	entries, branch, err := s.entries(r, lo, hi)
	for i := 0; i < len(entries) && err == nil; i++ {
		e, next := entries[i], hi
		if i+1 < len(entries) {
			next = entries[i+1].key
		}
		if branch {
			err = s.tree(e.child, e.key, next, depth+1)
		} else if err = s.bucket(e); errors.Is(err, errPage) {
			err, s.broken[string(e.key)] = nil, true
			s.forbidWrites(fmt.Sprintf("bucket %q is unreadable", e.key))
		}
	}
	return err
}

// bucket checks that a bucket is what all of ours are: one leaf with one value.
func (s *survey) bucket(e entry) error {
	s.ours = s.ours || bytes.Equal(e.key, manifestBucket)
	header, err := s.read(e.value, 0, bucketSize)
	if err != nil || !e.bucket {
		return cmp.Or(err, errPage)
	}
	leaf := region{e.value.offset + bucketSize, e.value.size - bucketSize, e.value.head[min(bucketSize, len(e.value.head)):]}
	if root := order.Uint64(header); root != 0 {
		if leaf, err = s.page(root); err != nil {
			return err
		}
	}
	entries, branch, err := s.entries(leaf, nil, nil)
	if err == nil && (branch || len(entries) != 1 || entries[0].bucket) {
		return errPage
	}
	return err
}

// checkFreelist checks that every page is either in use or free, and only once.
func (s *survey) checkFreelist() error {
	r, err := s.page(s.meta.freelist)
	if err != nil || order.Uint16(r.head[8:]) != freelistPage {
		return cmp.Or(err, errPage)
	}
	start, count := int64(headerSize), uint64(order.Uint16(r.head[10:]))
	if count == 0xFFFF {
		start, count = start+8, order.Uint64(r.head[headerSize:])
	}
	if count > s.meta.pages {
		return errPage
	}
	ids, err := s.read(r, start, 8*int64(count))
	if err != nil {
		return err
	}
	for id := range slices.Chunk(ids, 8) {
		if last := &s.used[len(s.used)-1]; last.first+last.count == order.Uint64(id) {
			last.count++
		} else {
			s.used = append(s.used, pageRange{order.Uint64(id), 1})
		}
	}
	slices.SortFunc(s.used, func(a, b pageRange) int { return cmp.Compare(a.first, b.first) })
	next := uint64(0)
	for _, r := range s.used {
		if r.first != next {
			return errPage
		}
		next += r.count
	}
	if next != s.meta.pages {
		return errPage
	}
	return nil
}
