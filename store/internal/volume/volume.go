// Package volume writes and reads volumes: documents that share a path summary.
//
// A volume is a head blob with the summary and the catalog, and a blob for each
// segment with its blocks and their directory. None of it changes once written.
// docs/format.md specifies the records.
package volume

import (
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/internal/hugepages"
	"github.com/xcask/xcask/store/internal/disk"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/skipindex"
	"github.com/xcask/xcask/store/internal/wire"
)

// A Volume reads one stored volume, each part when it is first needed. It is
// safe for concurrent use.
type Volume struct {
	// Catalog lists the documents.
	Catalog func() (*Catalog, error)
	// Index says where everything else is.
	Index func() (*Index, error)

	// Ordinals lists the documents as they are stored, and reads nothing.
	Ordinals func() []int32

	catalogRead atomic.Bool
	skipIndexes func() ([]*skipindex.Index, error)

	file  *disk.File
	cache *Cache
}

// Open returns a reader of the volume that entry describes.
func Open(file *disk.File, cache *Cache, entry manifest.Volume) *Volume {
	v := &Volume{file: file, cache: cache}
	v.Catalog = sync.OnceValues(func() (*Catalog, error) {
		defer v.catalogRead.Store(true)
		record, err := v.record(entry.Catalog, "a catalog")
		if err != nil {
			return nil, err
		}
		return decodeCatalog(record, entry.Documents)
	})
	v.Ordinals = sync.OnceValue(func() []int32 {
		ordinals := make([]int32, entry.Documents)
		for i := range ordinals {
			ordinals[i] = int32(i)
		}
		return ordinals
	})
	v.Index = sync.OnceValues(func() (*Index, error) { return v.readIndex(&entry) })
	v.skipIndexes = sync.OnceValues(func() ([]*skipindex.Index, error) { return v.openSkipIndexes(entry.Indexes) })
	return v
}

// HasReadCatalog reports whether Catalog would return at once.
func (v *Volume) HasReadCatalog() bool { return v.catalogRead.Load() }

// read returns the bytes that ref points to, if they pass its checksum.
func (v *Volume) read(ref manifest.Ref, name string) ([]byte, error) {
	return v.readInto(new([]byte), ref, name)
}

// readBuffers hold stored bytes only until those are decompressed.
var readBuffers = sync.Pool{New: func() any { return new([]byte) }}

// readInto is read into a buffer, which it enlarges if need be.
func (v *Volume) readInto(buffer *[]byte, ref manifest.Ref, name string) ([]byte, error) {
	hugepages.Expect(ref.Size)
	stored, err := v.file.ReadInto(*buffer, ref.Blob, ref.Offset, ref.Size)
	*buffer = stored
	if err == nil && wire.Checksum(stored) != ref.Checksum && !v.file.Mend(ref.Blob, ref.Offset, stored, ref.Checksum) {
		return nil, fault.Damaged(name + " fails its checksum")
	}
	return stored, err
}

func (v *Volume) record(ref manifest.Ref, name string) ([]byte, error) {
	buffer := readBuffers.Get().(*[]byte)
	defer readBuffers.Put(buffer)
	stored, err := v.readInto(buffer, ref, name)
	if err != nil {
		return nil, err
	}
	return wire.Decompress(stored, name)
}

// A blobWriter lays parts out in a blob.
type blobWriter struct {
	id   disk.BlobID
	data []byte
}

func (b *blobWriter) add(part []byte) manifest.Ref {
	ref := manifest.Ref{Blob: b.id, Offset: len(b.data), Size: len(part), Checksum: wire.Checksum(part)}
	b.data = append(b.data, part...)
	return ref
}

func (b *blobWriter) addRecord(sections ...wire.Writer) (manifest.Ref, error) {
	stored, err := wire.Compress(sections...)
	return b.add(stored), err
}
