package column

// The follow encoding holds values that a sibling's mostly settle, as a user's
// number settles the name:
//
//	sibling   uvarint: how many chunks back
//	integers  for each row whose key has come before, if any has: 0 if the
//	          value is the same as then, or else 1
//	column    the values of the other rows, and of those marked 1

func (e *Encoder) follow(s, key series, back int) {
	n := len(s.codes)
	last, changed, told := e.numbers.take(len(key.entries))[:0], e.numbers.take(n)[:0], e.numbers.take(n)[:0]
	for i, k := range key.codes {
		code := s.codes[i]
		switch {
		case int(k) == len(last):
			last, told = append(last, code), append(told, code)
		case last[k] == code:
			changed = append(changed, 0)
		default:
			last[k], changed, told = code, append(changed, 1), append(told, code)
		}
	}
	e.tag(encFollow)
	e.source(back)
	if len(changed) > 0 {
		e.ints(changed)
	}
	e.column(e.renumber(told, len(s.entries), func(code int) string { return s.entries[code] }))
}

func (d *Decoder) follow(n int) form {
	sibling := d.sibling(n)
	if sibling == nil {
		return nil
	}
	codes, distinct := keysOf(sibling)
	d.Memory.Add(2 * int64(n))
	changed := make([]uint8, n-distinct)
	if len(changed) > 0 {
		readInts(d, changed)
	}
	last, told := make([]uint16, 0, distinct), 0
	for i, key := range codes {
		if int(key) == len(last) {
			last, told = append(last, uint16(told)), told+1
		} else {
			if changed[0] != 0 {
				last[key], told = uint16(told), told+1
			}
			changed = changed[1:]
		}
		codes[i] = last[key]
	}
	entries := d.column(told)
	if entries == nil {
		return nil
	}
	// A dictionary of a dictionary would test each of its entries many times.
	if inner, innerCodes, ok := entries.Dictionary(); ok {
		for i, code := range codes {
			codes[i] = uint16(innerCodes[code])
		}
		entries = inner
	}
	return &dictionary[uint16]{entries: entries, codes: codes, memory: d.Memory}
}
