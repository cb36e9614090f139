package query

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A run is some instances of one path, in order: those in list, or if that is
// nil, all from lo up to hi. Runs share their lists and never change them.
type run struct {
	path   structure.PathID
	lo, hi int32
	list   []int32
}

func single(n structure.Node) run { return run{path: n.Path, lo: n.Ordinal, hi: n.Ordinal + 1} }

// runOf takes ascending, distinct ordinals.
func runOf(path structure.PathID, list []int32) run {
	if len(list) == 0 {
		return run{path: path}
	}
	r := run{path: path, lo: list[0], hi: list[len(list)-1] + 1}
	if int(r.hi-r.lo) > len(list) {
		r.list = list
	}
	return r
}

// sortedRun takes any ordinals, and reorders them in place.
func sortedRun(path structure.PathID, list []int32) run {
	slices.Sort(list)
	return runOf(path, slices.Compact(list))
}

func (r *run) len() int {
	if r.list != nil {
		return len(r.list)
	}
	return int(r.hi - r.lo)
}

func (r *run) at(i int) int32 {
	if r.list != nil {
		return r.list[i]
	}
	return r.lo + int32(i)
}

func (r *run) node(i int) structure.Node { return structure.Node{Path: r.path, Ordinal: r.at(i)} }

// rank counts the members below an ordinal. It is quickest if the answer is
// hint or a little more.
func (r *run) rank(ordinal int32, hint int) int {
	if r.list != nil {
		return seek(r.list, ordinal, hint)
	}
	return int(min(max(ordinal, r.lo), r.hi) - r.lo)
}

// seek counts the entries below x, galloping up from hint.
func seek[T cmp.Ordered](sorted []T, x T, hint int) int {
	lo, hi := 0, min(hint, len(sorted))
	if hi == 0 || sorted[hi-1] < x {
		lo = hi
		for stride := 1; hi < len(sorted) && sorted[hi] < x; stride *= 2 {
			lo, hi = hi+1, min(hi+stride, len(sorted))
		}
	}
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); sorted[mid] < x {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (r *run) has(ordinal int32) bool {
	return r.lo <= ordinal && ordinal < r.hi && r.at(r.rank(ordinal, 0)) == ordinal
}

// slice returns the members from index i up to j.
func (r *run) slice(i, j int) run {
	if r.list != nil {
		return runOf(r.path, r.list[i:j:j])
	}
	return run{path: r.path, lo: r.lo + int32(i), hi: r.lo + int32(j)}
}

// between returns the members from ordinal lo up to hi.
func (r *run) between(lo, hi int32) run {
	i := r.rank(lo, 0)
	return r.slice(i, r.rank(hi, i))
}

func (r *run) appendTo(dst []int32) []int32 {
	if r.list != nil {
		return append(dst, r.list...)
	}
	return appendRange(dst, r.lo, r.hi)
}

func appendRange(dst []int32, lo, hi int32) []int32 {
	dst = slices.Grow(dst, int(hi-lo))
	for ordinal := lo; ordinal < hi; ordinal++ {
		dst = append(dst, ordinal)
	}
	return dst
}

func (r *run) intersect(other run) run {
	short, long := *r, other
	if short.list == nil || long.list != nil && long.len() < short.len() {
		short, long = long, short
	}
	if long.list == nil {
		return short.between(long.lo, long.hi)
	}
	both, j := make([]int32, 0, len(short.list)), 0
	for _, ordinal := range short.list {
		if j = seek(long.list, ordinal, j); j < len(long.list) && long.list[j] == ordinal {
			both = append(both, ordinal)
		}
	}
	return runOf(r.path, both)
}

// without takes away some of r's own members.
func (r *run) without(part run) run {
	if part.len() == 0 {
		return *r
	}
	rest, j := make([]int32, 0, r.len()-part.len()), 0
	for i := 0; len(rest) < cap(rest); i++ {
		if ordinal := r.at(i); j < part.len() && part.at(j) == ordinal {
			j++
		} else {
			rest = append(rest, ordinal)
		}
	}
	return runOf(r.path, rest)
}

// unite merges runs of one path, none of them empty.
func unite(runs []run) run {
	span, total := run{path: runs[0].path, lo: runs[0].lo}, 0
	for i := range runs {
		span.lo, span.hi, total = min(span.lo, runs[i].lo), max(span.hi, runs[i].hi), total+runs[i].len()
	}
	if slices.ContainsFunc(runs, func(r run) bool { return r.len() == span.len() }) {
		return span
	}
	list := make([]int32, 0, min(total, span.len()))
	if total < span.len()/256 {
		for i := range runs {
			list = runs[i].appendTo(list)
		}
		return sortedRun(span.path, list)
	}
	marks := make([]uint64, span.len()/64+1)
	for _, r := range runs {
		for i := range r.len() {
			bit := uint32(r.at(i) - span.lo)
			marks[bit/64] |= 1 << (bit % 64)
		}
	}
	for i, word := range marks {
		for ; word != 0; word &= word - 1 {
			list = append(list, span.lo+int32(i*64+bits.TrailingZeros64(word)))
		}
	}
	return runOf(span.path, list)
}
