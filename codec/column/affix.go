package column

// The affix encoding takes out what all values begin and end with:
//
//	prefix  literal
//	suffix  literal
//	column  what is left of each value

// affix writes values if they share enough.
func (e *Encoder) affix(values []string) bool {
	const minValues, minShared = 8, 4
	if len(values) < minValues {
		return false
	}
	prefix := values[0]
	for i := 1; i < len(values) && prefix != ""; i++ {
		prefix = prefix[:sharedPrefix(prefix, values[i])]
	}
	suffix := values[0][len(prefix):]
	for i := 1; i < len(values) && suffix != ""; i++ {
		suffix = suffix[len(suffix)-sharedSuffix(suffix, values[i][len(prefix):]):]
	}
	if len(prefix)+len(suffix) < minShared {
		return false
	}
	cores := e.strings.take(len(values))
	for i, v := range values {
		cores[i] = v[len(prefix) : len(v)-len(suffix)]
	}
	e.tag(encAffix)
	e.literal(prefix)
	e.literal(suffix)
	e.copyOr(cores, e.bare)
	return true
}

func (d *Decoder) affix(n int) form {
	prefix, suffix, cores := d.literal(MaxBytes), d.literal(MaxBytes), d.column(n)
	if cores == nil {
		return nil
	}
	size := int64(n)*int64(len(prefix)+len(suffix)) + totalLength(cores)
	return d.build(n, size, func(dst []byte, i int) []byte {
		return append(cores.Append(append(dst, prefix...), i), suffix...)
	})
}

func sharedSuffix(a, b string) int {
	n := min(len(a), len(b))
	for i := range n {
		if a[len(a)-1-i] != b[len(b)-1-i] {
			return i
		}
	}
	return n
}
