// Package generate writes synthetic documents. The same seed and size always
// give the same bytes, and memory does not grow with the size.
package generate

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"time"
)

// A Kind is a style of document.
type Kind struct {
	Name  string
	write func(*writer)
}

// Write writes a document that passes size bytes by at most a few records.
func (k Kind) Write(out io.Writer, size int64, seed uint64) error {
	w := newWriter(out, seed)
	w.size = size
	w.text(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	k.write(w)
	return w.out.Flush()
}

// A writer has the random choices and the output of one document. An error
// sticks, ends every loop over records, and comes out of Flush.
type writer struct {
	*rand.Rand
	out           *bufio.Writer
	written, size int64
	failed        bool
}

func newWriter(out io.Writer, seed uint64) *writer {
	return &writer{Rand: rand.New(rand.NewPCG(seed, 1)), out: bufio.NewWriterSize(out, 64<<10)}
}

func (w *writer) note(n int, err error) { w.written, w.failed = w.written+int64(n), err != nil }

func (w *writer) text(s string) { w.note(w.out.WriteString(s)) }

func (w *writer) printf(format string, args ...any) { w.note(fmt.Fprintf(w.out, format, args...)) }

// records calls record at least once, and until the document has reached a
// percentage of its size. It returns how often.
func (w *writer) records(percent int64, record func(i int)) (n int) {
	for ; n == 0 || w.written < w.size*percent/100 && !w.failed; n++ {
		record(n)
	}
	return n
}

func (w *writer) chance(percent int) bool { return w.IntN(100) < percent }

func (w *writer) between(low, high int) int { return low + w.IntN(high-low+1) }

// skewed returns a number below n, small ones more often.
func (w *writer) skewed(n int) int { return w.IntN(w.IntN(n) + 1) }

func (w *writer) pick(choices ...string) string { return choices[w.skewed(len(choices))] }

func (w *writer) moment() time.Time { return time.Unix(1_200_000_000+w.Int64N(500_000_000), 0).UTC() }

func (w *writer) date() string { return w.moment().Format(time.DateOnly) }
