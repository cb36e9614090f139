package disk

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/filelock"
)

// Pin returns the newest state of a file that is open for reading. Until it is
// unpinned, no process deletes its blobs.
//
// A reader locks the commit's byte and then sees that it is the newest. The
// writer commits and then looks for locks. So one of them notices the other.
func (f *File) Pin(ctx context.Context) (*State, error) {
	st := f.state()
	if st.pin() == nil {
		if f.isNewest(st) {
			return st, nil
		}
		st.Unpin()
	}
	err := f.options.retry(ctx, func() (err error) {
		st, err = f.pinAfresh()
		return err
	})
	return st, err
}

// lingerTime is how long a state stays pinned for the next call. A system call
// takes 1 to 3 µs (BenchmarkPin), and this saves a busy reader three or four of five.
const lingerTime = 10 * time.Millisecond

// isNewest reports whether a pinned state is the last commit of the file that has the path, and has it linger.
func (f *File) isNewest(st *State) bool {
	n := st.inode
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.closed.Load() {
		return false
	}
	now, stamped := n.stamp()
	if stamped && n.lingering == st && now == n.stamped {
		return n.settled || n.isAsOf(st.metas)
	}
	settled := stamped && now.isSettled() // before the headers are read, so that it covers any later commit
	if !n.isAsOf(st.metas) || f.isReplaced(n) {
		return false
	}
	if n.stamped, n.settled = now, settled; n.lingering != st && st.pinLocked() == nil {
		n.stopLingering()
		n.lingering = st
		time.AfterFunc(lingerTime, func() {
			n.mu.Lock()
			defer n.mu.Unlock()
			n.stopLingering()
		})
	}
	return true
}

func (n *inode) stopLingering() {
	if st := n.lingering; st != nil {
		n.lingering = nil
		st.unpinLocked()
	}
}

// As returns the file as the readers of a state see it.
func (f *File) As(st *State) *File { return &File{handle: f.handle, bound: st.inode} }

// isReplaced reports whether another file has taken the path. If none has, the open one stays.
func (f *File) isReplaced(n *inode) bool {
	current, err := os.Stat(f.path)
	return err == nil && current.Mode().IsRegular() && !os.SameFile(n.identity, current)
}

func (f *File) pinAfresh() (*State, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closing.Load() {
		return nil, fault.ErrClosed
	}
	n := f.inode.Load()
	n.mu.Lock()
	n.stopLingering()
	n.mu.Unlock()
	if f.isReplaced(n) {
		st, err := f.openReader()
		if !errors.Is(err, fault.ErrNotStore) && !errors.Is(err, fs.ErrNotExist) {
			return st, err
		}
	}
	if st := n.state.Load(); st.pin() == nil {
		if n.isAsOf(st.metas) {
			return st, nil // another goroutine has loaded it
		}
		st.Unpin()
	}
	return f.pinNewest(n)
}

func (f *File) pinNewest(n *inode) (*State, error) {
	st, err := n.steadily(func(st *State) error {
		if err := cmp.Or(f.options.accept(st.manifest), st.checkNotStale()); err != nil {
			return err
		}
		return st.pin()
	}, (*State).Unpin)
	if err != nil {
		return nil, err
	}
	f.adopt(st)
	return st, nil
}

// inspect reads the newest state from the file, has look read the pages that only
// it has, and pins it. The pin also keeps its inode open through a swap.
func (f *File) inspect(ctx context.Context, look func(*State)) (st *State, err error) {
	err = f.options.retry(ctx, func() error {
		f.mu.Lock()
		defer f.mu.Unlock()
		st, err = f.state().inode.steadily(func(st *State) error {
			look(st)
			return st.pin()
		}, (*State).Unpin)
		return err
	})
	return st, err
}

// adopt makes st the newest state.
func (f *File) adopt(st *State) {
	f.states++
	st.serial = f.states
	st.inode.state.Store(st)
	if old := f.inode.Swap(st.inode); old != nil && old != st.inode {
		old.retire()
		f.retired = slices.DeleteFunc(append(f.retired, old), func(n *inode) bool { return n.closed.Load() })
	}
}

// locksPins reports whether pins have to be shown to another process.
func (n *inode) locksPins() bool { return n.byteLocks && !n.writable && !n.closed.Load() }

func (st *State) pin() error {
	st.inode.mu.Lock()
	defer st.inode.mu.Unlock()
	return st.pinLocked()
}

func (st *State) pinLocked() error {
	n := st.inode
	if n.closed.Load() {
		return fault.ErrClosed
	}
	if n.locksPins() && n.pins[st.commit()] == 0 {
		if err := taken(filelock.TryByte(n.file, firstPin+int64(st.commit()), filelock.Shared)); err != nil {
			return err
		}
	}
	n.pins[st.commit()]++
	if !isFormat1(st.manifest) {
		return nil
	}
	if n.oldPins++; n.locksPins() && !n.sharing && !n.shutOutOldWriters() {
		st.unpinLocked()
		return errRetry
	}
	return nil
}

// Unpin ends one Pin.
func (st *State) Unpin() {
	st.inode.mu.Lock()
	defer st.inode.mu.Unlock()
	st.unpinLocked()
}

func (st *State) unpinLocked() {
	n := st.inode
	if n.pins[st.commit()]--; n.pins[st.commit()] == 0 {
		if delete(n.pins, st.commit()); n.locksPins() {
			filelock.UnlockByte(n.file, firstPin+int64(st.commit()))
		}
	}
	if isFormat1(st.manifest) {
		if n.oldPins--; n.oldPins == 0 {
			n.stopSharing()
		}
	}
	if n.retired && len(n.pins) == 0 {
		_ = n.closeLocked() // all that was written has been synced
	}
}

// shutOutOldWriters reports whether the release of format 1, which knows no pins,
// cannot write now. A reader sees to that by sharing the whole-file lock, but
// leaves it to a writer of today, who needs that lock and minds pins.
func (n *inode) shutOutOldWriters() bool {
	if !n.watching {
		n.watching = true
		time.AfterFunc(yieldPoll, func() {
			n.mu.Lock()
			defer n.mu.Unlock()
			if n.watching = false; n.oldPins > 0 && n.locksPins() {
				n.shutOutOldWriters()
			}
		})
	}
	if n.hasWriter() {
		n.stopSharing()
		return true
	}
	if !n.sharing {
		n.sharing, _ = filelock.TryWhole(n.file, filelock.Shared) // an error is as good as a refusal
	}
	return n.sharing
}

func (n *inode) stopSharing() {
	if n.sharing && !n.closed.Load() {
		filelock.UnlockWhole(n.file)
	}
	n.sharing = false
}

// isPinned reports whether a reader needs a commit from first up to end.
func (n *inode) isPinned(first, end uint64) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	for commit := range n.pins {
		if first <= commit && commit < end {
			return true
		}
	}
	return n.byteLocks && first < end && filelock.Blocked(n.file, firstPin+int64(first), int64(end-first), filelock.Exclusive)
}
