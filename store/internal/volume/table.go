package volume

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/fault"
)

// A table is the values that several blocks of a subset have in common. The nil one is none.
type table struct {
	parts []*Block
	ends  []int // values up to the end of each
}

func (t *table) size() int {
	if t == nil || len(t.ends) == 0 {
		return 0
	}
	return t.ends[len(t.ends)-1]
}

func (t *table) blocks() []*Block {
	if t == nil {
		return nil
	}
	return t.parts
}

// tableReaders has a source's readers of the tables of one segment. Keeping
// those of all segments would hold more blocks than the cache allows.
type tableReaders struct {
	mu      sync.Mutex
	readers []*tableReader
}

func (ts *tableReaders) of(s *Source, t *table) *tableReader {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	if i := slices.IndexFunc(ts.readers, func(r *tableReader) bool { return r.table == t }); i >= 0 {
		return ts.readers[i]
	}
	if len(ts.readers) > 0 && ts.readers[0].parts[0].Segment != t.parts[0].Segment {
		ts.readers = nil
	}
	r := &tableReader{table: t, source: s, decoded: make([]atomic.Pointer[column.Values], len(t.parts))}
	ts.readers = append(ts.readers, r)
	return r
}

// A tableReader implements [column.Table] for a source. It decodes a part when
// a value of it is first wanted, raises read errors, and is safe for concurrent use.
type tableReader struct {
	*table
	source  *Source
	decoded []atomic.Pointer[column.Values]
	last    atomic.Pointer[verdicts]
}

// verdicts remember a test's outcome, so that it runs once for each distinct value.
type verdicts struct {
	test   column.Test
	mu     sync.Mutex
	passed []bool        // by number
	tested []atomic.Bool // by part
}

func (r *tableReader) locate(number int) (part, row int) {
	part, _ = slices.BinarySearch(r.ends, number+1)
	return part, number - r.ends[part] + r.parts[part].values
}

func (r *tableReader) values(part int) *column.Values {
	if values := r.decoded[part].Load(); values != nil {
		return values
	}
	fault.Raise(r.source.ctx.Err())
	e, err := r.source.block(r.parts[part])
	fault.Raise(err)
	values, err := e.block.Values(0)
	if err != nil || values.Len() != r.parts[part].values {
		fault.Raise(fault.Damaged("a value table does not decode"))
	}
	r.source.meter.use(r.parts[part], nil, structure.Text, values)
	r.decoded[part].Store(values)
	return values
}

func (r *tableReader) At(number int) string {
	part, row := r.locate(number)
	return r.values(part).At(row)
}

// Passes returns as long a run as it can, since each further call stalls its caller's loop.
func (r *tableReader) Passes(number int, t column.Test) (_ []bool, first int) {
	v := r.last.Load()
	if v == nil || !sameTest(v.test, t) {
		v = &verdicts{test: t, passed: make([]bool, r.size()), tested: make([]atomic.Bool, len(r.parts))}
		r.last.Store(v)
	}
	part, row := r.locate(number)
	if first = number - row; !v.tested[part].Load() {
		v.note(part, r.values(part).Select(nil, t, 0, r.parts[part].values, int32(first)))
	}
	const reach = 16 // parts, which bounds the time of a call
	lo, hi := part, part
	for lo > max(part-reach, 0) && v.tested[lo-1].Load() {
		lo--
	}
	for hi+1 < min(part+reach, len(r.parts)) && v.tested[hi+1].Load() {
		hi++
	}
	first = r.ends[lo] - r.parts[lo].values
	return v.passed[first:r.ends[hi]], first
}

func (v *verdicts) note(part int, passed []int32) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.tested[part].Load() {
		for _, number := range passed {
			v.passed[number] = true
		}
		v.tested[part].Store(true)
	}
}

// sameTest is ==, but holds for NaN too.
func sameTest(a, b column.Test) bool {
	return a.Op == b.Op && a.Text == b.Text && cmp.Compare(a.Number, b.Number) == 0
}
