// Package filelock takes the two kinds of lock that a store's file has. Both
// belong to an open file, not to a process, and end when it is closed.
//
// The whole-file lock is bbolt's, and the only one that format 1's release
// knows. Byte locks lie far beyond the data, and are independent of it where
// HasBytes says so. No call waits.
package filelock

// A Mode is how a lock is held.
type Mode bool

// Any number may share a lock, or one may have it alone.
const (
	Shared    Mode = false
	Exclusive Mode = true
)
