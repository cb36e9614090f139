package column

// AddList adds the values of another list, as Add would one by one, but looks each
// distinct value up only once. Rewrite, if not nil, says what to add for a value;
// its result need last only until the next call.
func (l *List) AddList(other *List, rewrite func(string) string) {
	var known []uint32 // by the other's code: the code here, plus 1
	if !other.plain {
		known = make([]uint32, len(other.ends))
	}
	for i := range other.Len() {
		code := other.Code(i)
		if known != nil && known[code] != 0 && !l.plain {
			l.codes = append(roomFor(l.codes, 1), known[code]-1)
			l.bytes += len(l.Entry(int(known[code] - 1)))
			continue
		}
		value := other.Entry(code)
		if rewrite != nil {
			value = rewrite(value)
		}
		if l.AddString(value); known != nil && !l.plain {
			known[code] = l.codes[len(l.codes)-1] + 1
		}
	}
}

// StopInterning has the list keep each value as it comes, from now on.
func (l *List) StopInterning() {
	if !l.plain {
		l.flatten()
	}
}

// AddAgain adds value i once more, without looking it up.
func (l *List) AddAgain(i int) {
	code := l.Code(i)
	value := l.Entry(code)
	if l.bytes += len(value); l.plain {
		l.addEntry(value)
	} else {
		l.codes = append(roomFor(l.codes, 1), uint32(code))
	}
}
