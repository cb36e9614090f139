package memory

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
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

func TestTheFirstCollectionSetsThePace(t *testing.T) {
	reset(t)
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	Tune()
	ForWriting()
	runtime.GC()
	for tries := 0; gcPercent() != writerGCPercent; tries++ { // the cleanup has its own goroutine
		if tries == 60_000 {
			t.Fatal("the pace was never set")
		}
		time.Sleep(time.Millisecond)
	}
	if got := debug.SetMemoryLimit(-1); got > limit {
		t.Errorf("the limit is %d, want at most %d", got, limit)
	}
}

func gcPercent() uint64 {
	percent := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(percent)
	return percent[0].Value.Uint64()
}

func TestAReaderGrowsLittle(t *testing.T) {
	for live, want := range map[int64]int{0: firstGCPercent, readerHeap / 2: 100, readerHeap: readerMinShare, 1 << 30: readerMaxShare} {
		if got := readerGCPercent(live); got != want {
			t.Errorf("with %d bytes live: got %d%%, want %d%%", live, got, want)
		}
	}
}

func TestTheEnvironmentWins(t *testing.T) {
	for setting, want := range map[string]int64{"": min(limit, allowed(os.DirFS("/"))/4*3), "1GiB": math.MaxInt64} {
		reset(t)
		t.Setenv("GOGC", "100")
		t.Setenv("GOMEMLIMIT", setting)
		Tune()
		if percent, got := debug.SetGCPercent(100), debug.SetMemoryLimit(-1); percent != 100 || got != want {
			t.Errorf("GOMEMLIMIT=%q: GC percent %d and limit %d, want 100 and %d", setting, percent, got, want)
		}
	}
}
