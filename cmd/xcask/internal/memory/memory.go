// Package memory sets up the garbage collector for a command.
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
	if os.Getenv("GOGC") != "" {
		setLimit()
		return
	}
	debug.SetGCPercent(firstGCPercent)
	// Each setting stops the world, so the rest wait for the first collection.
	runtime.AddCleanup(new([64]byte), func(percent int) {
		debug.SetGCPercent(percent)
		setLimit()
	}, laterGCPercent)
}

func setLimit() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit)
	}
}
