package column

// The keyed encoding deals the values out by a sibling's, as when an attribute
// says what kind of thing the text is:
//
//	sibling  uvarint: how many chunks back
//	columns  the values of each part that has any
//
// In order of first use, the first 255 keys with at least 8 rows have parts 1
// and up. The rows of all other keys are in part 0.
const minKeyRows = 8

func (e *Encoder) keyed(s, key series, back int) {
	partOf, parts := partsOfKeys(key.codes, len(key.entries))
	which := e.numbers.take(len(key.codes))
	for i, code := range key.codes {
		which[i] = int64(partOf[code])
	}
	e.tag(encKeyed)
	e.source(back)
	for _, part := range e.partition(s, which, parts) {
		if len(part.codes) > 0 {
			e.column(part)
		}
	}
}

func (d *Decoder) keyed(n int) form {
	sibling := d.sibling(n)
	if sibling == nil {
		return nil
	}
	keys, distinct := keysOf(sibling)
	partOf, parts := partsOfKeys(keys, distinct)
	which := keep[uint8](d.Memory, n)
	for i, key := range keys {
		which[i] = partOf[key]
	}
	return d.parts(which, parts)
}

func partsOfKeys[T int64 | uint16](keys []T, distinct int) (partOf []uint8, parts int) {
	rows := make([]int32, distinct)
	for _, key := range keys {
		rows[key]++
	}
	partOf, parts = make([]uint8, distinct), 1
	for key, n := range rows {
		if n >= minKeyRows && parts < maxParts {
			partOf[key] = uint8(parts)
			parts++
		}
	}
	return partOf, parts
}

// keysOf numbers the distinct values of v in order of first use.
func keysOf(v *Values) (keys []uint16, distinct int) {
	switch f := v.form.(type) {
	case *dictionary[uint8]:
		return numberKeys(f.entries, v.n, func(i int) int { return int(f.codes[i]) })
	case *dictionary[uint16]:
		return numberKeys(f.entries, v.n, func(i int) int { return int(f.codes[i]) })
	default:
		return numberKeys(v, v.n, func(i int) int { return i })
	}
}

// numberKeys does keysOf for n rows of entries, looking at each entry once.
func numberKeys(entries *Values, n int, entryOf func(i int) int) (keys []uint16, distinct int) {
	var index table
	var values []string
	known := make([]int32, entries.n) // key + 1
	keys = make([]uint16, n)
	for i := range keys {
		entry := entryOf(i)
		if known[entry] == 0 {
			value := entries.At(entry)
			key := index.intern(value, func(key int) string { return values[key] })
			if known[entry] = int32(key) + 1; key == len(values) {
				values = append(values, value)
			}
		}
		keys[i] = uint16(known[entry] - 1)
	}
	return keys, len(values)
}
