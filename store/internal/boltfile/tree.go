package boltfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
)

const (
	bucketEntry  = 0x01
	entrySize    = 16
	bucketSize   = 16 // root page and sequence, before an inline page
	maxTreeDepth = 32
	maxTreePage  = 1 << 20 // far above any that is written, and small enough to allocate
	maxValueKey  = 16
)

// ErrPage means that a page is not what bbolt writes.
var ErrPage = errors.New("bad page")

// A Span is a run of pages.
type Span struct{ First, Count uint64 }

func (s Span) end() uint64 { return s.First + s.Count }

// A Tree is the buckets of one commit.
type Tree struct {
	Meta    Meta
	Buckets []Bucket // in the order of their names

	file  io.ReaderAt
	pages []Span
}

// A Bucket is an entry of the tree.
type Bucket struct {
	Name string

	isBucket bool
	body     []byte // the root page, and the page itself if that is 0
}

// Root returns the page of the bucket's value, or 0 if that lies in the tree.
func (b Bucket) Root() uint64 {
	if len(b.body) < bucketSize {
		return 0
	}
	return order.Uint64(b.body)
}

// A Value is the one value of a bucket. It stays where it is until it is
// deleted, unless it is inline: those move with every commit, and so are copied.
type Value struct {
	Key          string
	Offset, Size int64 // Offset is 0 if the value is inline
	Inline       []byte
	Pages        Span
}

// ReadTree reads the names of the buckets, and none of their pages.
func ReadTree(file io.ReaderAt, meta Meta) (*Tree, error) {
	t := &Tree{Meta: meta, file: file}
	return t, t.walk(meta.root, nil, nil, 0)
}

// Find returns the bucket of a name.
func (t *Tree) Find(name string) (Bucket, bool) {
	i, found := slices.BinarySearchFunc(t.Buckets, name, func(b Bucket, name string) int { return strings.Compare(b.Name, name) })
	if !found {
		return Bucket{}, false
	}
	return t.Buckets[i], true
}

func (t *Tree) readAt(b []byte, page uint64) error {
	_, err := t.file.ReadAt(b, int64(page)*t.Meta.PageSize)
	if errors.Is(err, io.EOF) {
		return ErrPage
	}
	return err
}

// head reads the first bytes of a page.
func (t *Tree) head(id uint64, size int) ([]byte, Span, error) {
	if id < metaPages || id >= t.Meta.pages {
		return nil, Span{}, ErrPage
	}
	head := make([]byte, size)
	if err := t.readAt(head, id); err != nil {
		return nil, Span{}, err
	}
	span := Span{id, uint64(order.Uint32(head[12:])) + 1}
	if order.Uint64(head) != id || span.Count > t.Meta.pages-id {
		return nil, Span{}, ErrPage
	}
	return head, span, nil
}

func kindAndCount(page []byte) (kind uint16, count int) {
	return order.Uint16(page[8:]), int(order.Uint16(page[10:]))
}

// An entry is a key of a branch with its child page, or of a leaf with its value.
type entry struct {
	keyAt, valueAt, end int64
	child               uint64
	bucket              bool
}

func parseEntry(page []byte, i int, branch bool) (e entry) {
	at := headerSize + i*entrySize
	fields, valueSize := page[at:], int64(0)
	if branch {
		e.child = order.Uint64(fields[8:])
	} else {
		e.bucket, valueSize = order.Uint32(fields)&bucketEntry != 0, int64(order.Uint32(fields[12:]))
		fields = fields[4:]
	}
	e.keyAt = int64(at) + int64(order.Uint32(fields))
	e.valueAt = e.keyAt + int64(order.Uint32(fields[4:]))
	e.end = e.valueAt + valueSize
	return e
}

func (t *Tree) treePage(id uint64) ([]byte, error) {
	page, span, err := t.head(id, PageSize)
	size := int64(span.Count) * t.Meta.PageSize
	if err != nil || size > maxTreePage || uint64(len(t.pages)) > t.Meta.pages {
		return nil, cmp.Or(err, ErrPage)
	}
	if t.pages = append(t.pages, span); size > PageSize {
		page = make([]byte, size)
		err = t.readAt(page, id)
	}
	return page, err
}

// walk reads a branch or leaf, whose keys must ascend from lo to below hi.
func (t *Tree) walk(id uint64, lo, hi []byte, depth int) error {
	page, err := t.treePage(id)
	if err != nil {
		return err
	}
	kind, count := kindAndCount(page)
	branch := kind == branchPage
	if branch && count == 0 || !branch && kind != leafPage || headerSize+count*entrySize > len(page) || depth > maxTreeDepth {
		return ErrPage
	}
	keys := make([][]byte, count+1)
	for i := range count {
		e := parseEntry(page, i, branch)
		if e.keyAt == e.valueAt || e.end > int64(len(page)) {
			return ErrPage
		}
		keys[i] = page[e.keyAt:e.valueAt]
		if c := bytes.Compare(keys[i], lo); c < 0 || c == 0 && i > 0 || hi != nil && bytes.Compare(keys[i], hi) >= 0 {
			return ErrPage
		}
		if lo = keys[i]; !branch {
			t.Buckets = append(t.Buckets, Bucket{string(keys[i]), e.bucket, page[e.valueAt:e.end]})
		}
	}
	keys[count] = hi
	for i := 0; branch && i < count && err == nil; i++ {
		err = t.walk(parseEntry(page, i, true).child, keys[i], keys[i+1], depth+1)
	}
	return err
}

// Value locates the value of a bucket, which must be one leaf with one entry.
func (t *Tree) Value(b Bucket) (v Value, err error) {
	if !b.isBucket || len(b.body) < bucketSize {
		return v, ErrPage
	}
	leaf := b.body[bucketSize:]
	if b.Root() != 0 {
		if len(leaf) > 0 {
			return v, ErrPage
		}
		if leaf, v.Pages, err = t.head(b.Root(), headerSize+entrySize+maxValueKey); err != nil {
			return v, err
		}
	}
	if len(leaf) < headerSize+entrySize {
		return v, ErrPage
	}
	kind, count := kindAndCount(leaf)
	e := parseEntry(leaf, 0, false)
	if kind != leafPage || count != 1 || e.bucket || e.keyAt != headerSize+entrySize || e.valueAt > int64(len(leaf)) {
		return v, ErrPage
	}
	v.Key, v.Size = string(leaf[e.keyAt:e.valueAt]), e.end-e.valueAt
	switch {
	case b.Root() == 0 && e.end == int64(len(leaf)):
		v.Inline = leaf[e.valueAt:]
	case b.Root() != 0 && e.end <= int64(v.Pages.Count)*t.Meta.PageSize:
		v.Offset = int64(b.Root())*t.Meta.PageSize + e.valueAt
	default:
		return v, ErrPage
	}
	return v, nil
}
