package column

// A series is values on their way into a column. The work of looking at a
// value is done once for each distinct one.
type series struct {
	entries []string // distinct, in order of first use
	codes   []int64
}

func (s series) at(i int) string { return s.entries[s.codes[i]] }

func (e *Encoder) seriesOf(l *List, lo, hi int) series {
	if l.plain || len(l.ends) > 8*(hi-lo) {
		return e.intern(hi-lo, func(i int) string { return l.At(lo + i) })
	}
	codes := e.numbers.take(hi - lo)
	for i, code := range l.codes[lo:hi] {
		codes[i] = int64(code)
	}
	return e.renumber(codes, len(l.ends), l.Entry)
}

// intern makes a series of n values.
func (e *Encoder) intern(n int, value func(i int) string) series {
	entries, codes := e.strings.take(n)[:0], e.numbers.take(n)
	entry := func(code int) string { return entries[code] }
	e.table.reset(n)
	for i := range codes {
		v := value(i)
		code := e.table.intern(v, entry)
		if code == len(entries) {
			entries = append(entries, v)
		}
		codes[i] = int64(code)
	}
	return series{entries, codes}
}

// renumber makes a series out of codes below limit, and overwrites them.
func (e *Encoder) renumber(codes []int64, limit int, entry func(code int) string) series {
	if limit > 16*len(codes) {
		return e.intern(len(codes), func(i int) string { return entry(int(codes[i])) })
	}
	entries, numbers := e.strings.take(min(limit, len(codes)))[:0], e.numbers.take(limit)
	clear(numbers)
	for i, code := range codes {
		if numbers[code] == 0 {
			entries = append(entries, entry(int(code)))
			numbers[code] = int64(len(entries))
		}
		codes[i] = numbers[code] - 1
	}
	return series{entries, codes}
}

// distinctSeries makes a series of values that all differ.
func (e *Encoder) distinctSeries(values []string) series {
	codes := e.numbers.take(len(values))
	for i := range codes {
		codes[i] = int64(i)
	}
	return series{values, codes}
}

// partition deals the values out: value i goes to part which[i].
func (e *Encoder) partition(s series, which []int64, parts int) []series {
	out, sizes := make([]series, parts), make([]int, parts)
	for _, p := range which {
		sizes[p]++
	}
	for p, size := range sizes {
		out[p].codes = e.numbers.take(size)[:0]
	}
	for i, p := range which {
		out[p].codes = append(out[p].codes, s.codes[i])
	}
	for p := range out {
		out[p] = e.renumber(out[p].codes, len(s.entries), func(code int) string { return s.entries[code] })
	}
	return out
}

// valuesOf returns every value of s in order, in a slice that must not be changed.
func (e *Encoder) valuesOf(s series) []string {
	if len(s.entries) == len(s.codes) {
		return s.entries
	}
	values := e.strings.take(len(s.codes))
	for i := range values {
		values[i] = s.at(i)
	}
	return values
}

// spread turns a number for each entry into a number for each value.
func (e *Encoder) spread(s series, byEntry []int64) []int64 {
	if len(s.entries) == len(s.codes) {
		return byEntry
	}
	byValue := e.numbers.take(len(s.codes))
	for i, code := range s.codes {
		byValue[i] = byEntry[code]
	}
	return byValue
}

func lengthOf(values []string) (size int) {
	for _, v := range values {
		size += len(v)
	}
	return size
}

// spaced returns at most n of the values, evenly spaced.
func spaced(values []string, n int) []string {
	if len(values) <= n {
		return values
	}
	picked := make([]string, n)
	for i := range picked {
		picked[i] = values[i*len(values)/n]
	}
	return picked
}
