package planning

import (
	"context"
	"slices"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// Propose plans the stored containers again for no workload, adds the subsets that
// are new to plan, and returns the work for each segment of each volume. A subset
// that stays as it is keeps its ID, and so its blocks. None of tuned does.
func Propose(ctx context.Context, u *Usage, sources []*volume.Source, tuned []manifest.TunedSubset, plan *manifest.Plan, o planner.Options) (all [][]*volume.Revision, _ error) {
	pr, err := u.sample(sources)
	if err != nil {
		return nil, err
	}
	o.Current = u.current(pr, tuned)
	made, err := pr.solve(ctx, o)
	if err != nil {
		return nil, err
	}

	places := make([]place, len(u.Paths))
	for _, s := range made.Subsets {
		id, same := u.storedAs(s, pr)
		if !same {
			id = plan.Add(settingsOf(s)).ID
		}
		for rank, c := range s.Containers {
			places[pr.paths[c]] = place{subset: id, rank: int64(rank)}
		}
	}
	for v, source := range sources {
		lifted := u.Lifted[v]
		layout := func(paths []structure.PathID) []volume.Group {
			return group(plan, paths, func(p structure.PathID) place { return places[lifted[p]] })
		}
		revisions := make([]*volume.Revision, source.Index.CountSegments())
		for segment := range revisions {
			revisions[segment] = source.Index.Revise(segment, layout)
		}
		all = append(all, revisions)
	}
	return all, nil
}

// Newest returns the subset to which the container of p last went.
func (u *Usage) Newest(p structure.PathID) int { return u.Holders[p][len(u.Holders[p])-1].Subset }

// current describes the stored plan to the planner. A subset that shares a
// container with another cannot stay as it is, and is left out, like one that is tuned.
func (u *Usage) current(pr *problem, tuned []manifest.TunedSubset) []planner.Subset {
	var subsets []planner.Subset
	for i := range u.Subsets {
		s := &u.Subsets[i]
		if len(s.Containers) == 0 || slices.ContainsFunc(tuned, func(t manifest.TunedSubset) bool { return t.ID == s.ID }) ||
			slices.ContainsFunc(s.Containers, func(c ContainerUsage) bool { return len(u.Holders[c.Path]) > 1 }) {
			continue
		}
		described := s.described()
		for _, c := range s.Containers {
			described.Containers = append(described.Containers, pr.numbers[c.Path])
		}
		subsets = append(subsets, described)
	}
	return subsets
}

// storedAs returns the stored subset that has the containers and settings of s.
func (u *Usage) storedAs(s planner.Subset, pr *problem) (manifest.SubsetID, bool) {
	i := u.Newest(pr.paths[s.Containers[0]])
	stored, settings := &u.Subsets[i], settingsOf(s)
	settings.ID = stored.ID
	elsewhere := func(c int) bool { return u.Newest(pr.paths[c]) != i }
	return stored.ID, stored.Subset == settings && len(stored.Containers) == len(s.Containers) &&
		!slices.ContainsFunc(s.Containers, elsewhere)
}
