package store

import (
	"fmt"
	"io/fs"
	"math/bits"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/xcask/xcask/store/internal/disk"
)

func TestFailedLoadGivesItsSpaceBackInPlace(t *testing.T) {
	o, room := uncompressed(), int64(1<<40)
	o.tuning.system.Rename = func(string, string) error { return syscall.ENOSPC }
	var s *Store
	o.tuning.beforeCommit = func() error {
		if s != nil && fileSize(t, s) > room {
			room = 1 << 40
			return syscall.ENOSPC
		}
		return nil
	}
	want := docs{"a": catalog(30), "b": catalog(20)}
	s = storeOf(t, o, want)
	before := fileSize(t, s)
	room = 1 << 20
	err := s.write(background, func(tx *transaction) error {
		for {
			if err := tx.change.Add(tx.next.NewBlob(), make([]byte, 400_000)); err != nil {
				return err
			}
			if err := tx.change.Stage(); err != nil {
				return err
			}
		}
	})
	if wantError(t, err, syscall.ENOSPC, ""); fileSize(t, s) > before {
		t.Errorf("the file went from %d to %d bytes", before, fileSize(t, s))
	}
	wantContents(t, s, want)
}

// On Windows, bbolt extends the file to the size of its mapping, a power of two.
func TestMappingSizeIsNoSlack(t *testing.T) {
	o, swaps := uncompressed(), 0
	var s *Store
	o.tuning.system = disk.System{KeepsOpenFiles: true, Rename: func(from, to string) error { swaps++; return os.Rename(from, to) }}
	o.tuning.beforeCommit = func() error {
		if s == nil {
			return nil
		}
		return os.Truncate(s.file.Path(), 1<<bits.Len64(uint64(fileSize(t, s))))
	}
	s = openAt(t, newPath(t), o)
	put(t, s, "first", "<a/>")
	put(t, s, "big", noise(rand.New(rand.NewPCG(1, 0)), 270_000))
	for i := range 5 {
		put(t, s, fmt.Sprint(i), "<a/>")
	}
	if size := fileSize(t, s); swaps > 0 || size > 290_000 {
		t.Errorf("the file has %d bytes, after %d swaps", size, swaps)
	}
}

// withSlack returns a store whose next write will want to shrink it.
func withSlack(t *testing.T, system disk.System, notify func(string)) (s *Store, free func()) {
	o := uncompressed()
	o.tuning.system, o.Notify = system, notify
	s = storeOf(t, o, docs{"first": "<a/>"})
	put(t, s, "big", noise(rand.New(rand.NewPCG(1, 0)), 200_000))
	put(t, s, "last", catalog(30))
	return s, func() {
		check(t, s.Delete(background, "big"))
		for i := range 5 {
			put(t, s, fmt.Sprint(i), "<a/>")
		}
	}
}

func TestFailedSwapIsNotTriedAtEachPut(t *testing.T) {
	for _, windows := range []bool{false, true} {
		swaps, warnings, refusal := 0, 0, fs.ErrPermission
		s, free := withSlack(t, disk.System{KeepsOpenFiles: windows, Rename: func(from, to string) error {
			if swaps++; refusal != nil {
				return refusal
			}
			return os.Rename(from, to)
		}}, func(string) { warnings++ })
		if free(); swaps != 1 || warnings != 1 {
			t.Errorf("%d swaps were tried, with %d warnings", swaps, warnings)
		}
		refusal = nil
		if check(t, s.Compact(background)); fileSize(t, s) > 50_000 {
			t.Errorf("compact left %d bytes", fileSize(t, s))
		}
		put(t, s, "after", "<a/>")
	}
}

func TestSwapWaitsForReadersWhereTheyWouldStopIt(t *testing.T) {
	skipUnlessShared(t)
	swaps := 0
	system := disk.System{KeepsOpenFiles: true, Rename: func(from, to string) error { swaps++; return os.Rename(from, to) }}
	s, free := withSlack(t, system, func(message string) { t.Error(message) })
	reader := openAt(t, s.file.Path(), &Options{ReadOnly: true, tuning: tuning{system: system}})
	free()
	if check(t, s.Compact(background)); swaps != 0 {
		t.Errorf("%d swaps were tried beside a reader", swaps)
	}
	wantContents(t, reader, must(contents(s)))
	check(t, reader.Close())
	if check(t, s.Compact(background)); swaps != 1 {
		t.Errorf("%d swaps were tried afterwards", swaps)
	}
}

func TestFirstWriteLeavesNoFreePage(t *testing.T) {
	s := storeOf(t, uncompressed(), docs{"a": catalog(500)})
	if _, slack, err := s.file.Slack(); slack != 0 || err != nil {
		t.Errorf("%d bytes are free, %v", slack, err)
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // for what pools held
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestDeadVolumesLeaveTheHeap(t *testing.T) {
	writer := storeOf(t, uncompressed(), docs{"a": "<a/>"})
	stores := []*Store{writer}
	if runtime.GOOS == "linux" {
		stores = append(stores, openAt(t, writer.file.Path(), readOnly()))
	}
	var wide strings.Builder
	for i := range 500 {
		fmt.Fprintf(&wide, "<e%d>x</e%[1]d>", i)
	}
	replace := func(times int) int64 {
		for range times {
			put(t, writer, "a", "<a>"+wide.String()+"</a>")
			for _, s := range stores {
				wantTexts(t, s.Query(background, "/a/e7"), "x")
			}
		}
		return liveHeap()
	}
	if before, after := replace(3), replace(30); after-before > 1<<20 {
		t.Errorf("the heap grew from %d to %d bytes", before, after)
	}
}
