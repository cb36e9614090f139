// Package memory sets up the heap for a command. The first touch of each page is
// a fault, and on a virtual machine those can be half the time of a load or query.
package memory

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// limit leaves room within 512 MB for the program and the mapped file.
	limit = 320 << 20
	// The first collection comes at 64 MiB, which most queries never reach.
	firstGCPercent = 1600
	laterGCPercent = 200
)

// Tune is called as the program starts. It leaves alone what the environment sets.
func Tune() {
	useHugePages()
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit)
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(firstGCPercent)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, laterGCPercent)
	}
}

// Expand is called, after Tune, before work that compresses.
func Expand() { useMoreHugePages() }
