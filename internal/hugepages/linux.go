//go:build linux

package hugepages

import (
	"math"
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	maxSpan  = 1 << 30 // beyond this, two addresses are not in one stretch of the heap
)

type frame interface {
	~[32 << 10]byte | ~[16 << 20]byte | ~[64 << 20]byte
}

// early is among the first things on the heap, and nil unless huge pages are enabled.
var early []byte

func heapStart() uintptr { return uintptr(unsafe.Pointer(&early[0])) &^ (hugePage - 1) }

func enable() {
	// Moving a deep stack faults in the tables of each function on it, so grow it now.
	stackTop[[32 << 10]byte](nil, nil)
	// Under "ulimit -v", what growHeap maps may be more than there is room for.
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) == nil && space.Cur >= math.MaxInt64 {
		early = make([]byte, 4096)
	}
}

func growForReading() { growHeap[[16 << 20]byte]() }

func growForWriting() { growHeap[[64 << 20]byte]() }

// growHeap has the runtime map a few times the size of Frame, since advice holds
// only for what is mapped. There is no call for that, and a large slice would need a
// collection to come free. But a stack is heap too, and is freed when its goroutine ends.
func growHeap[Frame frame]() {
	if early == nil {
		return
	}

	top := make(chan uintptr)
	go func() { top <- stackTop[Frame](nil, nil) }()
	if span := <-top - heapStart(); span < maxSpan {
		_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, heapStart(), span, syscall.MADV_HUGEPAGE) // a refusal costs only time
	}
}

// stackTop's frame has room, which stays untouched, for a call that it never makes.
//
//go:noinline
func stackTop[Frame frame](never func(Frame), argument *Frame) uintptr {
	if never != nil {
		never(*argument)
	}
	var local byte
	return uintptr(unsafe.Pointer(&local))
}
