package filelock

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// wholeFile is the byte that bbolt locks.
const wholeFile = -1

func place(at int64) *windows.Overlapped {
	return &windows.Overlapped{Offset: uint32(at), OffsetHigh: uint32(at >> 32)}
}

func try(f *os.File, at, n int64, mode Mode) (bool, error) {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if mode == Exclusive {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, uint32(n), uint32(n>>32), place(at))
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return false, nil
	}
	return err == nil, os.NewSyscallError("LockFileEx", err)
}

func unlock(f *os.File, at, n int64) {
	_ = windows.UnlockFileEx(windows.Handle(f.Fd()), 0, uint32(n), uint32(n>>32), place(at)) // fails only if it is not held
}

// TryWhole takes the whole-file lock, unless someone else stands in the way.
func TryWhole(f *os.File, mode Mode) (bool, error) { return try(f, wholeFile, 1, mode) }

// UnlockWhole gives the whole-file lock up.
func UnlockWhole(f *os.File) { unlock(f, wholeFile, 1) }

// Lend returns a second handle through which bbolt can take the exclusive
// whole-file lock. Here f has to give it up first.
func Lend(f *os.File, path string) (*os.File, error) {
	lent, err := os.OpenFile(path, os.O_RDWR, 0)
	UnlockWhole(f)
	return lent, err
}

// TakeBack leaves a lent handle for bbolt to unlock and close.
func TakeBack(*os.File) {}

// HasBytes reports that the file has byte locks apart from its whole-file lock.
func HasBytes(*os.File) bool { return true }

// TryByte locks a byte, unless someone else stands in the way.
func TryByte(f *os.File, at int64, mode Mode) (bool, error) { return try(f, at, 1, mode) }

// UnlockByte gives the lock on a byte up.
func UnlockByte(f *os.File, at int64) { unlock(f, at, 1) }

// Blocked reports whether someone else stands in the way of locking n bytes, or
// might. It holds them for a moment to find out.
func Blocked(f *os.File, at, n int64, mode Mode) bool {
	locked, _ := try(f, at, n, mode)
	if locked {
		unlock(f, at, n)
	}
	return !locked
}
