package disk

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/xcask/xcask/store/internal/boltfile"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/filelock"
)

// The bytes that are locked, far beyond any data.
const (
	writerByte  = 1<<62 + iota // the writer has it from Open to Close
	pauseByte                  // a reader that a commit overtook asks the writer to hold the next
	presentByte                // readers have it while they are open, where that stops a rename
	firstPin                   // plus the number of a commit: a reader needs its blobs
)

const (
	// A reader of format 1 makes way for a writer within yieldPoll, and the writer allows it yieldTime.
	yieldPoll = 10 * time.Millisecond
	yieldTime = 30 * yieldPoll
	// maxRereads is far more than the two or three that it takes once the writer pauses.
	maxRereads = 100
)

// An inode is an open file. Its path may come to name another.
type inode struct {
	file      *os.File
	identity  os.FileInfo
	byteLocks bool // without them, the whole-file lock is held from Open to Close
	writable  bool
	latched   bool // the writer has the whole-file lock
	state     atomic.Pointer[State]
	closed    atomic.Bool

	mu      sync.Mutex
	pins    map[uint64]int // by commit
	retired bool           // to be closed with the last pin

	lingering *State // has one more pin, for a moment
	stamped   stamp  // of the file, when it was last seen at its path
	settled   bool   // any write since then has changed the stamp

	// Pins on states of format 1 need the whole-file lock too.
	oldPins           int
	sharing, watching bool
}

func openInode(path string, flag int, perm os.FileMode, o *Options) (*inode, error) {
	file, err := os.OpenFile(path, flag, perm)
	if err != nil {
		return nil, err
	}
	n := &inode{file: file, writable: flag&os.O_RDWR != 0, pins: map[uint64]int{}}
	if n.identity, err = file.Stat(); err != nil {
		_ = file.Close() // err says more
		return nil, err
	}
	n.byteLocks = !o.System.NoByteLocks && filelock.HasBytes(file)
	return n, nil
}

func (n *inode) close() error {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.closeLocked()
}

func (n *inode) closeLocked() error {
	if n.closed.Swap(true) {
		return nil
	}
	return n.file.Close()
}

// retire closes the file once nobody has it pinned.
func (n *inode) retire() {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.retired = true; len(n.pins) == 0 {
		_ = n.closeLocked() // all that was written has been synced
	}
}

func (n *inode) size() (int64, error) {
	info, err := n.file.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func (n *inode) isAt(path string) bool {
	current, err := os.Stat(path)
	return err == nil && os.SameFile(n.identity, current)
}

// taken turns a lock that someone else has into errRetry.
func taken(locked bool, err error) error {
	if err == nil && !locked {
		return errRetry
	}
	return err
}

func (n *inode) hasWriter() bool {
	return n.byteLocks && filelock.Blocked(n.file, writerByte, 1, filelock.Shared)
}

// lockForReading takes the lock that a reader keeps until it closes, if any.
func (n *inode) lockForReading(o *Options) error {
	switch {
	case !n.byteLocks:
		return taken(filelock.TryWhole(n.file, filelock.Shared))
	case o.keepsOpenFiles():
		return taken(filelock.TryByte(n.file, presentByte, filelock.Shared))
	}
	return nil
}

// lockForWriting makes this the one writer. Readers of format 1 take the
// writer's byte to mean that no writer of that release is at work.
func (n *inode) lockForWriting() error {
	if !n.byteLocks {
		return n.latch(0)
	}
	if err := taken(filelock.TryWhole(n.file, filelock.Shared)); err != nil {
		return err
	}
	defer filelock.UnlockWhole(n.file)
	return taken(filelock.TryByte(n.file, writerByte, filelock.Exclusive))
}

// latch takes the whole-file lock, which shuts the release of format 1 out.
func (n *inode) latch(wait time.Duration) (err error) {
	for start := time.Now(); !n.latched; time.Sleep(commitPoll) {
		if n.latched, err = filelock.TryWhole(n.file, filelock.Exclusive); n.latched || err != nil || time.Since(start) >= wait {
			return taken(n.latched, err)
		}
	}
	return nil
}

// unlatch gives the whole-file lock up, unless it has to last between commits.
func (n *inode) unlatch() {
	if n.latched && n.byteLocks && !isFormat1(n.state.Load().manifest) {
		filelock.UnlockWhole(n.file)
		n.latched = false
	}
}

// steadily loads the newest state and has read look at it, until no commit of
// another process has come between. If one has, undo is called for a read that succeeded.
func (n *inode) steadily(read func(*State) error, undo func(*State)) (*State, error) {
	for try := range maxRereads {
		if try == 1 && n.byteLocks {
			_, _ = filelock.TryByte(n.file, pauseByte, filelock.Shared) // it only saves tries
			defer filelock.UnlockByte(n.file, pauseByte)
		}
		before, err := boltfile.ReadMetas(n.file)
		if err != nil {
			return nil, err
		}
		st, err := n.load(before)
		if err == nil {
			err = read(st)
		}
		if n.isAsOf(before) {
			return st, err
		}
		if err == nil && undo != nil {
			undo(st)
		}
	}
	return nil, fmt.Errorf("%w: it keeps changing", fault.ErrLocked)
}

func (n *inode) isAsOf(metas boltfile.Metas) bool {
	now, err := boltfile.ReadMetas(n.file)
	return err == nil && now == metas
}

func (n *inode) load(metas boltfile.Metas) (*State, error) {
	size, err := n.size()
	if err != nil {
		return nil, err
	}
	st, err := readState(n.file, size, metas)
	if err != nil {
		return nil, err
	}
	st.inode = n
	return st, nil
}

// reread loads the newest state, which nobody else can be changing.
func (n *inode) reread() (*State, error) {
	metas, err := boltfile.ReadMetas(n.file)
	if err != nil {
		return nil, err
	}
	return n.load(metas)
}
