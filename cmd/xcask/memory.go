package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// memoryLimit leaves room within 512 MB for the program and the mapped file.
	memoryLimit = 320 << 20
	// The first collection comes at 64 MiB, which most queries never reach.
	firstGCPercent = 1600
	laterGCPercent = 200
)

// tuneMemory sets up the collector, except where the environment does.
func tuneMemory() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memoryLimit)
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(firstGCPercent)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, laterGCPercent)
	}
}
