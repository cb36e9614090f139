package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"time"
)

const (
	// Each setting stops the world, which a quick query would feel. It is over
	// before tuneAfter, and before its heap is large enough to collect.
	tuneAfter = 5 * time.Millisecond
	// memoryLimit leaves room within 512 MB for the program and the mapped file.
	memoryLimit = 320 << 20
	// The next collection comes at 64 MiB, which most queries never reach.
	nextGCPercent  = 1600
	laterGCPercent = 200
)

// tuneMemory sets up the collector, except where the environment does.
func tuneMemory() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memoryLimit)
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(nextGCPercent)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, laterGCPercent)
	}
}
