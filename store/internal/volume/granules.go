package volume

import (
	"cmp"
	"maps"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/skipindex"
)

// granules divides the instances of some paths by the block that has their text,
// so that ruling a granule out spares a block.
func (s *Source) granules(paths []structure.PathID) (granules [][]skipindex.Run) {
	type place struct{ segment, offset int }
	order := func(a, b place) int { return cmp.Or(a.segment-b.segment, a.offset-b.offset) }
	byPlace, grouped := map[place][]skipindex.Run{}, s.Index.InRecordGroups()
	for _, p := range paths {
		var at place
		lo := int32(0)
		cut := func(hi int32) {
			if hi > lo {
				byPlace[at], lo = append(byPlace[at], skipindex.Run{Path: p, Lo: lo, Hi: hi}), hi
			}
		}
		for i, start := range s.textStarts(p, grouped) {
			// A path's runs have to ascend from granule to granule.
			if next := (place{start.block.Segment, start.block.Offset}); order(next, at) > 0 {
				if i > 0 {
					cut(start.ordinal)
				}
				at = next
			}
		}
		cut(s.Index.Paths[p].Count)
	}
	for _, at := range slices.SortedFunc(maps.Keys(byPlace), order) {
		granules = append(granules, byPlace[at])
	}
	return granules
}

// A textStart is the first instance of a path that has text in a block.
type textStart struct {
	ordinal int32
	block   *Block
}

// textStarts follows the main text of p, in order. In record groups any text
// below p shows where an instance is, also one that has none of the main.
func (s *Source) textStarts(p structure.PathID, grouped map[manifest.SubsetID]bool) (starts []textStart) {
	main, size := s.Index.MainText(p)
	if size == 0 {
		return nil
	}
	subset := s.Index.Chunks(main)[0].Block.Subset
	var visit func(structure.PathID)
	visit = func(below structure.PathID) {
		for _, c := range s.Index.Chunks(below) {
			if below == main || s.Index.Paths[below].Kind.HasValues() && grouped[subset] && c.Block.Subset == subset {
				starts = append(starts, textStart{s.Ancestor(structure.Node{Path: below, Ordinal: c.First}, p), c.Block})
			}
		}
		for _, child := range s.Index.Paths[below].Children {
			if inStringValue(s.Index.Paths[child].Kind) {
				visit(child)
			}
		}
	}
	visit(p)
	slices.SortStableFunc(starts, func(a, b textStart) int { return cmp.Compare(a.ordinal, b.ordinal) })
	return starts
}

// InRecordGroups says of each subset whether its blocks are record groups. Columns
// have a chunk or two for each block and container, and record groups many more.
func (x *Index) InRecordGroups() map[manifest.SubsetID]bool {
	excess, grouped := map[manifest.SubsetID]int{}, map[manifest.SubsetID]bool{}
	for _, blocks := range x.Segments() {
		for i := range blocks {
			excess[blocks[i].Subset] += len(blocks[i].Chunks) - 2
		}
	}
	for p := range x.Paths {
		if chunks := x.Chunks(structure.PathID(p)); len(chunks) > 0 {
			excess[chunks[0].Block.Subset] -= 2 * len(x.directories)
		}
	}
	for subset, n := range excess {
		grouped[subset] = n > 0
	}
	return grouped
}

// Ancestor returns the ordinal of the ancestor of n, or n itself, that is on path p.
func (s *Source) Ancestor(n structure.Node, p structure.PathID) int32 {
	for n.Path != p {
		n = structure.Node{Path: s.Index.Paths[n.Path].Parent, Ordinal: s.Parent(n)}
	}
	return n.Ordinal
}

// MainText returns the container that has the most of p's string values, and its
// decoded size. If none has any, that is p itself and 0.
func (x *Index) MainText(p structure.PathID) (main structure.PathID, size int) {
	main = p
	if x.Paths[p].Kind.HasValues() {
		for _, c := range x.Chunks(p) {
			size += c.Size + 1
		}
	}
	for _, child := range x.Paths[p].Children {
		if !inStringValue(x.Paths[child].Kind) {
			continue
		}
		if below, bytes := x.MainText(child); bytes > size {
			main, size = below, bytes
		}
	}
	return main, size
}
