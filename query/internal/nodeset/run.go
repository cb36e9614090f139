package nodeset

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/xcask/xcask/codec/structure"
)

// A Run is some instances of one path, in order: those in list, or if that is
// nil, all from lo up to hi. Runs share their lists and never change them.
type Run struct {
	Path   structure.PathID
	Lo, Hi int32
	List   []int32
}

// Single returns the run of one node.
func Single(n structure.Node) Run { return Run{Path: n.Path, Lo: n.Ordinal, Hi: n.Ordinal + 1} }

// RunOf takes ascending, distinct ordinals.
func RunOf(path structure.PathID, list []int32) Run {
	if len(list) == 0 {
		return Run{Path: path}
	}
	r := Run{Path: path, Lo: list[0], Hi: list[len(list)-1] + 1}
	if int(r.Hi-r.Lo) > len(list) {
		r.List = list
	}
	return r
}

// SortedRun takes any ordinals, and reorders them in place.
func SortedRun(path structure.PathID, list []int32) Run {
	slices.Sort(list)
	return RunOf(path, slices.Compact(list))
}

// Len returns the number of members.
func (r *Run) Len() int {
	if r.List != nil {
		return len(r.List)
	}
	return int(r.Hi - r.Lo)
}

// At returns the ordinal of a member by its index.
func (r *Run) At(i int) int32 {
	if r.List != nil {
		return r.List[i]
	}
	return r.Lo + int32(i)
}

// Node returns a member by its index.
func (r *Run) Node(i int) structure.Node { return structure.Node{Path: r.Path, Ordinal: r.At(i)} }

// Rank counts the members below an ordinal. It is quickest if the answer is
// hint or a little more.
func (r *Run) Rank(ordinal int32, hint int) int {
	if r.List != nil {
		return Seek(r.List, ordinal, hint)
	}
	return int(min(max(ordinal, r.Lo), r.Hi) - r.Lo)
}

// Seek counts the entries below x, galloping up from hint.
func Seek[T cmp.Ordered](sorted []T, x T, hint int) int {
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

// Has reports whether an ordinal is a member.
func (r *Run) Has(ordinal int32) bool {
	return r.Lo <= ordinal && ordinal < r.Hi && r.At(r.Rank(ordinal, 0)) == ordinal
}

// Slice returns the members from index i up to j.
func (r *Run) Slice(i, j int) Run {
	if r.List != nil {
		return RunOf(r.Path, r.List[i:j:j])
	}
	return Run{Path: r.Path, Lo: r.Lo + int32(i), Hi: r.Lo + int32(j)}
}

// Between returns the members from ordinal lo up to hi.
func (r *Run) Between(lo, hi int32) Run {
	i := r.Rank(lo, 0)
	return r.Slice(i, r.Rank(hi, i))
}

// AppendTo appends the ordinals to dst.
func (r *Run) AppendTo(dst []int32) []int32 {
	if r.List != nil {
		return append(dst, r.List...)
	}
	return AppendRange(dst, r.Lo, r.Hi)
}

// AppendRange appends the ordinals from lo up to hi to dst.
func AppendRange(dst []int32, lo, hi int32) []int32 {
	dst = slices.Grow(dst, int(hi-lo))
	for ordinal := lo; ordinal < hi; ordinal++ {
		dst = append(dst, ordinal)
	}
	return dst
}

// Intersect returns the members that another run of the path has too.
func (r *Run) Intersect(other Run) Run {
	short, long := *r, other
	if short.List == nil || long.List != nil && long.Len() < short.Len() {
		short, long = long, short
	}
	if long.List == nil {
		return short.Between(long.Lo, long.Hi)
	}
	both, j := make([]int32, 0, len(short.List)), 0
	for _, ordinal := range short.List {
		if j = Seek(long.List, ordinal, j); j < len(long.List) && long.List[j] == ordinal {
			both = append(both, ordinal)
		}
	}
	return RunOf(r.Path, both)
}

// Without takes away some of r's own members.
func (r *Run) Without(part Run) Run {
	if part.Len() == 0 {
		return *r
	}
	rest, j := make([]int32, 0, r.Len()-part.Len()), 0
	for i := 0; len(rest) < cap(rest); i++ {
		if ordinal := r.At(i); j < part.Len() && part.At(j) == ordinal {
			j++
		} else {
			rest = append(rest, ordinal)
		}
	}
	return RunOf(r.Path, rest)
}

// Unite merges runs of one path, none of them empty.
func Unite(runs []Run) Run {
	span, total := Run{Path: runs[0].Path, Lo: runs[0].Lo}, 0
	for i := range runs {
		span.Lo, span.Hi, total = min(span.Lo, runs[i].Lo), max(span.Hi, runs[i].Hi), total+runs[i].Len()
	}
	if slices.ContainsFunc(runs, func(r Run) bool { return r.Len() == span.Len() }) {
		return span
	}
	list := make([]int32, 0, min(total, span.Len()))
	if total < span.Len()/256 {
		for i := range runs {
			list = runs[i].AppendTo(list)
		}
		return SortedRun(span.Path, list)
	}
	marks := make([]uint64, span.Len()/64+1)
	for _, r := range runs {
		for i := range r.Len() {
			bit := uint32(r.At(i) - span.Lo)
			marks[bit/64] |= 1 << (bit % 64)
		}
	}
	for i, word := range marks {
		for ; word != 0; word &= word - 1 {
			list = append(list, span.Lo+int32(i*64+bits.TrailingZeros64(word)))
		}
	}
	return RunOf(span.Path, list)
}

// Ranges returns the start and the end of each range of consecutive members of a
// run that has a list, or nil if there are more than most. An index leaves few.
func (r *Run) Ranges(most int) (bounds []int32) {
	for rest := r.List; len(rest) > 0; {
		if len(bounds) == 2*most {
			return nil
		}
		n, stride := 1, 1
		for ; stride > 0; stride /= 2 {
			for n+stride <= len(rest) && int(rest[n+stride-1]-rest[0]) == n+stride-1 {
				n, stride = n+stride, 2*stride
			}
		}
		bounds, rest = append(bounds, rest[0], rest[n-1]+1), rest[n:]
	}
	return bounds
}
