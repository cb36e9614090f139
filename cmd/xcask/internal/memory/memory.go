// Package memory sets up the garbage collector for a command.
package memory

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

const (
	// writerLimit leaves room within 512 MB for the program and the mapped file.
	writerLimit     = 320 << 20
	writerGCPercent = 200
	// A reader's heap is mostly the 64 MiB of cached blocks, which have few pointers
	// to follow. So collecting often costs less than touching fresh memory.
	readerLimit = 100 << 20
	// The first collection comes at 64 MiB, which most queries never reach.
	readerGCPercent = 1600
)

var (
	mu      sync.Mutex
	tuned   bool
	writing bool
)

// Tune is called as the program starts. Each setting stops the world, so they wait for
// [ForReading], [ForWriting] or the first collection. What the environment sets stays.
func Tune() { afterCollection(ForReading) }

// ForReading keeps the heap near the size of the block cache, unless more than that is live.
func ForReading() {
	mu.Lock()
	defer mu.Unlock()
	if !tuned {
		tuned = true
		if set(readerGCPercent, readerLimit) {
			afterCollection(new(governor).check)
		}
	}
}

// ForWriting gives the heap the room that loading and compressing need.
func ForWriting() {
	mu.Lock()
	defer mu.Unlock()
	tuned, writing = true, true
	set(writerGCPercent, min(writerLimit, ceiling()))
}

// set reports whether the limit is ours to set.
func set(percent int, limit int64) bool {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
	ours := os.Getenv("GOMEMLIMIT") == ""
	if ours {
		debug.SetMemoryLimit(limit)
	}
	return ours
}

// ceiling keeps a quarter of what the system allows for what is not heap.
var ceiling = sync.OnceValue(func() int64 { return allowed(os.DirFS("/")) / 4 * 3 })

func afterCollection(work func()) {
	runtime.AddCleanup(new([64]byte), func(work func()) { work() }, work)
}

// A governor raises a reader's limit when what is live, as in a large sort, leaves too little of it.
type governor struct {
	allocated uint64
	cycles    uint32
}

func (g *governor) check() {
	mu.Lock()
	defer mu.Unlock()
	if writing {
		return
	}
	var stats runtime.MemStats // runtime/metrics would do, but takes 0.1 ms to start
	runtime.ReadMemStats(&stats)
	room := int64(stats.TotalAlloc-g.allocated) / int64(max(stats.NumGC-g.cycles, 1))
	g.allocated, g.cycles = stats.TotalAlloc, stats.NumGC
	debug.SetMemoryLimit(min(nextLimit(debug.SetMemoryLimit(-1), room), ceiling()))
	afterCollection(g.check)
}

// nextLimit takes the bytes that could be allocated between two collections.
func nextLimit(limit, room int64) int64 {
	switch {
	case limit > 2*readerLimit && room < limit/4: // such a heap is not blocks, and is dear to mark
		return min(limit, math.MaxInt64/4) * 2
	case room < limit/16:
		return limit + limit/8
	}
	return limit
}
