package disk

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
)

// FuzzPages overwrites a stretch of a file. Whatever the survey then lets through,
// bbolt has to read and write without a crash, a hang or a huge allocation.
func FuzzPages(f *testing.F) {
	path := filepath.Join(f.TempDir(), "test")
	o := Options{Initial: []byte("manifest"), Accept: func([]byte) error { return nil }}
	file, err := Open(path, o)
	if err != nil {
		f.Fatal(err)
	}
	change := file.NewChange()
	for id := range BlobID(24) {
		err = errors.Join(err, change.Add(id+1, bytes.Repeat([]byte{byte(id)}, int(id%4*id%5)*150)))
	}
	err = errors.Join(err, change.Publish([]byte("second")))
	_, unsettled := file.Settle(Contents{Live: []BlobID{1, 2, 3, 4, 5, 6, 8, 10, 11, 12, 14, 15, 18, 19, 23, 24}, Next: 25})
	if err := errors.Join(err, unsettled, file.Close()); err != nil {
		f.Fatal(err)
	}
	original, err := os.ReadFile(path)
	if err != nil {
		f.Fatal(err)
	}
	for page := 0; page < len(original); page += boltfile.PageSize {
		f.Add(uint16(page+8), []byte{1, 0, 2})
	}
	f.Fuzz(func(t *testing.T, offset uint16, patch []byte) {
		damaged := bytes.Clone(original)
		copy(damaged[int(offset)%len(damaged):], patch)
		if err := os.WriteFile(path, damaged, 0o600); err != nil {
			t.Fatal(err)
		}
		for _, o.ReadOnly = range []bool{true, false} {
			if err := exercise(path, o); err != nil && !errors.Is(err, fault.ErrDamaged) && !errors.Is(err, fault.ErrNotStore) {
				t.Error(err)
			}
		}
	})
}

func exercise(path string, o Options) error {
	file, err := Open(path, o)
	if err != nil {
		return err
	}
	defer file.Close()
	for id := range file.Blobs() {
		if err == nil {
			_, err = file.Read(id, 0, ToEnd)
		}
	}
	if err != nil || o.ReadOnly {
		return err
	}
	return file.NewChange().Publish([]byte("third"))
}
