package column

// An unsigned is a width that codes and numbers are kept at.
type unsigned interface {
	uint8 | uint16 | uint32 | uint64
}

// The loops below write every row to a batch and keep only those that pass,
// which leaves the processor no branch to guess.
const batchSize = 256

// selectEach tests the rows one by one.
func selectEach(dst []int32, f form, t Test, lo, hi int, base int32) []int32 {
	for i := lo; i < hi; i++ {
		if t.numeric() && t.holdsNumber(f.number(i)) || !t.numeric() && t.Holds(f.at(i)) {
			dst = append(dst, base+int32(i))
		}
	}
	return dst
}

// selectAll appends n rows from first on.
func selectAll(dst []int32, first int32, n int) []int32 {
	for i := range int32(n) {
		dst = append(dst, first+i)
	}
	return dst
}

// selectBetween appends first+i where xs[i]-from <= span. The subtraction
// wraps, so the outside of a range is a range too.
func selectBetween[T unsigned](dst []int32, xs []T, from, span T, first int32) []int32 {
	var batch [batchSize]int32
	for len(xs) > 0 {
		n, kept := min(len(xs), batchSize), uint(0)
		for i, x := range xs[:n] {
			batch[kept%batchSize] = first + int32(i)
			if x-from <= span {
				kept++
			}
		}
		dst, xs, first = append(dst, batch[:kept]...), xs[n:], first+int32(n)
	}
	return dst
}

// selectMarked appends first+i where marks[codes[i]] is 1, and not 0.
func selectMarked[T unsigned](dst []int32, codes []T, marks []uint8, first int32) []int32 {
	var batch [batchSize]int32
	for len(codes) > 0 {
		n, kept := min(len(codes), batchSize), uint(0)
		for i, code := range codes[:n] {
			batch[kept%batchSize] = first + int32(i)
			kept += uint(marks[code])
		}
		dst, codes, first = append(dst, batch[:kept]...), codes[n:], first+int32(n)
	}
	return dst
}

// complement replaces the rows in dst[start:] by the others among n from first on.
func complement(dst []int32, start int, first int32, n int) []int32 {
	end, next := len(dst), first
	for i := start; i < end; i++ {
		dst = selectAll(dst, next, int(dst[i]-next))
		next = dst[i] + 1
	}
	dst = selectAll(dst, next, n-int(next-first))
	return append(dst[:start], dst[end:]...)
}
