package filelock

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// HasBytes reports whether the file has byte locks apart from its whole-file
// lock. Network file systems make one out of the other.
func HasBytes(f *os.File) bool {
	var fs unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &fs) == nil {
		switch uint32(fs.Type) {
		case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC:
			return false
		}
	}
	return unix.FcntlFlock(f.Fd(), unix.F_OFD_GETLK, &unix.Flock_t{Type: unix.F_RDLCK, Len: 1}) == nil
}

func (m Mode) kind() int16 {
	if m == Exclusive {
		return unix.F_WRLCK
	}
	return unix.F_RDLCK
}

// TryByte locks a byte, unless someone else stands in the way.
func TryByte(f *os.File, at int64, mode Mode) (bool, error) {
	err := unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: mode.kind(), Start: at, Len: 1})
	if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
		return false, nil
	}
	return err == nil, os.NewSyscallError("fcntl", err)
}

// UnlockByte gives the lock on a byte up.
func UnlockByte(f *os.File, at int64) {
	_ = unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_UNLCK, Start: at, Len: 1}) // fails only on a closed file
}

// Blocked reports whether someone else stands in the way of locking n bytes, or might.
func Blocked(f *os.File, at, n int64, mode Mode) bool {
	lock := unix.Flock_t{Type: mode.kind(), Start: at, Len: n}
	return unix.FcntlFlock(f.Fd(), unix.F_OFD_GETLK, &lock) != nil || lock.Type != unix.F_UNLCK
}
