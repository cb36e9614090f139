package memory

import (
	"math"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

// reset gives a test the runtime's defaults, and restores the settings afterwards.
func reset(t *testing.T) {
	percent, bytes := debug.SetGCPercent(100), debug.SetMemoryLimit(math.MaxInt64)
	t.Cleanup(func() {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(bytes)
	})
}

func TestTheFirstCollectionSetsTheLimit(t *testing.T) {
	reset(t)
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	Tune()
	runtime.GC()
	for tries := 0; debug.SetMemoryLimit(-1) != limit; tries++ { // the cleanup has its own goroutine
		if tries == 60_000 {
			t.Fatal("the limit was never set")
		}
		time.Sleep(time.Millisecond)
	}
	if got := debug.SetGCPercent(100); got != laterGCPercent {
		t.Errorf("GC percent is %d, want %d", got, laterGCPercent)
	}
}

func TestTheEnvironmentWins(t *testing.T) {
	for setting, want := range map[string]int64{"": limit, "1GiB": math.MaxInt64} {
		reset(t)
		t.Setenv("GOGC", "100")
		t.Setenv("GOMEMLIMIT", setting)
		Tune()
		if percent, got := debug.SetGCPercent(100), debug.SetMemoryLimit(-1); percent != 100 || got != want {
			t.Errorf("GOMEMLIMIT=%q: GC percent %d and limit %d, want 100 and %d", setting, percent, got, want)
		}
	}
}
