package disk

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
)

const (
	lockPoll = 10 * time.Millisecond
	// lockDelay allows for the moment between making a file and locking it.
	lockDelay = 50 * time.Millisecond
)

// Options say how to open a file.
type Options struct {
	ReadOnly bool
	// Initial is the manifest of a new store. If it is nil, none is created.
	Initial []byte
	// Accept, if set, vets each manifest that another process wrote.
	Accept func(manifest []byte) error
	// Wait is how long to wait for another process. Waiting is called once,
	// when a wait has lasted long enough to notice.
	Wait    time.Duration
	Waiting func()
	// BeforeCommit, if set, is called before each commit and can fail it.
	BeforeCommit func() error
	System       System
}

// A System lets tests stand in for other operating systems.
type System struct {
	NoByteLocks    bool                        // as on macOS and network file systems
	KeepsOpenFiles bool                        // as on Windows, where nothing replaces an open file
	Rename         func(from, to string) error // nil for os.Rename
}

func (o *Options) keepsOpenFiles() bool { return o.System.KeepsOpenFiles || runtime.GOOS == "windows" }

func (o *Options) accept(manifest []byte) error {
	if o.Accept == nil {
		return nil
	}
	return o.Accept(manifest)
}

func (o *Options) beforeCommit() error {
	if o.BeforeCommit == nil {
		return nil
	}
	return o.BeforeCommit()
}

var (
	errRetry = errors.New("the file is locked or was replaced")
	errBlank = fmt.Errorf("%w: the file is empty", fault.ErrNotStore)
)

func gaveUp(wait time.Duration) error {
	return fmt.Errorf("%w; gave up waiting after %v", fault.ErrLocked, max(wait, 0))
}

// retry repeats try while it returns errRetry, and there is time.
func (o *Options) retry(ctx context.Context, try func() error) error {
	for start, told := time.Now(), false; ctx.Err() == nil; time.Sleep(lockPoll) {
		if err := try(); !errors.Is(err, errRetry) {
			return err
		}
		waited := time.Since(start)
		if waited >= o.Wait {
			return gaveUp(o.Wait)
		}
		if !told && waited >= 5*lockPoll && o.Waiting != nil {
			o.Waiting()
			told = true
		}
	}
	return ctx.Err()
}

// Open opens, and perhaps creates, the store at path.
func Open(path string, o Options) (*File, error) {
	f := &File{handle: &handle{options: o}}
	try := func() error { return o.retry(context.Background(), func() error { return f.tryOpen(path) }) }
	err := try()
	if errors.Is(err, errBlank) {
		time.Sleep(lockDelay)
		err = try()
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) tryOpen(path string) (err error) {
	creating := f.options.Initial != nil && !f.options.ReadOnly
	err = checkRegular(path)
	if errors.Is(err, fs.ErrNotExist) && creating {
		f.created, err = true, touch(path)
	}
	if err != nil {
		return err
	}
	if !f.options.ReadOnly {
		if f.path, err = realPath(path); err != nil {
			return err
		}
		return f.openWriter()
	}
	if f.path, err = filepath.Abs(path); err != nil {
		return err
	}
	st, err := f.openReader()
	if err == nil {
		st.Unpin()
	}
	return err
}

func checkRegular(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%w: it is not a regular file", fault.ErrNotStore)
	}
	return err
}

func touch(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	return file.Close()
}

func realPath(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// isBlank reports whether the file is empty, or a store whose creation never got to its first commit.
func (n *inode) isBlank() bool {
	size, err := n.size()
	metas, _ := boltfile.ReadMetas(n.file) // loading a state reports the error
	return err == nil && size == 0 || metas.Blank()
}

// openReader opens the file at the path, and pins its newest state.
func (f *File) openReader() (st *State, err error) {
	n, err := openInode(f.path, os.O_RDONLY, 0, &f.options)
	if err != nil {
		return nil, err
	}
	if err = n.lockForReading(&f.options); err == nil {
		if st, err = f.pinNewest(n); err == nil {
			return st, nil
		}
		if n.isBlank() {
			if err = errBlank; n.hasWriter() {
				err = errRetry
			}
		} else if size, _ := n.size(); size != n.identity.Size() {
			err = errRetry // it was blank a moment ago
		}
	}
	_ = n.close() // err says more
	return nil, err
}

// lockPath opens the file at a path as its one writer.
func lockPath(path string, o *Options) (*inode, error) {
	n, err := openInode(path, os.O_RDWR, 0, o)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errRetry
	} else if err != nil {
		return nil, err
	}
	// Whoever had the lock may have put another file at this path.
	if err = n.lockForWriting(); err == nil && !n.isAt(path) {
		err = errRetry
	}
	if err != nil {
		_ = n.close() // err says more
		return nil, err
	}
	return n, nil
}

func (f *File) openWriter() error {
	n, err := lockPath(f.path, &f.options)
	if err != nil {
		return err
	}
	st, err := f.firstState(n)
	if err != nil {
		_ = n.close() // err says more
		return err
	}
	f.adopt(st)
	n.unlatch()
	_ = os.Remove(swapPath(f.path)) // there only if a shrink or a repair was killed
	return nil
}

func (f *File) firstState(n *inode) (*State, error) {
	st, err := n.steadily(func(*State) error { return nil }, nil)
	if blank := err != nil && n.isBlank(); blank || err == nil && isFormat1(st.manifest) {
		if err := n.latch(yieldTime); err != nil {
			return nil, err
		}
		if !n.isAt(f.path) {
			return nil, errRetry
		}
		if blank = n.isBlank(); blank {
			if err := f.create(n); err != nil {
				return nil, err
			}
		}
		f.created = f.created && blank
		st, err = n.reread()
	} else {
		f.created = false
	}
	if err != nil {
		return nil, err
	}
	if err := f.options.accept(st.manifest); err != nil {
		return nil, err
	}
	return st, st.survey()
}

// create fills a blank file, in one write of one sector.
func (f *File) create(n *inode) error {
	if f.options.Initial == nil {
		return errBlank
	}
	err := f.options.beforeCommit()
	if err == nil {
		err = errors.Join(writeCopy(context.Background(), n.file, nil, Contents{Manifest: f.options.Initial}, nil), n.file.Sync())
	}
	if err != nil {
		return errors.Join(writeFault(err), n.file.Truncate(0))
	}
	return syncDir(f.path)
}
