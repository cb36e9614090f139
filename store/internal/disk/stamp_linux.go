package disk

import "golang.org/x/sys/unix"

// A stamp changes when a file gains or loses a name. It is cheaper than looking the path up.
type stamp struct {
	links   uint64
	changed unix.Timespec
}

func (n *inode) stamp() (stamp, bool) {
	var stat unix.Stat_t
	err := unix.Fstat(int(n.file.Fd()), &stat)
	return stamp{uint64(stat.Nlink), stat.Ctim}, err == nil //nolint:unconvert // it has 32 bits on some machines
}
