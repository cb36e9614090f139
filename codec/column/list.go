package column

import (
	"iter"
	"unsafe"
)

// A List collects a container's values in memory. While few of them are
// distinct it keeps each only once. The zero List is empty and ready.
type List struct {
	data  []byte
	ends  []uint32 // of each entry in data
	codes []uint32 // entry of each value; unused once plain
	after []uint8  // the entry that last came after each of the first few
	index table    // filled once there are too many entries to compare
	plain bool     // each value is its own entry
	bytes int
}

const (
	compareLimit = 4    // entries that are quicker to compare than to hash
	guessLimit   = 256  // entries whose followers are remembered
	internTrial  = 4096 // entries after which interning has to pay
)

// Add appends a copy of value.
func (l *List) Add(value []byte) { l.AddString(asString(value)) }

// AddString is Add for a string.
func (l *List) AddString(value string) {
	l.bytes += len(value)
	if l.plain {
		l.addEntry(value)
		return
	}
	code := l.intern(value)
	l.codes = append(roomFor(l.codes, 1), uint32(code))
	if code < len(l.ends) {
		return
	}
	l.addEntry(value)
	if len(l.ends) >= internTrial && len(l.ends)*4 > len(l.codes)*3 {
		l.flatten()
	}
}

// intern returns the code of value, which is the next one if value is new.
func (l *List) intern(value string) int {
	if len(l.ends) <= compareLimit {
		for code := range l.ends {
			if l.Entry(code) == value {
				return code
			}
		}
		return len(l.ends)
	}
	// Records repeat their order, so the last entry mostly foretells this one.
	last := int(l.codes[len(l.codes)-1])
	guess := last
	if last < len(l.after) {
		guess = int(l.after[last])
	}
	if l.Entry(guess) == value {
		return guess
	}
	code := l.lookUp(value)
	if last < guessLimit && code < guessLimit {
		for len(l.after) <= last {
			l.after = append(l.after, uint8(len(l.after)))
		}
		l.after[last] = uint8(code)
	}
	return code
}

func (l *List) lookUp(value string) int {
	for code := l.index.used; code < len(l.ends); code++ {
		l.index.intern(l.Entry(code), l.Entry)
	}
	return l.index.intern(value, l.Entry)
}

func (l *List) addEntry(value string) {
	l.data = append(roomFor(l.data, len(value)), value...)
	l.ends = append(roomFor(l.ends, 1), uint32(len(l.data)))
}

// roomFor doubles a full slice. The smaller steps of append copy it five times over.
func roomFor[E byte | uint32](s []E, n int) []E {
	if cap(s)-len(s) >= n {
		return s
	}
	return grown(s, n)
}

func grown[E byte | uint32](s []E, n int) []E {
	// One container may be most of a segment, and its spare room most of a load's memory.
	const mostSpare = 6 << 20
	return append(make([]E, 0, max(len(s)+n+min(len(s), max(mostSpare, len(s)/4)), 8)), s...)
}

func (l *List) flatten() {
	flat := List{plain: true}
	for i := range l.codes {
		flat.AddString(l.At(i))
	}
	*l = flat
}

// Len returns the number of values.
func (l *List) Len() int {
	if l.plain {
		return len(l.ends)
	}
	return len(l.codes)
}

// Bytes returns the total length of the values.
func (l *List) Bytes() int { return l.bytes }

// EntryBytes returns the total length of the entries.
func (l *List) EntryBytes() int { return len(l.data) }

// Memory estimates the bytes that the list holds on to.
func (l *List) Memory() int {
	return len(l.data) + 4*len(l.ends) + 4*len(l.codes) + 8*len(l.index.slots)
}

// At returns value i. Adding more values leaves it intact.
func (l *List) At(i int) string { return l.Entry(l.Code(i)) }

// Code returns the number of the entry that holds value i. Values with one
// code are equal; equal values may have different codes.
func (l *List) Code(i int) int {
	if l.plain {
		return i
	}
	return int(l.codes[i])
}

// Entries returns the number of codes.
func (l *List) Entries() int { return len(l.ends) }

// Entry returns the value that has the given code.
func (l *List) Entry(code int) string {
	start := uint32(0)
	if code > 0 {
		start = l.ends[code-1]
	}
	return asString(l.data[start:l.ends[code]])
}

// Values returns a view of the values added so far.
func (l *List) Values() *Values {
	entries := &Values{n: len(l.ends), form: &text{data: asString(l.data), ends: l.ends}}
	if l.plain {
		return entries
	}
	return &Values{n: len(l.codes), form: &dictionary[uint32]{entries: entries, codes: l.codes}}
}

// distinct yields each entry that values lo up to hi use, once.
func (l *List) distinct(lo, hi int) iter.Seq[string] {
	return func(yield func(string) bool) {
		var seen []bool
		if !l.plain {
			seen = make([]bool, len(l.ends))
		}
		for i := lo; i < hi; i++ {
			code := l.Code(i)
			if seen != nil {
				if seen[code] {
					continue
				}
				seen[code] = true
			}
			if !yield(l.Entry(code)) {
				return
			}
		}
	}
}

// asString views bytes that will not change while the string is in use.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
