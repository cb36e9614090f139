package column

import (
	"iter"
	"unsafe"
)

// A List collects a container's values in memory. While few of them are
// distinct it keeps each only once. The zero List is empty and ready.
type List struct {
	data  []byte
	ends  []uint32          // of each entry in data
	codes []uint32          // entry of each value; unused once plain
	index map[string]uint32 // built when there are too many entries to compare
	plain bool              // each value is its own entry
	bytes int
}

const (
	compareLimit = 4    // entries that are quicker to compare than to hash
	internTrial  = 1024 // entries after which interning has to pay
)

// Add appends a copy of value.
func (l *List) Add(value []byte) {
	l.bytes += len(value)
	if l.plain {
		l.addEntry(value)
		return
	}
	code, ok := l.find(value)
	if !ok {
		code = l.addEntry(value)
		if l.index != nil {
			l.index[l.Entry(int(code))] = code
		}
	}
	l.codes = append(l.codes, code)
	if !ok && len(l.ends) >= internTrial && len(l.ends)*4 > len(l.codes)*3 {
		l.flatten()
	}
}

// AddString is Add for a string.
func (l *List) AddString(value string) {
	l.Add(unsafe.Slice(unsafe.StringData(value), len(value)))
}

func (l *List) find(value []byte) (uint32, bool) {
	if len(l.ends) <= compareLimit {
		for code := range l.ends {
			if l.Entry(code) == string(value) {
				return uint32(code), true
			}
		}
		return 0, false
	}
	if last := l.codes[len(l.codes)-1]; l.Entry(int(last)) == string(value) {
		return last, true
	}
	if l.index == nil {
		l.index = make(map[string]uint32)
		for code := range l.ends {
			l.index[l.Entry(code)] = uint32(code)
		}
	}
	code, ok := l.index[string(value)]
	return code, ok
}

func (l *List) addEntry(value []byte) uint32 {
	l.data = append(l.data, value...)
	l.ends = append(l.ends, uint32(len(l.data)))
	return uint32(len(l.ends) - 1)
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

// Memory estimates the bytes that the list holds on to.
func (l *List) Memory() int {
	return len(l.data) + 4*len(l.ends) + 4*len(l.codes) + 40*len(l.index)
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
	entry := l.data[start:l.ends[code]]
	return unsafe.String(unsafe.SliceData(entry), len(entry))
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
