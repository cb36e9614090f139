package store

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

const accessACL, defaultACL = "system.posix_acl_access", "system.posix_acl_default"

// oneMoreUser is a POSIX ACL that lets user 1234 read and write, and the group nothing.
func oneMoreUser() []byte {
	list := binary.LittleEndian.AppendUint32(nil, 2)
	const owner, user, group, mask, others, anyone = 1, 2, 4, 16, 32, 1<<32 - 1
	for _, e := range [][3]uint32{{owner, 6, anyone}, {user, 6, 1234}, {group, 0, anyone}, {mask, 6, anyone}, {others, 0, anyone}} {
		list = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(list, e[0]|e[1]<<16), e[2])
	}
	return list
}

func rightsOf(path string) (os.FileMode, []byte) {
	list := make([]byte, 1024)
	n, _ := unix.Getxattr(path, accessACL, list)
	return must(os.Stat(path)).Mode(), list[:max(n, 0)]
}

func TestCopiesAreNoMoreOpenThanTheStore(t *testing.T) {
	for _, attribute := range []string{accessACL, defaultACL} {
		s := storeOf(t, nil, docs{"a": catalog(20)})
		path := s.file.Path()
		holder := map[string]string{accessACL: path, defaultACL: filepath.Dir(path)}[attribute]
		check(t, os.Chmod(path, 0o640))
		if err := unix.Setxattr(holder, attribute, oneMoreUser(), 0); err != nil {
			t.Skipf("this file system has no ACLs: %v", err)
		}
		wantMode, wantList := rightsOf(path)
		same := func(what, path string) {
			if mode, list := rightsOf(path); mode != wantMode || !bytes.Equal(list, wantList) {
				t.Errorf("%s, %s: got %v and %x, want %v and %x", attribute, what, mode, list, wantMode, wantList)
			}
		}
		check(t, s.copyFile(background))
		same("shrink", path)
		check(t, s.BackupFile(background, path+".backup"))
		same("backup", path+".backup")
		check(t, s.Close())
		file := must(os.ReadFile(path))
		file[40] ^= 1
		check(t, os.WriteFile(path, file, 0))
		must(Repair(background, path, nil))
		same("repair", path)
	}
}
