package disk

import (
	"os"
	"syscall"
	"unsafe"
)

// release drops the whole pages of mapped from this process's resident set.
func release(mapped []byte) {
	page := os.Getpagesize()
	skip := -int(uintptr(unsafe.Pointer(unsafe.SliceData(mapped)))) & (page - 1)
	if whole := (len(mapped) - skip) &^ (page - 1); whole > 0 {
		_ = syscall.Madvise(mapped[skip:skip+whole], syscall.MADV_DONTNEED) // only advice
	}
}
