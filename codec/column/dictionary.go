package column

import (
	"bytes"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
)

// The dictionary and sorted encodings store each distinct value once:
//
//	entries  uvarint: how many
//	codes    integers: the entry of each value
//	column   the entries: by first use (dictionary), or ascending bytewise (sorted)
//
// Sorted codes compare as their values do. Order of first use is often the
// smaller, since a new value's code then costs next to nothing.

func (e *Encoder) dictionary(s series) {
	const novelEvery, minSorted, minSortedUses = 64, 16, 3
	n, distinct := len(s.codes), len(s.entries)
	byUse := func() {
		e.tag(encDictionary)
		e.uvarint(distinct)
		if distinct*novelEvery > n {
			e.novel(s.codes)
		} else {
			e.ints(s.codes)
		}
		e.flat(e.distinctSeries(s.entries), maxSplits)
	}
	switch {
	case distinct < minSorted || e.style == Quick || n < minSortedUses*distinct || e.hasLongLists(s.entries):
		byUse()
	default:
		e.cheaper(byUse, func() { e.sorted(s) }, 1)
	}
}

func (e *Encoder) sorted(s series) {
	order := e.distinctSeries(s.entries).codes
	slices.SortFunc(order, func(a, b int64) int { return strings.Compare(s.entries[a], s.entries[b]) })
	entries, ranks := e.strings.take(len(order)), e.numbers.take(len(order))
	for rank, code := range order {
		entries[rank], ranks[code] = s.entries[code], int64(rank)
	}
	e.tag(encSorted)
	e.uvarint(len(entries))
	e.ints(e.spread(s, ranks))
	e.flat(e.distinctSeries(entries), maxSplits)
}

func (d *Decoder) dictionary(n int, sorted bool) form {
	// The novel layout needs room for the greatest code plus 1.
	entries := d.count(1, n)
	if entries < smallCodes {
		return readDictionary[uint8](d, n, entries, sorted)
	}
	return readDictionary[uint16](d, n, entries, sorted)
}

func readDictionary[T unsigned](d *Decoder, n, entries int, sorted bool) form {
	codes := readCodes[T](d, n, entries)
	return &dictionary[T]{codes: codes, entries: d.column(entries), sorted: sorted, memory: d.Memory}
}

// A coded form has a dictionary, unless the entries are nil.
type coded interface {
	expand() (entries *Values, codes []uint32)
}

type dictionary[T unsigned] struct {
	entries *Values
	codes   []T
	sorted  bool
	memory  *atomic.Int64
	once    sync.Once
	wide    []uint32
}

func (d *dictionary[T]) at(i int) string      { return d.entries.At(int(d.codes[i])) }
func (d *dictionary[T]) number(i int) float64 { return d.entries.Number(int(d.codes[i])) }

func (d *dictionary[T]) appendAt(dst []byte, i int) []byte {
	return d.entries.Append(dst, int(d.codes[i]))
}

func (d *dictionary[T]) expand() (*Values, []uint32) {
	d.once.Do(func() {
		if d.wide, _ = any(d.codes).([]uint32); d.wide != nil {
			return
		}
		wide := keep[uint32](d.memory, len(d.codes))
		for i, code := range d.codes {
			wide[i] = uint32(code)
		}
		d.wide = wide
	})
	return d.entries, d.wide
}

func (d *dictionary[T]) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	if d.entries.n > 4*(hi-lo) {
		return selectEach(dst, d, t, lo, hi, base)
	}
	start, codes, first := len(dst), d.codes[lo:hi], base+int32(lo)
	dst = d.selectEntries(dst, t)
	passed, dst := dst[start:], dst[:start]
	switch count := len(passed); {
	case count == 0:
		return dst
	case count == d.entries.n:
		return selectAll(dst, first, len(codes))
	case count == 1:
		return selectCode(dst, codes, T(passed[0]), first)
	case int(passed[count-1]-passed[0]) == count-1:
		return selectBetween(dst, codes, T(passed[0]), T(count-1), first)
	}
	var few [smallCodes]uint8
	marks := few[:]
	if d.entries.n > len(marks) {
		marks = make([]uint8, d.entries.n)
	}
	for _, code := range passed {
		marks[code] = 1
	}
	return selectMarked(dst, codes, marks, first)
}

// selectEntries appends the codes of the entries that pass.
func (d *dictionary[T]) selectEntries(dst []int32, t Test) []int32 {
	n := d.entries.n
	if !d.sorted || t.Op != Equal && t.Op != HasPrefix {
		return d.entries.Select(dst, t, 0, n, 0)
	}
	from := sort.Search(n, func(i int) bool { return d.entries.At(i) >= t.Text })
	count := sort.Search(n-from, func(i int) bool { return !t.Holds(d.entries.At(from + i)) })
	return selectAll(dst, int32(from), count)
}

// selectCode appends first+i where codes[i] is code.
func selectCode[T unsigned](dst []int32, codes []T, code T, first int32) []int32 {
	const sparse = 16 // rows for each hit, above which a vectorised search is quicker
	narrow, ok := any(codes).([]uint8)
	if !ok {
		return selectBetween(dst, codes, code, 0, first)
	}
	hits := bytes.Count(narrow, []byte{byte(code)})
	if dst = slices.Grow(dst, hits); hits*sparse > len(codes) {
		return selectBetween(dst, codes, code, 0, first)
	}
	for at := 0; hits > 0; hits, at = hits-1, at+1 {
		at += bytes.IndexByte(narrow[at:], byte(code))
		dst = append(dst, first+int32(at))
	}
	return dst
}
