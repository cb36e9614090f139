package skipindex

import (
	"encoding/binary"
	"math"
	"sort"
	"sync/atomic"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/wire"
)

// An Index is the head of a stored index. It is safe for concurrent use.
type Index struct {
	gram     int
	granules int
	runs     map[structure.PathID][]granuleRun
	matrices []matrix
	read     func(offset, size int) ([]byte, error)
	// last spares the pages when a query tests one path after another.
	last atomic.Pointer[answer]
}

type granuleRun struct{ lo, hi, granule int32 }

// A matrix has the columns of some consecutive granules.
type matrix struct {
	first, width   int
	rows, pageRows int
	offsets        []int // of its pages, and of their end
}

type answer struct {
	test   column.Test
	passes []bool // by granule; nil if the test has no keys
}

// Open reads the head of an index whose pages take size bytes, of which read returns a part.
func Open(head []byte, size int, read func(offset, size int) ([]byte, error)) (*Index, error) {
	r := wire.NewReader(head)
	x := &Index{gram: r.Below(MaxGram + 1), granules: r.Below(len(head)), runs: map[structure.PathID][]granuleRun{}, read: read}
	for granule := range int32(x.granules) {
		p := structure.Root
		for range r.Count() {
			p += structure.PathID(r.Signed())
			runs, lo := x.runs[p], 0
			if len(runs) > 0 {
				lo = int(runs[len(runs)-1].hi)
			}
			lo += r.Below(math.MaxInt32 - lo)
			x.runs[p] = append(runs, granuleRun{int32(lo), int32(lo + r.Below(math.MaxInt32-lo)), granule})
		}
	}
	first, offset := 0, 0
	for r.More() {
		m := matrix{first: first, width: r.Below(x.granules - first + 1), rows: r.Int(), pageRows: r.Int(), offsets: []int{offset}}
		for row := 0; r.Require(m.width > 0 && m.rows > 0 && m.pageRows > 0) && row < m.rows; row += m.pageRows {
			offset += r.Below(size - offset + 1)
			m.offsets = append(m.offsets, offset)
		}
		x.matrices, first = append(x.matrices, m), first+m.width
	}
	r.Require(first == x.granules && offset == size)
	return x, r.Close("the head of an index")
}

// Covers reports whether the index has values of p.
func (x *Index) Covers(p structure.PathID) bool { return len(x.runs[p]) > 0 }

// Candidates returns the ordinals of a run whose values may pass the test, as
// the start and the end of each range. It reports false if the index cannot tell.
func (x *Index) Candidates(of Run, test column.Test) (bounds []int32, ok bool, err error) {
	runs := x.runs[of.Path]
	if len(runs) == 0 {
		return nil, false, nil
	}
	a := x.last.Load()
	if a == nil || a.test != test {
		if a, err = x.lookUp(test); err != nil {
			return nil, false, err
		}
		x.last.Store(a)
	}
	if a.passes == nil {
		return nil, false, nil
	}
	lo := of.Lo
	for _, r := range runs[sort.Search(len(runs), func(i int) bool { return runs[i].hi > lo }):] {
		if r.lo >= of.Hi {
			break
		}
		if !a.passes[r.granule] {
			if r.lo > lo {
				bounds = append(bounds, lo, r.lo)
			}
			lo = r.hi
		}
	}
	if lo < of.Hi {
		bounds = append(bounds, lo, of.Hi)
	}
	return bounds, true, nil
}

func (x *Index) lookUp(test column.Test) (*answer, error) {
	a, keys := &answer{test: test}, Keys(x.gram, test)
	if len(keys) == 0 {
		return a, nil
	}
	a.passes = make([]bool, x.granules)
	for i := range x.matrices {
		m := &x.matrices[i]
		columns, err := x.intersect(m, keys)
		if err != nil {
			return nil, err
		}
		for c := range m.width {
			a.passes[m.first+c] = columns[c/64]>>(c%64)&1 != 0
		}
	}
	return a, nil
}

// intersect returns the columns of m that are set in the rows of all keys.
func (x *Index) intersect(m *matrix, keys []uint64) (columns []uint64, err error) {
	for _, key := range keys {
		row, bits := rowOf(key, m.rows), make([]uint64, (m.width+63)/64)
		page, err := x.page(m, row/m.pageRows)
		if err != nil {
			return nil, err
		}
		if !readRow(bits, page, uint64(row%m.pageRows)*uint64(m.width), uint64(m.width)) {
			return nil, fault.Damaged("a page of an index is malformed")
		}
		left := uint64(0)
		for i := range bits {
			if columns != nil {
				bits[i] &= columns[i]
			}
			left |= bits[i]
		}
		if columns = bits; left == 0 {
			break
		}
	}
	return columns, nil
}

func (x *Index) page(m *matrix, n int) ([]byte, error) {
	page, err := x.read(m.offsets[n], m.offsets[n+1]-m.offsets[n])
	if err != nil {
		return nil, err
	}
	end := len(page) - 4
	if end < 1 || wire.Checksum(page[:end]) != binary.LittleEndian.Uint32(page[end:]) {
		return nil, fault.Damaged("a page of an index fails its checksum")
	}
	return page[:end], nil
}

// Check reads every page, and returns the first damage.
func (x *Index) Check() error {
	for i := range x.matrices {
		for n := range len(x.matrices[i].offsets) - 1 {
			if _, err := x.page(&x.matrices[i], n); err != nil {
				return err
			}
		}
	}
	return nil
}
