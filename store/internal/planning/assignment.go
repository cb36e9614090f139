package planning

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// A place is a container's subset, and its rank in the packing order. The zero
// place is none.
type place struct {
	subset manifest.SubsetID
	rank   int64
	memory int // of the container when this load placed it; zero for a stored place
}

// storedPlace returns where a volume has the container of p.
func storedPlace(x *volume.Index, p structure.PathID) place {
	if len(x.Chunks(p)) == 0 {
		return place{}
	}
	c := x.Chunks(p)[0]
	return place{subset: c.Block.Subset, rank: int64(c.Block.Offset)<<24 + int64(c.Index)}
}

// group sorts paths into the groups that their places put them in.
func group(plan *manifest.Plan, paths []structure.PathID, placeOf func(structure.PathID) place) []volume.Group {
	slices.SortStableFunc(paths, func(a, b structure.PathID) int {
		pa, pb := placeOf(a), placeOf(b)
		return cmp.Or(cmp.Compare(pa.subset, pb.subset), cmp.Compare(pa.rank, pb.rank))
	})
	var groups []volume.Group
	for _, p := range paths {
		if id := placeOf(p).subset; len(groups) == 0 || groups[len(groups)-1].ID != id {
			i, _ := plan.Index(id)
			groups = append(groups, volume.Group{Subset: plan.Subsets[i]})
		}
		g := &groups[len(groups)-1]
		g.Paths = append(g.Paths, p)
	}
	return groups
}
