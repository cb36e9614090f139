package memory

import (
	"math"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

// reset gives a test the runtime's defaults, and restores the settings afterwards.
func reset(t *testing.T, gogc, limit string) {
	t.Setenv("GOGC", gogc)
	t.Setenv("GOMEMLIMIT", limit)
	mu.Lock()
	defer mu.Unlock()
	tuned, writing = false, false
	percent, bytes := debug.SetGCPercent(100), debug.SetMemoryLimit(math.MaxInt64)
	t.Cleanup(func() {
		ForWriting() // which stops the governor
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(bytes)
	})
}

func TestAWriterTakesWhatTheEnvironmentLeaves(t *testing.T) {
	for _, row := range []struct {
		gogc, limit string
		percent     int
		bytes       int64
	}{
		{"", "", writerGCPercent, min(writerLimit, ceiling())},
		{"100", "", 100, min(writerLimit, ceiling())},
		{"", "1GiB", writerGCPercent, math.MaxInt64},
	} {
		reset(t, row.gogc, row.limit)
		ForWriting()
		ForReading()
		if percent, bytes := debug.SetGCPercent(100), debug.SetMemoryLimit(-1); percent != row.percent || bytes != row.bytes {
			t.Errorf("%+v: got %d%% and %d bytes", row, percent, bytes)
		}
	}
}

func TestAReadersLimitRisesWhenCollectionsComeCloseTogether(t *testing.T) {
	reset(t, "", "")
	Tune()
	for tries := 0; ; tries++ { // the cleanups have their own goroutine
		runtime.GC()
		if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 && limit > min(readerLimit, ceiling()-1) {
			return
		} else if tries == 60_000 {
			t.Fatalf("the limit is still %d", limit)
		}
		time.Sleep(time.Millisecond)
	}
}

func TestAReadersLimitStaysWhileThereIsRoom(t *testing.T) {
	if got := nextLimit(readerLimit, readerLimit/8); got != readerLimit {
		t.Errorf("the limit went to %d", got)
	}
}
