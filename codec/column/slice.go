package column

// The slice encoding lets consecutive chunks share one column, so that many
// small containers of like values get a dictionary or a notation between them:
//
//	length  uvarint: the values of the shared column, or 0 for the rows that
//	        follow those of the chunk before, which is a slice too
//	column  if there is a length: the shared one, whose first rows these are

// AddJoined writes each of the lists as a chunk. Together they must keep to
// [MaxValues] and [MaxBytes], and none may be empty. It calls added after each.
func (e *Encoder) AddJoined(lists []*List, added func(i int)) {
	e.begin(lists[0].Len())
	total := 0
	for _, l := range lists {
		total += l.Len()
	}
	values := e.strings.take(total)[:0]
	for _, l := range lists {
		for i := range l.Len() {
			values = append(values, l.At(i))
		}
	}
	for i, l := range lists {
		if i == 0 {
			e.tag(encSlice)
			e.uvarint(total)
			e.column(e.intern(total, func(i int) string { return values[i] }))
		} else {
			e.begin(l.Len())
			e.generation = e.generations[len(e.generations)-1]
			e.tag(encSlice)
			e.uvarint(0)
		}
		e.end()
		added(i)
	}
}

func (d *Decoder) slice(n int) form {
	var s *slice
	if length := d.count(0, MaxValues); length > 0 {
		s = &slice{whole: d.column(length)}
	} else {
		s = d.nextSlice()
	}
	if d.err != nil || !d.check(s.start+n <= s.whole.n, "slice") {
		return nil
	}
	s.n = n
	return s
}

func (d *Decoder) nextSlice() *slice {
	if d.err != nil {
		return nil
	}
	var before *Values
	if before, d.err = d.Earlier(1); d.err != nil {
		return nil
	}
	s, ok := before.form.(*slice)
	if !d.check(ok && d.depth == 1, "slice") {
		return nil
	}
	d.chunk.generation, d.chunk.uses = before.generation, before.uses
	return &slice{whole: s.whole, start: s.start + s.n}
}

// slice is the form of consecutive rows of another column.
type slice struct {
	whole    *Values
	start, n int
}

func (s *slice) at(i int) string                   { return s.whole.At(s.start + i) }
func (s *slice) appendAt(dst []byte, i int) []byte { return s.whole.Append(dst, s.start+i) }
func (s *slice) number(i int) float64              { return s.whole.Number(s.start + i) }

func (s *slice) selectRows(dst []int32, t Test, lo, hi int, base int32) []int32 {
	return s.whole.Select(dst, t, s.start+lo, s.start+hi, base-int32(s.start))
}

// expand gives the slice a dictionary of its own, as the shared one may be far larger.
func (s *slice) expand() (*Values, []uint32) {
	entries, shared, ok := s.whole.Dictionary()
	if !ok {
		return nil, nil
	}
	own, codes, known := &gather{parts: []*Values{entries}}, make([]uint32, s.n), map[uint32]uint32{}
	for i, code := range shared[s.start:][:s.n] {
		if codes[i], ok = known[code]; !ok {
			codes[i], known[code] = uint32(len(own.index)), uint32(len(own.index))
			own.index = append(own.index, uint16(code))
		}
	}
	own.which = make([]uint8, len(own.index))
	return &Values{n: len(own.index), form: own}, codes
}

// Resembles reports whether two lists, which are not empty, may share a column.
func (l *List) Resembles(other *List) bool {
	return isBinary([]string{l.At(0)}) == isBinary([]string{other.At(0)})
}
