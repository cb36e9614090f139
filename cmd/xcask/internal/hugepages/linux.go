//go:build linux

package hugepages

import (
	"syscall"
	"unsafe"
)

const (
	hugePage     = 2 << 20
	maxSpan      = 1 << 30 // beyond this, two addresses are not in one stretch of the heap
	madvCollapse = 25
)

type frame interface {
	~[64 << 10]byte | ~[16 << 20]byte | ~[64 << 20]byte
}

// early is among the first things on the heap.
var early []byte

func heapStart() uintptr { return uintptr(unsafe.Pointer(&early[0])) &^ (hugePage - 1) }

// advise gives the kernel advice. If that is refused, it costs only time.
func advise(at, size, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, at, size, advice)
}

// With syscall as the only import, this runs before most packages first touch the heap.
func init() {
	early = make([]byte, 4096)
	growHeap[[16 << 20]byte]()
	advise(heapStart(), hugePage, madvCollapse)
	// Moving a deep stack faults in the tables of each function on it, so grow it now.
	stackTop[[64 << 10]byte](nil, nil)
}

func expand() { growHeap[[64 << 20]byte]() }

// growHeap has the runtime map a few times the size of Frame, since advice holds
// only for what is mapped. There is no call for that, and a large slice would need a
// collection to come free. But a stack is heap too, and is freed when its goroutine ends.
func growHeap[Frame frame]() {
	top := make(chan uintptr)
	go func() { top <- stackTop[Frame](nil, nil) }()
	if span := <-top - heapStart(); span < maxSpan {
		advise(heapStart(), span, syscall.MADV_HUGEPAGE)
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
