package column

// The front encoding takes out what each value shares with the one before:
//
//	integers  how many bytes it begins with that the one before does, at most 65,535
//	column    the rest of each value

// front writes values if neighbours share enough.
func (e *Encoder) front(values []string) bool {
	const maxShared, minValues, minPercent = 1<<16 - 1, 32, 20
	if len(values) < minValues {
		return false
	}
	shared, rests, saved := e.numbers.take(len(values)), e.strings.take(len(values)), 0
	previous := ""
	for i, v := range values {
		n := min(sharedPrefix(previous, v), maxShared)
		shared[i], rests[i], previous = int64(n), v[n:], v
		saved += n
	}
	if saved*100 < lengthOf(values)*minPercent {
		return false
	}
	margin := someGain
	if e.style == Mixing {
		margin = 0.75 // it predicts most of a shared prefix by itself
	}
	e.cheaper(func() { e.plain(values) }, func() {
		e.tag(encFront)
		e.ints(shared)
		e.plain(rests)
	}, margin)
	return true
}

func (d *Decoder) front(n int) form {
	shared := make([]uint16, n)
	readInts(d, shared)
	rests := d.column(n)
	if rests == nil {
		return nil
	}
	size, length := int64(0), 0
	for i, keep := range shared {
		if !d.check(int(keep) <= length, "shared prefix") {
			return nil
		}
		length = int(keep) + len(rests.At(i))
		size += int64(length)
	}
	previous := 0
	return d.build(n, size, func(dst []byte, i int) []byte {
		prefix := dst[previous:][:shared[i]]
		previous = len(dst)
		return rests.Append(append(dst, prefix...), i)
	})
}
