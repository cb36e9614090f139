package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/rights"
)

func swapPath(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".swap")
}

// A Draft is a new store beside the path that it is to take. It has the writer's lock.
type Draft struct {
	inode   *inode
	target  string
	options *Options
}

// newDraft makes an empty file that only its owner may use.
func newDraft(target string, o *Options) (*Draft, error) {
	n, err := openInode(swapPath(target), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600, o)
	if err != nil {
		return nil, err
	}
	d := &Draft{n, target, o}
	if err := n.lockForWriting(); err != nil {
		d.Discard()
		return nil, err
	}
	return d, nil
}

var errBadCopy = errors.New("the copy does not read back as it was written")

// fill has write make the store, and reads it back.
func (d *Draft) fill(ctx context.Context, write func(io.Writer) error) error {
	n := d.inode
	if err := write(n.file); err != nil {
		return err
	}
	if err := n.file.Sync(); err != nil {
		return err
	}
	st, err := n.reread()
	if err != nil {
		return errors.Join(errBadCopy, err)
	}
	n.state.Store(st)
	if isFormat1(st.manifest) {
		if err := n.latch(0); err != nil {
			return err
		}
	}
	problems, err := d.File().Damage(ctx)
	if len(problems) > 0 {
		return fmt.Errorf("%w: %s", errBadCopy, fault.What(problems[0]))
	}
	return err
}

// File returns the draft for reading. It is not to be closed.
func (d *Draft) File() *File {
	f := &File{handle: &handle{path: swapPath(d.target), options: *d.options}}
	f.inode.Store(d.inode)
	return f
}

// Discard closes the draft, and removes it unless it has taken its path.
func (d *Draft) Discard() {
	mine := d.inode.isAt(swapPath(d.target))
	if d.options.keepsOpenFiles() {
		_ = d.inode.close() // nothing is lost with it
	}
	if mine {
		_ = os.Remove(swapPath(d.target)) // or else the next writer removes it
	}
	_ = d.inode.close()
}

var errMoved = errors.New("it has been moved or removed since it was opened")

// replace puts the draft in the place of old, which is nil if there is no such
// file. Both are locked throughout, so whoever gets the old lock next finds that
// the path has moved on, and tries again. Where open files cannot be replaced, both
// are closed first, and the rename fails and loses nothing if someone slips in.
func (d *Draft) replace(old *inode) error {
	if old != nil && !old.isAt(d.target) || !d.inode.isAt(swapPath(d.target)) {
		return errMoved
	}
	if err := d.options.beforeCommit(); err != nil {
		return err
	}
	if d.options.keepsOpenFiles() {
		if _ = d.inode.close(); old != nil { // both are synced
			_ = old.close()
		}
	}
	if d.options.System.Rename != nil {
		return d.options.System.Rename(swapPath(d.target), d.target)
	}
	return os.Rename(swapPath(d.target), d.target)
}

// CopyTo is Copy into a file, which appears at path only once check has passed
// it. It is no more open than the store, and replaces a file that nobody is writing.
func (f *File) CopyTo(ctx context.Context, path string, c Contents, check func(*File) error) error {
	o := f.options
	o.Wait = 0
	path, old, err := f.lockTarget(ctx, path, &o)
	if err != nil {
		return err
	}
	if old != nil {
		defer old.close()
	}
	// Nobody has the lock of a draft whose process was killed.
	if left, err := lockPath(swapPath(path), &o); err == nil {
		(&Draft{left, path, &o}).Discard()
	}
	d, err := newDraft(path, &o)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("another copy is being written to it: %w", err)
	} else if err != nil {
		return err
	}
	defer d.Discard()
	_ = f.use(func(st *State) error { return rights.Copy(d.inode.file, st.inode.file) }) // or else it stays private
	if err := d.fill(ctx, func(w io.Writer) error { return f.Copy(ctx, w, c) }); err != nil {
		return err
	}
	if err := check(d.File()); err != nil {
		return err
	}
	if err := d.replace(old); err != nil {
		return err
	}
	return syncDir(path)
}

// lockTarget resolves the path of a copy, and locks the file that is there, if any.
func (f *File) lockTarget(ctx context.Context, path string, o *Options) (_ string, old *inode, err error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return path, nil, nil
	case err != nil:
		return "", nil, err
	case !info.Mode().IsRegular():
		return "", nil, errors.New("it is not a regular file")
	}
	if own, err := os.Stat(f.path); err == nil && os.SameFile(info, own) || os.SameFile(info, f.state().inode.identity) {
		return "", nil, errors.New("it is the store itself")
	}
	if path, err = realPath(path); err != nil {
		return "", nil, err
	}
	err = o.retry(ctx, func() error {
		old, err = lockPath(path, o)
		return err
	})
	if errors.Is(err, fs.ErrPermission) {
		err = nil // the copy of a read-only store is read-only too
	}
	return path, old, err
}
