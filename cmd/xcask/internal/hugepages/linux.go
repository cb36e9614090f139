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
}

func expand() { growHeap[[64 << 20]byte]() }

// growHeap has the runtime map a few times the size of Frame, since advice holds
// only for what is mapped. There is no call for that, and a large slice would need a
// collection to come free. But a stack is heap too, and is freed when its goroutine ends.
func growHeap[Frame ~[16 << 20]byte | ~[64 << 20]byte]() {
	top := make(chan uintptr)
	go func() { top <- stackTop[Frame](nil, nil) }()
	if span := <-top - heapStart(); span < maxSpan {
		advise(heapStart(), span, syscall.MADV_HUGEPAGE)
	}
}

// stackTop's frame has room, which stays untouched, for a call that it never makes.
//
//go:noinline
func stackTop[Frame ~[16 << 20]byte | ~[64 << 20]byte](never func(Frame), argument *Frame) uintptr {
	if never != nil {
		never(*argument)
	}
	var local byte
	return uintptr(unsafe.Pointer(&local))
}
