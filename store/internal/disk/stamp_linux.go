package disk

import (
	"time"

	"golang.org/x/sys/unix"
)

// A stamp changes when a file is written, or gains or loses a name. It is cheaper than looking the path up.
type stamp struct {
	links   uint64
	changed unix.Timespec
}

func (n *inode) stamp() (stamp, bool) {
	var stat unix.Stat_t
	err := unix.Fstat(int(n.file.Fd()), &stat)
	return stamp{uint64(stat.Nlink), stat.Ctim}, err == nil //nolint:unconvert // it has 32 bits on some machines
}

// isSettled reports whether a write from now on is sure to change the stamp. The kernel's
// clock for files ticks every 10 ms at most, but some file systems keep only whole seconds.
func (s stamp) isSettled() bool {
	const manyTicks = 100 * time.Millisecond
	return s.changed.Nsec != 0 && time.Since(time.Unix(s.changed.Unix())) > manyTicks
}
