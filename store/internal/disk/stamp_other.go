//go:build !linux

package disk

import "runtime"

// A stamp changes when a file gains or loses a name.
type stamp struct{}

// stamp can vouch for the name only where an open file keeps it.
func (*inode) stamp() (stamp, bool) { return stamp{}, runtime.GOOS == "windows" }

func (stamp) isSettled() bool { return false }
