package scan

import (
	"bytes"
	"slices"

	"github.com/xcask/xcask/codec/column"
)

// A PieceMatcher applies a test of strings to one that comes in pieces, keeping
// only the part that can still matter.
type PieceMatcher struct {
	op           column.Op
	sought, kept []byte
}

// Add takes the next piece, and reports whether more could change the verdict.
func (m *PieceMatcher) Add(piece string) (more bool) {
	size := len(m.sought)
	if m.op <= column.HasPrefix {
		m.kept = append(m.kept, piece[:min(len(piece), size+1-len(m.kept))]...)
		return len(m.kept) <= size
	}
	if m.kept = append(m.kept, piece...); len(m.kept) <= 4*size {
		return true
	}
	if m.op == column.Contains && m.Holds() {
		return false
	}
	m.kept = slices.Delete(m.kept, 0, len(m.kept)-size)
	return true
}

// Holds reports whether the string so far passes.
func (m *PieceMatcher) Holds() bool {
	switch m.op {
	case column.HasPrefix:
		return bytes.HasPrefix(m.kept, m.sought)
	case column.HasSuffix:
		return bytes.HasSuffix(m.kept, m.sought)
	case column.Contains:
		return bytes.Contains(m.kept, m.sought)
	}
	return bytes.Equal(m.kept, m.sought) == (m.op == column.Equal)
}

// NewPieceMatcher returns a matcher for a test of strings.
func NewPieceMatcher(op column.Op) *PieceMatcher { return &PieceMatcher{op: op} }

// Reset begins a new string, in which to look for sought.
func (m *PieceMatcher) Reset(sought string) {
	m.sought, m.kept = append(m.sought[:0], sought...), m.kept[:0]
}
