package disk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

const canReplaceOpenFile = runtime.GOOS != "windows"

func (f *File) swapPath() string {
	return filepath.Join(filepath.Dir(f.path), "."+filepath.Base(f.path)+".swap")
}

// Slack returns the size of the file, and about how much of it Shrink would give back.
func (f *File) Slack() (size, slack int64, err error) {
	blobs, err := f.Blobs()
	if err != nil {
		return 0, 0, err
	}
	if size, err = f.Size(); err != nil {
		return 0, 0, err
	}
	slack = size - minFileSize
	for _, n := range blobs {
		slack -= int64(n) + pageSize
	}
	return size, slack, nil
}

// Shrink gives free pages back, which bbolt never does, by copying everything
// to a new file that takes this one's place. Readers carry on in the new one.
func (f *File) Shrink(ctx context.Context) error {
	fresh, err := f.newSwapFile()
	if err == nil {
		err = f.copyTo(ctx, fresh)
	}
	if err == nil && !fresh.isSmallerThan(f) {
		return fresh.RemoveIfNew()
	}
	if err == nil {
		err = f.swap(fresh)
	}
	if err != nil {
		_ = fresh.RemoveIfNew() // or else the next writer removes it
		return fmt.Errorf("cannot shrink the file: %w", err)
	}
	return syncDir(f.path)
}

func (f *File) isSmallerThan(other *File) bool {
	size, err := f.Size()
	otherSize, otherErr := other.Size()
	return err == nil && otherErr == nil && size < otherSize
}

func (f *File) newSwapFile() (*File, error) {
	fresh := &File{path: f.swapPath(), options: f.options, survey: &survey{ours: true}}
	if f.hasMoved() {
		return fresh, errMoved
	}
	info, err := f.held.Stat()
	if err != nil {
		return fresh, err
	}
	file, err := os.OpenFile(fresh.path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return fresh, err
	}
	fresh.created = true
	keepOwner(file, info)
	if err := errors.Join(file.Chmod(info.Mode()), file.Close()); err != nil {
		return fresh, err
	}
	_, err = fresh.lock(false)
	return fresh, err
}

func (f *File) copyTo(ctx context.Context, fresh *File) error {
	manifest, err := f.Manifest()
	if err != nil {
		return err
	}
	blobs, err := f.Blobs()
	if err != nil {
		return err
	}
	each := func(use func(id BlobID, data []byte) error) error {
		for _, id := range slices.Sorted(maps.Keys(blobs)) {
			data, err := f.Read(id, 0, ToEnd)
			if err := errors.Join(err, ctx.Err()); err != nil {
				return err
			}
			if err := use(id, data); err != nil {
				return err
			}
		}
		return nil
	}
	change := fresh.NewChange()
	if err := each(change.Add); err != nil {
		return err
	}
	if err := change.Publish(manifest); err != nil {
		return err
	}
	if err := fresh.Settle(nil); err != nil {
		return err
	}
	if copied, err := fresh.Manifest(); err != nil || !bytes.Equal(copied, manifest) {
		return errors.Join(errBadCopy, err)
	}
	return each(func(id BlobID, data []byte) error {
		if copied, err := fresh.Read(id, 0, ToEnd); err != nil || !bytes.Equal(copied, data) {
			return errors.Join(errBadCopy, err)
		}
		return nil
	})
}

var (
	errBadCopy = errors.New("the copy does not read back as it was written")
	errMoved   = errors.New("it has been moved or removed since it was opened")
)

// swap puts fresh in the place of f. Both are locked throughout, so whoever
// gets the old lock next finds that the path has moved on, and tries again.
func (f *File) swap(fresh *File) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.hasMoved() {
		return errMoved
	}
	old := f.db
	if canReplaceOpenFile {
		if err := os.Rename(fresh.path, f.path); err != nil {
			return err
		}
		f.db, f.held, fresh.db = fresh.db, fresh.held, nil
		_ = old.Close() // nothing refers to the old file any more
		return nil
	}
	// Here the rename fails, and loses nothing, if another process slips in.
	err := errors.Join(fresh.Close(), old.Close())
	if err == nil {
		err = os.Rename(fresh.path, f.path)
	}
	_, lockErr := f.lock(false)
	return errors.Join(err, lockErr)
}
