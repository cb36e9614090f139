package column

import (
	"fmt"
	"math"
)

// A chunk may take values from a table that lies outside its block. It then has
// a 0 where others have the number of their values, and goes on:
//
//	values    uvarint: how many
//	entries   uvarint: how many are distinct
//	integers  the entry of each value, unless there are as many entries as values
//	integers  for each entry, 1 if it is in the table, or else 0
//	integers  for each of those, its number there minus the expected, zigzagged:
//	          one past the last, at first 0
//	column    the other entries, if any
//
// No other chunk may refer to it, so reading a block never needs the table.

// A Table holds values that several blocks have in common.
type Table interface {
	At(number int) string
	// Passes reports which pass t of a run of values that has At(number), and where that run begins.
	Passes(number int, t Test) (passed []bool, first int)
}

// AddShared is Add without a sibling, for a list that has values in a table.
// Where these are too little of the chunk to repay reading the table, it
// writes nothing and returns false.
func (e *Encoder) AddShared(l *List, lo, hi int, numberOf func(value string) (int, bool)) bool {
	const minPercent = 10
	e.numbers.reset()
	e.strings.reset()
	s := e.seriesOf(l, lo, hi)
	inTable, steps, own := e.numbers.take(len(s.entries)), e.numbers.take(len(s.entries))[:0], e.strings.take(len(s.entries))[:0]
	expected := 0
	for i, entry := range s.entries {
		if number, ok := numberOf(entry); ok {
			inTable[i], steps, expected = 1, append(steps, int64(zigzag(int64(number-expected)))), number+1
		} else {
			inTable[i], own = 0, append(own, entry)
		}
	}
	if len(steps) == 0 || lengthOf(own)*100 > lengthOf(s.entries)*(100-minPercent) {
		return false
	}
	e.state = state{offers: e.offers[:0], generation: maxGeneration}
	e.uvarint(0)
	e.uvarint(hi - lo)
	if e.uvarint(len(s.entries)); len(s.entries) < hi-lo {
		e.novel(s.codes)
	}
	e.ints(inTable)
	e.ints(steps)
	if len(own) > 0 {
		e.flat(e.distinctSeries(own), maxSplits)
	}
	e.generation = maxGeneration
	e.end()
	return true
}

// shared is the form of such a chunk's entries.
type shared struct {
	// places has an entry's number in the table, or the complement of its row in own.
	places []int32
	own    *Values
	table  Table
}

// unbound is such a chunk as a block keeps it.
type unbound struct {
	shared
	codes []uint32 // nil if each value is its own entry
}

func (d *Decoder) sharedChunk() {
	n := d.count(1, MaxValues)
	entries, u := d.count(1, n), &unbound{shared: shared{table: noTable{}}}
	if entries < n {
		u.codes = readCodes[uint32](d, n, entries)
	}
	inTable := readCodes[uint8](d, entries, 2)
	own := countZeros(inTable)
	if !d.check(own < entries, "shared chunk") {
		return
	}
	steps := make([]uint64, entries-own)
	readInts(d, steps)
	u.own, u.places = d.columnIfAny(own), make([]int32, entries)
	d.Memory.Add(4*int64(entries) + valuesOverhead)
	row, number := int32(0), int64(-1)
	for i, in := range inTable {
		if in == 0 {
			u.places[i], row = ^row, row+1
			continue
		}
		number, steps = number+1+unzigzag(steps[0]), steps[1:]
		if !d.check(number >= 0 && number < int64(d.TableSize), "number in a table") {
			return
		}
		u.places[i] = int32(number)
	}
	d.chunk.n, d.chunk.form, d.chunk.generation = n, u, maxGeneration
}

// Bind returns v with its values from t filled in. A chunk from a [Decoder]
// with a TableSize must be bound before it is read.
func (v *Values) Bind(t Table) *Values {
	u, ok := v.form.(*unbound)
	if !ok {
		return v
	}
	entries := &Values{n: len(u.places), form: &shared{u.places, u.own, t}, uses: v.uses}
	if u.codes == nil {
		return entries
	}
	return &Values{n: v.n, form: &dictionary[uint32]{entries: entries, codes: u.codes}, uses: v.uses}
}

type noTable struct{}

var errUnbound = fmt.Errorf("%w: it was read without its table", ErrCorrupt)

func (noTable) At(int) string                  { panic(errUnbound) }
func (noTable) Passes(int, Test) ([]bool, int) { panic(errUnbound) }

func (s *shared) at(i int) string {
	if place := int(s.places[i]); place >= 0 {
		return s.table.At(place)
	}
	return s.own.At(int(^s.places[i]))
}

func (s *shared) appendAt(dst []byte, i int) []byte {
	if place := int(s.places[i]); place < 0 {
		return s.own.Append(dst, ^place)
	}
	return append(dst, s.at(i)...)
}

func (s *shared) number(i int) float64 { return ParseNumber(s.at(i)) }

func (s *shared) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	if len(s.places) > 4*(hi-lo) {
		return selectEach(dst, s, t, lo, hi, base)
	}
	var passed []int32 // of own, ascending as the entries do
	if s.own != nil {
		passed = s.own.Select(nil, t, 0, s.own.n, 0)
	}
	passed = append(passed, math.MaxInt32)
	run, first := []bool{false}, -1
	for i := 0; ; i++ {
		if i += countFailing(s.places[i:hi], run, first, ^passed[0]); i == hi {
			return dst
		}
		place := int(s.places[i])
		passes := place == int(^passed[0])
		if passes {
			passed = passed[1:]
		} else if place >= 0 && i >= lo {
			if uint(place-first) >= uint(len(run)) {
				run, first = s.table.Passes(place, t)
			}
			passes = run[place-first]
		}
		if passes && i >= lo {
			dst = append(dst, base+int32(i))
		}
	}
}

// countFailing counts the leading places that are sure to fail, by a run of the table's verdicts and the
// next own entry that passes. The two kinds alternate at random, so no branch here tells them apart.
//
//go:noinline
func countFailing(places []int32, run []bool, first int, nextOwn int32) int {
	for i, place := range places {
		at := (int(place) - first) &^ int(place>>31)
		if uint(at) >= uint(len(run)) || place == nextOwn || run[at] && place >= 0 {
			return i
		}
	}
	return len(places)
}
