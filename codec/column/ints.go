package column

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Several encodings hold a run of integers, whose number the reader knows. It
// is a layout byte and then:
//
//	0-8 planes   base (varint); that many planes in the ints stream, each with
//	             one byte of every integer minus base, least significant first
//	9   varints  base (varint); each integer minus base, as a uvarint in ints
//	10  signed   each integer as a varint in ints
//	11  deltas   the first (varint); integers: each later one minus the one before
//	12  runs     their number (uvarint); integers: values; integers: lengths - 1
//	13  novel    integers: 0 for one more than the greatest so far (at first
//	             for 0), or else the integer plus 1
//
// Arithmetic wraps, so a reader may work at any width that holds the results.
const (
	maxPlanes     = 8
	layoutVarints = 9
	layoutSigned  = 10
	layoutDeltas  = 11
	layoutRuns    = 12
	layoutNovel   = 13
)

// maxTransforms bounds how many deltas and runs the writer stacks.
const maxTransforms = 4

// ints writes xs, of which there is at least one.
func (e *Encoder) ints(xs []int64) {
	defer e.numbers.release(e.numbers.used)
	e.transformed(xs, maxTransforms)
}

func (e *Encoder) transformed(xs []int64, transforms int) {
	low, high, runs := survey(xs)
	if runs == 1 {
		e.uvarint(0)
		e.varint(low)
		return
	}
	if transforms > 0 && len(xs) >= 32 && runs*8 <= len(xs) {
		e.runs(xs, runs, transforms-1)
		return
	}
	sample := middle(xs, e.intSample())
	layout, cost := e.bestLayout(sample, low, high)
	if transforms > 0 && len(xs) >= 8 {
		steps := e.differences(sample)
		least, most, _ := survey(steps)
		if _, stepCost := e.bestLayout(steps, least, most); stepCost+2 < clearGain*cost {
			e.uvarint(layoutDeltas)
			e.varint(xs[0])
			e.transformed(e.differences(xs), transforms-1)
			return
		}
	}
	e.cost += cost * float64(len(xs)) / float64(len(sample))
	e.laidOut(xs, layout, low)
}

func (e *Encoder) intSample() int {
	if e.style == Quick {
		return 512
	}
	return 4096
}

func survey(xs []int64) (low, high int64, runs int) {
	low, high, runs = xs[0], xs[0], 1
	last := xs[0]
	for _, x := range xs[1:] {
		low, high = min(low, x), max(high, x)
		if x != last {
			runs++
		}
		last = x
	}
	return low, high, runs
}

func (e *Encoder) differences(xs []int64) []int64 {
	steps := e.numbers.take(len(xs) - 1)
	for i := range steps {
		steps[i] = xs[i+1] - xs[i]
	}
	return steps
}

// bestLayout chooses between planes and varints for integers from low to high.
func (e *Encoder) bestLayout(xs []int64, low, high int64) (layout int, cost float64) {
	layout = (bits.Len64(uint64(high-low)) + 7) / 8
	for plane := range layout {
		e.buffer = appendPlane(e.buffer[:0], xs, planeBase(layout, low, high), plane)
		cost += estimate(e.buffer)
	}
	if layout <= 1 {
		return layout, cost
	}
	varints := layoutVarints
	if low < 0 && high > 0 {
		varints = layoutSigned
	}
	e.buffer = appendVarints(e.buffer[:0], xs, varints, low)
	if other := estimate(e.buffer); other < cost {
		return varints, other
	}
	return layout, cost
}

// planeBase returns a base that keeps small integers the bytes they are, so
// that they look alike from column to column, or else centres them in a byte.
func planeBase(planes int, low, high int64) int64 {
	fits := func(base int64) bool { return base <= low && bits.Len64(uint64(high-base)) <= 8*planes }
	if fits(0) {
		return 0
	}
	if centred := (low-128)&^255 + 128; low < 0 && fits(centred) {
		return centred
	}
	return low
}

func (e *Encoder) laidOut(xs []int64, layout int, low int64) {
	e.uvarint(layout)
	if layout > maxPlanes {
		if layout == layoutVarints {
			e.varint(low)
		}
		start := len(e.Streams[Ints])
		e.Streams[Ints] = appendVarints(e.Streams[Ints], xs, layout, low)
		e.cut(Ints, start)
		return
	}
	base := planeBase(layout, low, slices.Max(xs))
	e.varint(base)
	for plane := range layout {
		start := len(e.Streams[Ints])
		e.Streams[Ints] = appendPlane(e.Streams[Ints], xs, base, plane)
		e.cut(Ints, start)
	}
}

func appendPlane(dst []byte, xs []int64, base int64, plane int) []byte {
	dst = slices.Grow(dst, len(xs))
	out, shift := dst[len(dst):][:len(xs)], uint(8*plane)%64
	for i, x := range xs {
		out[i] = byte(uint64(x-base) >> shift)
	}
	return dst[:len(dst)+len(xs)]
}

func appendVarints(dst []byte, xs []int64, layout int, base int64) []byte {
	for _, x := range xs {
		if layout == layoutSigned {
			dst = binary.AppendUvarint(dst, zigzag(x))
		} else {
			dst = binary.AppendUvarint(dst, uint64(x-base))
		}
	}
	return dst
}

func (e *Encoder) runs(xs []int64, runs, transforms int) {
	values, lengths := e.numbers.take(runs)[:0], e.numbers.take(runs)[:0]
	for i, x := range xs {
		if i > 0 && x == xs[i-1] {
			lengths[len(lengths)-1]++
		} else {
			values, lengths = append(values, x), append(lengths, 0)
		}
	}
	e.uvarint(layoutRuns)
	e.uvarint(runs)
	e.transformed(values, transforms)
	e.transformed(lengths, 0)
}

// novel writes codes that first appear in ascending order.
func (e *Encoder) novel(codes []int64) {
	marked, next := e.numbers.take(len(codes)), int64(0)
	for i, code := range codes {
		if marked[i] = code + 1; code == next {
			marked[i] = 0
			next++
		}
	}
	e.uvarint(layoutNovel)
	e.ints(marked)
}

func zigzag(x int64) uint64   { return uint64(x<<1 ^ x>>63) }
func unzigzag(x uint64) int64 { return int64(x>>1) ^ -int64(x&1) }
