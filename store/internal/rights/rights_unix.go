//go:build unix

package rights

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

const groupAndOthers fs.FileMode = 0o077

// Copy gives a new file, which only its owner may use so far, the owner, group,
// mode and access list of another. If it fails, the new file is no more open than before.
func Copy(to, from *os.File) error {
	info, err := from.Stat()
	if err != nil {
		return err
	}
	list, err := accessList(from)
	if err != nil {
		return err
	}
	mode := info.Mode().Perm()
	if !keepOwner(to, info) {
		if list != nil {
			return errors.New("its access list is meant for a group that this user cannot give a file to")
		}
		mode = forAnyGroup(mode)
	}
	if err := setAccessList(to, list); err != nil {
		return err
	}
	return to.Chmod(mode)
}

// keepOwner gives file the owner and group of like, as far as this user may, and
// reports whether it has the group.
func keepOwner(file *os.File, like fs.FileInfo) bool {
	stat, ok := like.Sys().(*syscall.Stat_t)
	return ok && (file.Chown(int(stat.Uid), int(stat.Gid)) == nil || file.Chown(-1, int(stat.Gid)) == nil)
}

// forAnyGroup leaves the group and the others what both may do, since under
// another group people move from one class to the other.
func forAnyGroup(mode fs.FileMode) fs.FileMode {
	both := mode & (mode >> 3) & 0o007
	return mode&^groupAndOthers | both<<3 | both
}
