// Package memory sets up the garbage collector for a command.
package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

const (
	// limit leaves room within 512 MB for the program and the mapped file.
	limit = 320 << 20
	// The first collection comes at 48 MiB, which most queries never reach.
	firstGCPercent = 1200
	// A writer makes garbage fast, and is held in by the limit.
	writerGCPercent = 200
	// A reader's heap is mostly cached blocks, which have few pointers to follow. So
	// collecting often costs less than touching fresh memory, and it may grow only
	// to readerHeap, or past that by a part of what is live.
	readerHeap     = 72 << 20
	readerMinShare = 15 // per cent
	readerMaxShare = 60 // for a heap that a large sort or join has filled
)

// writing says that the command will write to a store.
var writing atomic.Bool

// Tune is called as the program starts. It leaves alone what the environment sets.
func Tune() {
	if os.Getenv("GOGC") != "" {
		setLimit()
		return
	}
	debug.SetGCPercent(firstGCPercent)
	// Each setting stops the world, so the rest wait for the first collection.
	afterCollection(func() {
		setLimit()
		pace(firstGCPercent)
	})
}

// ForWriting gives the heap the room that loading and compressing need.
func ForWriting() {
	writing.Store(true)
	setLimit()
}

func afterCollection(work func()) {
	runtime.AddCleanup(new([64]byte), func(work func()) { work() }, work)
}

// pace sets the time of the next collection, after each. percent is the present setting.
func pace(percent int) {
	if writing.Load() {
		debug.SetGCPercent(writerGCPercent)
		return
	}
	// The goal shows what is live. Package runtime/metrics would say, but takes 0.1 ms to start.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	percent = readerGCPercent(int64(stats.NextGC) * 100 / int64(100+percent))
	debug.SetGCPercent(percent)
	afterCollection(func() { pace(percent) })
}

func readerGCPercent(live int64) int {
	if live > 2*readerHeap {
		return readerMaxShare
	}
	return int(min(max(100*readerHeap/max(live, 1)-100, readerMinShare), firstGCPercent))
}

// setLimit keeps a quarter of what the system allows for what is not heap.
func setLimit() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(min(limit, allowed(os.DirFS("/"))/4*3))
	}
}
