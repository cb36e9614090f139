package store

import (
	"bytes"
	"runtime"
	"slices"
	"sync"
)

var errNestedWrite = invalidError("a write cannot start from within another; use the batch of the load")

// reentries tell a call that comes from within a write, and so cannot wait for
// it, from one that comes from elsewhere and must. Only the goroutine differs:
// Close takes no context that could say so.
type reentries struct {
	mu     sync.Mutex
	within []string // the write's goroutine, and those that run callbacks for it
	closed bool     // Close was called from one of them
}

// goroutine returns the first words of the stack trace, which number the goroutine.
func goroutine() string {
	var trace [32]byte
	name, _, _ := bytes.Cut(trace[:runtime.Stack(trace[:], false)], []byte("["))
	return string(name)
}

func (r *reentries) begin() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.within = []string{goroutine()}
}

// end reports whether the store is to be closed now.
func (r *reentries) end() (closed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	closed = r.closed
	r.within, r.closed = nil, false
	return closed
}

// call runs code of the caller's, on whichever goroutine, as a part of the write under way, if any.
func (r *reentries) call(callback func()) {
	r.mu.Lock()
	if r.within != nil {
		name := goroutine()
		r.within = append(r.within, name)
		defer r.leave(name)
	}
	r.mu.Unlock()
	callback()
}

func (r *reentries) leave(name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.Index(r.within[min(1, len(r.within)):], name); i >= 0 {
		r.within = slices.Delete(r.within, i+1, i+2)
	}
}

func (r *reentries) isWithinWrite() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.within != nil && slices.Contains(r.within, goroutine())
}

// closeLater dooms the write that it is called from, and reports whether there is one.
func (r *reentries) closeLater() bool {
	if !r.isWithinWrite() {
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = r.within != nil
	return r.closed
}

func (r *reentries) isClosed() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.closed
}
