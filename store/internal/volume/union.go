package volume

import (
	"errors"
	"math"
	"sort"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
)

// A Merged is the path summary of several volumes, as if they had been loaded
// together in order.
type Merged struct {
	*structure.Summary
	// Parts lists, for each path, the volumes that have it.
	Parts [][]Part
	// Lifted translates each volume's paths.
	Lifted [][]structure.PathID
}

// A Part is the instances of a merged path that one volume has.
type Part struct {
	Volume int
	Path   structure.PathID // in that volume
	First  int64            // instances in the volumes before
}

// Merge merges summaries. A count that passes 31 bits stays at the largest.
func Merge(indexes []*Index) *Merged {
	m := &Merged{Summary: structure.NewSummary(), Parts: make([][]Part, 1), Lifted: make([][]structure.PathID, len(indexes))}
	totals := make([]int64, 1)
	for v, x := range indexes {
		m.Lifted[v] = make([]structure.PathID, len(x.Paths))
		for p := range x.Paths {
			path, id := &x.Paths[p], structure.Root
			if p > 0 {
				id = m.Intern(m.Lifted[v][path.Parent], path.Step)
			}
			if int(id) == len(totals) {
				totals, m.Parts = append(totals, 0), append(m.Parts, nil)
			}
			m.Lifted[v][p] = id
			m.Parts[id] = append(m.Parts[id], Part{v, structure.PathID(p), totals[id]})
			totals[id] += int64(path.Count)
			merged := &m.Paths[id]
			merged.Count = int32(min(totals[id], math.MaxInt32))
			merged.Repeats = merged.Repeats || path.Repeats || merged.Count == math.MaxInt32
		}
	}
	return m
}

// A Union presents several volumes as one source, for collection().
type Union struct {
	merged  *Merged
	sources []*Source
}

// A position of a child list is the volume's number above the position within it.
const positionBits = 40

// NewUnion returns the union of the sources whose indexes were merged.
func NewUnion(merged *Merged, sources []*Source) (*Union, error) {
	for p := range merged.Paths {
		if merged.Paths[p].Count == math.MaxInt32 {
			return nil, errors.New("collection() cannot span more than 2,147,483,646 nodes on one path")
		}
	}
	return &Union{merged, sources}, nil
}

// Summary returns the merged summary.
func (u *Union) Summary() *structure.Summary { return u.merged.Summary }

// from returns the parts of p that lie in a volume or after it.
func (u *Union) from(p structure.PathID, volume int) []Part {
	parts := u.merged.Parts[p]
	return parts[sort.Search(len(parts), func(i int) bool { return parts[i].Volume >= volume }):]
}

// Lift translates a node of one volume.
func (u *Union) Lift(volume int, n structure.Node) structure.Node {
	p := u.merged.Lifted[volume][n.Path]
	return structure.Node{Path: p, Ordinal: int32(u.from(p, volume)[0].First) + n.Ordinal}
}

// lower finds the volume that has n, and n's name there. An ordinal past the
// last belongs to the last volume.
func (u *Union) lower(n structure.Node) (Part, *Source, structure.Node) {
	parts := u.merged.Parts[n.Path]
	part := parts[sort.Search(len(parts), func(i int) bool { return parts[i].First > int64(n.Ordinal) })-1]
	return part, u.sources[part.Volume], structure.Node{Path: part.Path, Ordinal: n.Ordinal - int32(part.First)}
}

// Lower is the inverse of Lift.
func (u *Union) Lower(n structure.Node) (*Source, structure.Node) {
	_, source, local := u.lower(n)
	return source, local
}

func (u *Union) parentOf(p structure.PathID) structure.PathID { return u.merged.Paths[p].Parent }

// FirstChild implements query.Source, as do the methods below.
func (u *Union) FirstChild(child structure.PathID, parent int32) int32 {
	owner, source, local := u.lower(structure.Node{Path: u.parentOf(child), Ordinal: parent})
	switch parts := u.from(child, owner.Volume); {
	case len(parts) == 0:
		return u.merged.Paths[child].Count
	case parts[0].Volume > owner.Volume:
		return int32(parts[0].First)
	default:
		return int32(parts[0].First) + source.FirstChild(parts[0].Path, local.Ordinal)
	}
}

// FirstChildren appends FirstChild of each of parents.
func (u *Union) FirstChildren(dst []int32, child structure.PathID, parents []int32) []int32 {
	for _, parent := range parents {
		dst = append(dst, u.FirstChild(child, parent))
	}
	return dst
}

// Parent returns the ordinal of n's parent.
func (u *Union) Parent(n structure.Node) int32 {
	part, source, local := u.lower(n)
	return int32(u.from(u.parentOf(n.Path), part.Volume)[0].First) + source.Parent(local)
}

// Parents appends Parent of each of ordinals.
func (u *Union) Parents(dst []int32, child structure.PathID, ordinals []int32) []int32 {
	for _, ordinal := range ordinals {
		dst = append(dst, u.Parent(structure.Node{Path: child, Ordinal: ordinal}))
	}
	return dst
}

// ChildSpan returns the part of the child list that belongs to n.
func (u *Union) ChildSpan(n structure.Node) (lo, hi int64) {
	part, source, local := u.lower(n)
	lo, hi = source.ChildSpan(local)
	base := int64(part.Volume) << positionBits
	return base + lo, base + hi
}

// ChildAt returns an entry of the child list of path parent.
func (u *Union) ChildAt(parent structure.PathID, position int64) structure.Node {
	part := u.from(parent, int(position>>positionBits))[0]
	return u.Lift(part.Volume, u.sources[part.Volume].ChildAt(part.Path, position&(1<<positionBits-1)))
}

// Position returns n's place in the child list of its parent path.
func (u *Union) Position(n structure.Node) int64 {
	part, source, local := u.lower(n)
	return int64(part.Volume)<<positionBits + source.Position(local)
}

// Value returns the value of n.
func (u *Union) Value(n structure.Node) string {
	_, source, local := u.lower(n)
	return source.Value(local)
}

// Chunk returns the run of values that has n's, and the ordinal of its first.
func (u *Union) Chunk(n structure.Node) (values *column.Values, first int32) {
	part, source, local := u.lower(n)
	values, first = source.Chunk(local)
	return values, first + int32(part.First)
}

// Select appends the ordinals of p from lo up to hi whose values pass the test.
func (u *Union) Select(dst []int32, p structure.PathID, lo, hi int32, test column.Test) []int32 {
	for lo < hi {
		part, source, local := u.lower(structure.Node{Path: p, Ordinal: lo})
		base, start := int32(part.First), len(dst)
		end := min(hi-base, source.Index.Paths[part.Path].Count)
		dst = source.Select(dst, part.Path, local.Ordinal, end, test)
		for i := start; i < len(dst); i++ {
			dst[i] += base
		}
		lo = base + end
	}
	return dst
}

// LetGo is that of each volume's source.
func (u *Union) LetGo() {
	for _, source := range u.sources {
		source.LetGo()
	}
}
