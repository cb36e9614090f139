package planning

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// IsNewestFormat reports whether a rewrite would gain nothing from the format.
func IsNewestFormat(m *manifest.Manifest) bool {
	return !slices.ContainsFunc(m.Volumes, func(v manifest.Volume) bool {
		return slices.ContainsFunc(v.Segments, func(s manifest.Segment) bool { return s.Format < manifest.Version })
	})
}

// IsPlainAndCurrent reports whether the store has a plan that was made for no
// workload and for about the data that it has, so that planning again would find little.
func IsPlainAndCurrent(m *manifest.Manifest) bool {
	const change = 1.25
	planned, input := float64(m.Plan.Input), float64(m.Input())
	return IsNewestFormat(m) && len(m.Plan.Tuning.Subsets) == 0 && input <= change*planned && planned <= change*input &&
		(!m.Plan.Deliberate || m.Plan.Tuning.PlainBytes > 0)
}

// HasLostQueries reports whether the plan was made for a query that has left the workload.
func HasLostQueries(m *manifest.Manifest) bool {
	now := map[uint32]bool{}
	for _, s := range Shares(m.Workload) {
		now[s.Query] = true
	}
	return slices.ContainsFunc(m.Plan.Shares, func(s manifest.Share) bool { return !now[s.Query] })
}

// MeasuredCosts returns what each query of the workload took when the plan was
// made. A cost is zero if it was not measured, or the documents have changed since.
func MeasuredCosts(m *manifest.Manifest) []manifest.Cost {
	measured, costs := map[uint32]manifest.Cost{}, make([]manifest.Cost, len(m.Workload))
	for _, s := range m.Plan.Shares {
		measured[s.Query] = s.Cost
	}
	for i, s := range Shares(m.Workload) {
		if m.Plan.Input == m.Input() {
			costs[i] = measured[s.Query]
		}
	}
	return costs
}

// Move returns the work of moving some containers, in the order given, to other
// subsets of plan. The rest stay where each segment has them.
func (u *Usage) Move(indexes []*volume.Index, plan *manifest.Plan, moves map[manifest.SubsetID][]structure.PathID) (all [][]*volume.Revision) {
	moved := make([]place, len(u.Paths))
	for id, paths := range moves {
		for rank, p := range paths {
			moved[p] = place{subset: id, rank: int64(rank)}
		}
	}
	for v, x := range indexes {
		revisions := make([]*volume.Revision, x.CountSegments())
		for segment, blocks := range x.Segments() {
			stored := map[structure.PathID]place{}
			for _, b := range blocks {
				for _, c := range b.Chunks {
					if _, seen := stored[c.Path]; !seen {
						stored[c.Path] = place{subset: b.Subset, rank: int64(len(stored))}
					}
				}
			}
			revisions[segment] = x.Revise(segment, func(paths []structure.PathID) []volume.Group {
				return group(plan, paths, func(p structure.PathID) place { return cmp.Or(moved[u.Lifted[v][p]], stored[p]) })
			})
		}
		all = append(all, revisions)
	}
	return all
}
