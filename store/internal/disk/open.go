package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/xcask/xcask/store/internal/fault"
)

const (
	// Small pages keep a store's fixed cost near 4 KiB. Blobs span many pages
	// anyway, so large ones would gain nothing.
	pageSize = 512
	// minFileSize is how much bbolt reads to find the page size.
	minFileSize = 4096
	lockPoll    = 10 * time.Millisecond
	// lockDelay allows for the moment between making a file and locking it.
	lockDelay = 50 * time.Millisecond
)

// Options say how to open a file.
type Options struct {
	ReadOnly bool
	// Initial is the manifest of a new store. If it is nil, none is created.
	Initial []byte
	// Accept vets the manifest before the file is opened for writing.
	Accept func(manifest []byte) error
	// Wait is how long to wait for another process. Waiting is called once,
	// when a wait has lasted long enough to notice.
	Wait    time.Duration
	Waiting func()
	// BeforeCommit, if set, is called before each commit and can fail it.
	BeforeCommit func() error
}

var errRetry = errors.New("the file is locked or was replaced")

// Open opens, and perhaps creates, the store at path.
func Open(path string, o Options) (*File, error) {
	start, told := time.Now(), false
	for {
		f, err := tryOpen(path, o)
		if !errors.Is(err, errRetry) {
			return f, err
		}
		waited := time.Since(start)
		if waited >= o.Wait {
			return nil, fmt.Errorf("%w; gave up waiting after %v", fault.ErrLocked, max(o.Wait, 0))
		}
		if !told && waited >= 5*lockPoll && o.Waiting != nil {
			o.Waiting()
			told = true
		}
		time.Sleep(lockPoll)
	}
}

func tryOpen(path string, o Options) (*File, error) {
	f := &File{options: o}
	creating := o.Initial != nil && !o.ReadOnly
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) && creating {
		f.created = true
		info, err = touch(path)
	}
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%w: it is not a regular file", fault.ErrNotStore)
	}
	if f.path, err = realPath(path); err != nil {
		return nil, err
	}
	switch blank, err := sniff(f.path); {
	case err != nil:
		return nil, err
	case blank && !creating:
		if err := f.checkCreated(); err != nil {
			return nil, err
		}
	case blank:
		return f.finish(f.create())
	}
	return f.finish(f.openExisting())
}

// checkCreated tells a blank file that is becoming a store from one that stays blank.
func (f *File) checkCreated() error {
	time.Sleep(lockDelay)
	_, err := f.lock(true)
	_ = f.Close()                 // nothing was written
	if errors.Is(err, errRetry) { // other errors are bbolt's, about a blank file
		return err
	}
	blank, err := sniff(f.path)
	if err == nil && blank {
		return fmt.Errorf("%w: the file is empty", fault.ErrNotStore)
	}
	return err
}

func (f *File) finish(err error) (*File, error) {
	if err != nil {
		_ = f.Close() // err says more
		return nil, err
	}
	return f, nil
}

func touch(path string) (fs.FileInfo, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return file.Stat()
}

func realPath(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// create initialises a blank file, unless another process gets there first.
func (f *File) create() error {
	if _, err := f.lock(false); err != nil {
		return err
	}
	f.survey = &survey{ours: true}
	err := f.view(func(tx *bolt.Tx) error {
		if tx.ID() > blankCommit {
			return errRetry
		}
		return f.pad() // first, or a kill during the commit would leave a file that cannot be opened
	})
	if err != nil {
		return err
	}
	if err := f.NewChange().Publish(f.options.Initial); err != nil {
		return err
	}
	if err := f.Settle(nil); err != nil {
		return err
	}
	return syncDir(f.path)
}

// openExisting looks the file over read-only even when it is wanted for
// writing, because bbolt's writable open trusts the free list.
func (f *File) openExisting() error {
	f.created = false
	file, err := f.lock(true)
	if err != nil {
		return err
	}
	if f.survey, err = surveyPages(file); err != nil {
		return err
	}
	manifest, err := f.Manifest()
	if err != nil {
		return err
	}
	if err := f.options.Accept(manifest); err != nil || f.options.ReadOnly {
		return err
	}
	if f.survey.unsafe != nil {
		return fmt.Errorf("%w; export what can be read and load it into a new store", f.survey.unsafe)
	}
	if err := f.Close(); err != nil {
		return err
	}
	if _, err := f.lock(false); err != nil {
		return err
	}
	_ = os.Remove(f.swapPath()) // there only if a shrink was killed
	return nil
}

// lock opens f.db without waiting, and returns the file beneath it.
func (f *File) lock(readOnly bool) (file *os.File, err error) {
	f.db, err = bolt.Open(f.path, 0, &bolt.Options{
		ReadOnly: readOnly, PageSize: pageSize, NoStatistics: true,
		Timeout: time.Nanosecond, // zero would wait for ever
		OpenFile: func(name string, flag int, _ fs.FileMode) (*os.File, error) {
			var err error
			if file, err = os.OpenFile(name, flag&^os.O_CREATE, 0); err == nil && !readOnly {
				err = padIfBlank(file)
			}
			return file, err
		},
	})
	var system *fs.PathError
	switch {
	case errors.Is(err, bolterrors.ErrTimeout), errors.Is(err, fs.ErrNotExist):
		return nil, errRetry
	case errors.As(err, &system):
		return nil, err
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum), errors.Is(err, bolterrors.ErrVersionMismatch):
		return nil, fault.Damaged("the file is cut short, or its header is unreadable")
	case err != nil:
		return nil, err
	}
	f.db.AllocSize = 0 // grow by what is needed, not by doubling

	// Whoever had the lock may have put another file at this path.
	identity, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if f.held = (heldFile{file, identity}); f.hasMoved() {
		return nil, errRetry
	}
	return file, nil
}

// padIfBlank lets bbolt reopen a file whose creation was cut off after the
// first four pages. It appends, since the creator may only be slow, and holds the lock.
func padIfBlank(file *os.File) error {
	info, err := file.Stat()
	if err != nil || info.Size() != 4*pageSize {
		return err
	}
	end, err := os.OpenFile(file.Name(), os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = end.Write(make([]byte, minFileSize-4*pageSize))
	return errors.Join(err, end.Close())
}
