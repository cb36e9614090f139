package skipindex

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/wire"
)

const (
	// pageBytes is the size that a page aims at. Its checksum and its entry in
	// the head then add under 1%, and it decodes in about ten microseconds.
	pageBytes = 1 << 10
	// matrixKeys ends a matrix, so that building takes at most some 64 MiB.
	matrixKeys = 4 << 20
)

// A Writer builds one index, a granule at a time.
type Writer struct {
	*KeySet // of the granule being written
	Settings

	pages          []byte
	runs, matrices wire.Writer
	granules       int
	ends           map[structure.PathID]int32 // of the last run of each path

	pending []uint64 // the keys of the matrix being written
	columns []int    // where each granule's keys end in pending
}

// NewWriter returns a writer of an index.
func NewWriter(s Settings) *Writer {
	return &Writer{KeySet: NewKeySet(s.Gram), Settings: s, ends: map[structure.PathID]int32{}}
}

// EndGranule makes a granule of the values written since the last, which are
// those of the runs. The runs of a path must ascend from granule to granule.
// Ordinals that no granule has pass every test.
func (w *Writer) EndGranule(runs []Run) {
	defer w.Reset()
	if w.full() {
		return
	}
	w.runs.Int(len(runs))
	previous := structure.Root
	for _, r := range runs {
		w.runs.Signed(int(r.Path - previous))
		w.runs.Int(int(r.Lo - w.ends[r.Path]))
		w.runs.Int(int(r.Hi - r.Lo))
		previous, w.ends[r.Path] = r.Path, r.Hi
	}
	w.granules++
	w.pending = append(w.pending, w.keys...)
	if w.columns = append(w.columns, len(w.pending)); len(w.pending) >= matrixKeys {
		w.endMatrix()
	}
}

func (w *Writer) endMatrix() {
	width, cells := len(w.columns), w.pending
	rows := int(min(max(w.Sparsity*float64(len(cells))/float64(width), 1), math.MaxInt32-1))
	start := 0
	for column, end := range w.columns {
		for i := start; i < end; i++ {
			cells[i] = uint64(rowOf(cells[i], rows))*uint64(width) + uint64(column)
		}
		start = end
	}
	pages := max(int(w.BitsPerKey()*float64(len(cells))/8/pageBytes), 1)
	pageRows := (rows + pages - 1) / pages
	slices.Sort(cells)
	cells = slices.Compact(cells)

	w.matrices.Int(width)
	w.matrices.Int(rows)
	w.matrices.Int(pageRows)
	for row := 0; row < rows; row += pageRows {
		n, _ := slices.BinarySearch(cells, uint64(row+pageRows)*uint64(width))
		start := len(w.pages)
		w.pages, cells = appendPage(w.pages, cells[:n], uint64(row)*uint64(width)), cells[n:]
		w.pages = binary.LittleEndian.AppendUint32(w.pages, wire.Checksum(w.pages[start:]))
		w.matrices.Int(len(w.pages) - start)
	}
	w.pending, w.columns = w.pending[:0], w.columns[:0]
}

// Finish returns the pages of the index, and the sections of its head.
func (w *Writer) Finish() (pages []byte, head []wire.Writer) {
	if len(w.columns) > 0 {
		w.endMatrix()
	}
	var start wire.Writer
	start.Int(w.Gram)
	start.Int(w.granules)
	return w.pages, []wire.Writer{start, w.runs, w.matrices}
}

// BitsPerKey predicts the bits of the pages for each key of each granule.
// TestPredictionsHold checks it, and Chance.
func (s Settings) BitsPerKey() float64 {
	set, least := s.Chance(), s.Sparsity
	for shift := 1; shift <= maxShift && float64(shift) < math.Log2(s.Sparsity)+1; shift++ {
		code := float64(shift) + 1/(1-math.Pow(1-set, math.Exp2(float64(shift))))
		least = min(least, s.Sparsity*set*code)
	}
	return least
}

// Chance predicts how likely a granule is to pass for a key that it lacks.
func (s Settings) Chance() float64 { return 1 - math.Exp(-1/s.Sparsity) }
