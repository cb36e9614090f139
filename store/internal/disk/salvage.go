package disk

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/ledger"
	"github.com/xcask/xcask/store/internal/rights"
)

// A Salvage is a damaged store, read through patches that mend it. It has the
// writer's lock, and never changes the file.
type Salvage struct {
	Contents
	// Certain reports that every blob is as the ledger's checksums say, beyond doubt.
	Certain bool

	path    string
	options Options
	inode   *inode
	size    int64
	list    func(manifest []byte) ([]BlobID, error)
	trace   map[int64][]byte // what has been read, by offset, while pages are searched

	mu      sync.Mutex // guards what follows, since blocks are checked on all cores
	values  map[BlobID]boltfile.Value
	patches []ledger.Patch
	guessed int // how many of them are from the ledger, and may be undone
	mended  []string
}

// OpenSalvage finds the newest state that the file still has, and mends what the
// ledger allows. The function decodes a manifest, and lists its blobs in ascending order.
func OpenSalvage(ctx context.Context, path string, o Options, list func(manifest []byte) ([]BlobID, error)) (_ *Salvage, err error) {
	s := &Salvage{options: o, list: list, values: map[BlobID]boltfile.Value{}}
	err = o.retry(ctx, func() error { return s.lock(path) })
	if err != nil {
		return nil, err
	}
	if s.size, err = s.inode.size(); err == nil {
		err = s.examine(ctx)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Salvage) lock(path string) (err error) {
	if err := checkRegular(path); err != nil {
		return err
	}
	if s.path, err = realPath(path); err != nil {
		return err
	}
	if s.inode, err = lockPath(s.path, &s.options); err != nil {
		return err
	}
	if err = s.inode.latch(yieldTime); err == nil && !s.inode.isAt(s.path) { // its format is not known yet
		err = errRetry
	}
	if err != nil {
		s.Close()
	}
	return err
}

// Close releases the file.
func (s *Salvage) Close() { _ = s.inode.close() } // nothing was written

// Mended says what has been found wrong, and put right.
func (s *Salvage) Mended() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.mended)
}

func (s *Salvage) patch(p ledger.Patch, what string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.patches, s.mended = append(s.patches, p), append(s.mended, what)
}

// ReadAt reads the patched file. What has been cut off reads as zeros.
func (s *Salvage) ReadAt(b []byte, offset int64) (int, error) {
	if known := s.trace[offset]; len(known) >= len(b) {
		copy(b, known)
	} else if _, err := s.inode.file.ReadAt(b, offset); err != nil {
		s.readAround(b, offset)
	} else if s.trace != nil {
		s.trace[offset] = slices.Clone(b)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range s.patches {
		p.Apply(b, offset)
	}
	return len(b), nil
}

// readAround reads sector by sector, with zeros for those that the disk cannot read.
func (s *Salvage) readAround(b []byte, offset int64) {
	for len(b) > 0 {
		part := b[:min(int64(len(b)), ledger.SectorSize-offset%ledger.SectorSize)]
		n, _ := s.inode.file.ReadAt(part, offset) // checksums will tell
		clear(part[n:])
		b, offset = b[len(part):], offset+int64(len(part))
	}
}

func (s *Salvage) locate(id BlobID) (boltfile.Value, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.values[id], nil // one that is lost is empty
}

// File returns the salvage for reading blobs.
func (s *Salvage) File() *File { return &File{salvage: s} }

// Mend is given a part of a blob that fails its CRC-32 (IEEE). If the file is a
// salvage and one flipped bit explains that, it flips it back there and in part.
func (f *File) Mend(id BlobID, offset int, part []byte, checksum uint32) bool {
	s := f.salvage
	if s == nil {
		return false
	}
	p, found := ledger.FindBit(int64(offset), int64(len(part)), crc32.ChecksumIEEE(part)^checksum, crc32.IEEE)
	if !found {
		return false
	}
	p.Apply(part, int64(offset))
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.values[id]
	if v.Offset == 0 {
		v.Inline = slices.Clone(v.Inline)
		copy(v.Inline[offset:], part)
		s.values[id] = v
	} else if p.Offset += v.Offset; !slices.ContainsFunc(s.patches[s.guessed:], func(q ledger.Patch) bool { return q.Offset == p.Offset }) {
		s.patches = append(s.patches, p) // once, though two may have read it
	}
	if what := flippedBit(id); !slices.Contains(s.mended, what) {
		s.mended = append(s.mended, what)
	}
	return true
}

func (id BlobID) String() string {
	if id == manifestID {
		return "the manifest"
	}
	return fmt.Sprintf("blob %d", int64(id))
}

func flippedBit(id BlobID) string { return "a flipped bit in " + id.String() }

// mendManifest returns a manifest that passes its own checksum, if one flipped bit explains why it does not.
func mendManifest(stored []byte) []byte {
	end := len(stored) - crc32.Size
	if end < 1 {
		return stored
	}
	mended := slices.Clone(stored)
	difference := crc32.ChecksumIEEE(stored[:end]) ^ binary.LittleEndian.Uint32(stored[end:])
	if difference&(difference-1) == 0 {
		binary.LittleEndian.PutUint32(mended[end:], crc32.ChecksumIEEE(stored[:end]))
	} else if p, found := ledger.FindBit(0, int64(end), difference, crc32.IEEE); found {
		p.Apply(mended, 0)
	}
	return mended
}

// Replace builds the mended store beside the file, and swaps it in if check passes it.
func (s *Salvage) Replace(ctx context.Context, check func(*File) error) error {
	_ = os.Remove(swapPath(s.path)) // there only if a shrink or a repair was killed
	d, err := newDraft(s.path, &s.options)
	if err != nil {
		return err
	}
	defer d.Discard()
	if err := rights.Copy(d.inode.file, s.inode.file); err != nil {
		return err
	}
	if err := d.fill(ctx, func(w io.Writer) error { return writeCopy(ctx, w, s, s.Contents, nil) }); err != nil {
		return err
	}
	if err := check(d.File()); err != nil {
		return err
	}
	if err := d.replace(s.inode); err != nil {
		return err
	}
	return syncDir(s.path)
}
