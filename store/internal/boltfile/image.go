package boltfile

import (
	"bufio"
	"fmt"
	"io"
)

// ImageCommit is the number of the last commit in the file that an Image writes.
const ImageCommit = blankCommit + 2

// MaxInline is the most that a key and its value may take for bbolt to keep
// them in the tree: a quarter of a page, headers included.
const MaxInline = PageSize/4 - headerSize - entrySize

// An Image lays out a new file without a free page, and writes it from front to
// back. bbolt can only copy a file as it is, or fill one that it has mapped.
type Image struct {
	buckets []Bucket
	values  []placed
	pages   uint64 // of the values
}

type placed struct {
	Value
	write func(io.Writer) error
}

// AddInline adds a bucket whose value fits MaxInline.
func (m *Image) AddInline(name, key string, value []byte) {
	body := append(make([]byte, bucketSize), valueHead(Span{}, key, int64(len(value)))...)
	m.buckets = append(m.buckets, Bucket{name, true, append(body, value...)})
}

// Add adds a bucket with pages of its own, and returns the offset of its value.
// Write calls the functions in the order they were added in.
func (m *Image) Add(name, key string, size int64, write func(io.Writer) error) (offset int64) {
	head := int64(headerSize + entrySize + len(key))
	s := Span{metaPages + m.pages, pagesFor(head + size)}
	offset, m.pages = int64(s.First)*PageSize+head, m.pages+s.Count
	m.values = append(m.values, placed{Value{Key: key, Offset: offset, Size: size, Pages: s}, write})
	m.buckets = append(m.buckets, Bucket{name, true, order.AppendUint64(order.AppendUint64(nil, s.First), 0)})
	return offset
}

// Size returns the size of the file.
func (m *Image) Size() int64 { return PackedSize(m.buckets, m.pages) }

// PackedSize returns the size of an image with these buckets, whose values take some pages.
func PackedSize(buckets []Bucket, valuePages uint64) int64 {
	return max(int64(metaPages+valuePages+treePages(buckets)+freelistPages(0))*PageSize, MinSize)
}

// Write writes the file.
func (m *Image) Write(to io.Writer) error {
	tree, root := encodeTree(m.buckets, metaPages+m.pages)
	freelist := Span{metaPages + m.pages + pagesFor(int64(len(tree))), freelistPages(0)}
	w := &pageWriter{to: bufio.NewWriterSize(to, 64<<10)}
	for commit := uint64(ImageCommit - 1); commit <= ImageCommit; commit++ {
		page, _ := Meta{Commit: commit, root: root, freelist: freelist.First, pages: freelist.end()}.page()
		w.put(page)
	}
	for _, v := range m.values {
		w.put(valueHead(v.Pages, v.Key, v.Size))
		if err := v.write(w); err != nil {
			return err
		}
		if w.size != v.Offset+v.Size {
			return fmt.Errorf("a value of %d bytes was announced as %d", w.size-v.Offset, v.Size)
		}
		w.padTo(int64(v.Pages.end()) * PageSize)
	}
	w.put(tree)
	w.put(encodeFreelist(freelist, nil))
	w.padTo(MinSize)
	return w.to.Flush()
}

// A pageWriter counts bytes. Its buffer keeps the first error for Flush.
type pageWriter struct {
	to   *bufio.Writer
	size int64
}

func (w *pageWriter) Write(b []byte) (int, error) {
	w.size += int64(len(b))
	return w.to.Write(b)
}

func (w *pageWriter) put(b []byte)     { _, _ = w.Write(b) }
func (w *pageWriter) padTo(size int64) { w.put(make([]byte, max(size-w.size, 0))) }
