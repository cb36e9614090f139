//go:build unix

package filelock

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// TryWhole takes the whole-file lock, unless someone else stands in the way.
func TryWhole(f *os.File, mode Mode) (bool, error) {
	how := unix.LOCK_SH
	if mode == Exclusive {
		how = unix.LOCK_EX
	}
	err := unix.Flock(int(f.Fd()), how|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return false, nil
	}
	return err == nil, os.NewSyscallError("flock", err)
}

// UnlockWhole gives the whole-file lock up.
func UnlockWhole(f *os.File) { _ = unix.Flock(int(f.Fd()), unix.LOCK_UN) } // fails only on a closed file

// Lend returns a second handle through which bbolt can take the exclusive
// whole-file lock that f holds.
func Lend(f *os.File, path string) (*os.File, error) {
	fd, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, os.NewSyscallError("dup", err)
	}
	return os.NewFile(uintptr(fd), path), nil
}

// TakeBack closes a lent handle before bbolt can unlock it, so that the lock never lapses.
func TakeBack(lent *os.File) { _ = lent.Close() } // the first handle keeps the file open
