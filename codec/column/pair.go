package column

import "strings"

// The pair encoding cuts values such as paths and links in two, so that each
// half can have an encoding of its own:
//
//	column  the start of each value
//	column  the rest

// lastStep returns where the last step of a path begins, or 0.
func lastStep(value string) int {
	for i := len(value); i > 0; i-- {
		if c := value[i-1]; c == '/' || c == '#' || c == '_' || c == ':' {
			return i
		}
	}
	return 0
}

// mayPair reports whether the values look like paths.
func (e *Encoder) mayPair(values []string) bool {
	const minValues, sampleSize = 64, 16
	if e.style == Quick || e.inPair || len(values) < minValues {
		return false
	}
	paths := 0
	for _, value := range spaced(values, sampleSize) {
		if len(value) <= 4*maxSpelled && lastStep(value) > 0 && !strings.ContainsAny(value, " \n") {
			paths++
		}
	}
	return paths*4 >= sampleSize*3 && !isBinary(values)
}

func (e *Encoder) pair(values []string) {
	e.inPair = true
	e.tag(encPair)
	e.column(e.intern(len(values), func(i int) string { return values[i][:lastStep(values[i])] }))
	e.column(e.intern(len(values), func(i int) string { return values[i][lastStep(values[i]):] }))
	e.inPair = false
}

func (d *Decoder) pair(n int) form {
	starts, rests := d.column(n), d.column(n)
	if d.err != nil {
		return nil
	}
	return d.build(n, totalLength(starts)+totalLength(rests), func(dst []byte, i int) []byte {
		return rests.Append(starts.Append(dst, i), i)
	})
}
