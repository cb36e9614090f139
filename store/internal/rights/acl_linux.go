package rights

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

const (
	aclAttribute = "system.posix_acl_access"
	maxAttribute = 64 << 10
)

func isAbsent(err error) bool { return errors.Is(err, unix.ENODATA) || errors.Is(err, unix.ENOTSUP) }

// accessList returns the file's POSIX ACL, or nil.
func accessList(f *os.File) ([]byte, error) {
	list := make([]byte, maxAttribute)
	n, err := unix.Fgetxattr(int(f.Fd()), aclAttribute, list)
	switch {
	case isAbsent(err):
		return nil, nil
	case err != nil:
		return nil, os.NewSyscallError("reading the access list", err)
	}
	return list[:n], nil
}

// setAccessList replaces the ACL that the file may have inherited from its directory.
func setAccessList(f *os.File, list []byte) error {
	if list != nil {
		return os.NewSyscallError("setting the access list", unix.Fsetxattr(int(f.Fd()), aclAttribute, list, 0))
	}
	if err := unix.Fremovexattr(int(f.Fd()), aclAttribute); !isAbsent(err) {
		return os.NewSyscallError("removing the inherited access list", err)
	}
	return nil
}
