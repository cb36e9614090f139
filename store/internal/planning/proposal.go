package planning

import (
	"context"
	"slices"
	"time"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// A Proposal is a new plan for everything in a store.
type Proposal struct {
	*planner.Plan
	// Revisions has the work for each segment of each volume.
	Revisions [][]*volume.Revision
	Spent     time.Duration // in the planner
}

// Propose plans the stored containers again, and adds the subsets that are new
// to plan. A subset that stays as it is keeps its ID, and so its blocks.
func Propose(ctx context.Context, u *Usage, sources []*volume.Source, uses []Use, plan *manifest.Plan, o planner.Options) (*Proposal, error) {
	pr, err := u.sample(sources)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	o.Current = u.current(pr)
	made, err := pr.solve(ctx, uses, o)
	if err != nil {
		return nil, err
	}
	proposal := &Proposal{Plan: made, Spent: time.Since(start)}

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
	lookedUp := lookups(uses)
	for v, source := range sources {
		lifted := u.Lifted[v]
		layout := func(paths []structure.PathID) []volume.Group {
			return group(plan, paths, func(p structure.PathID) place { return places[lifted[p]] },
				func(p structure.PathID) bool { return lookedUp[lifted[p]] })
		}
		revisions := make([]*volume.Revision, len(source.Index.Segments))
		for segment := range revisions {
			revisions[segment] = source.Index.Revise(segment, layout)
		}
		proposal.Revisions = append(proposal.Revisions, revisions)
	}
	return proposal, nil
}

// Changed counts the subsets that have to be compressed anew in some segment.
func (p *Proposal) Changed() int {
	changed := map[manifest.SubsetID]bool{}
	for _, revision := range slices.Concat(p.Revisions...) {
		for _, g := range revision.Changed {
			changed[g.ID] = true
		}
	}
	return len(changed)
}

// newest returns the subset to which the container of p last went.
func (u *Usage) newest(p structure.PathID) int { return u.Holders[p][len(u.Holders[p])-1].Subset }

// current describes the stored plan to the planner. A subset that shares a
// container with another cannot stay as it is, and is left out.
func (u *Usage) current(pr *problem) []planner.Subset {
	var subsets []planner.Subset
	for i := range u.Subsets {
		s := &u.Subsets[i]
		if slices.ContainsFunc(s.Containers, func(c ContainerUsage) bool { return len(u.Holders[c.Path]) > 1 }) {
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
	i := u.newest(pr.paths[s.Containers[0]])
	stored, settings := &u.Subsets[i], settingsOf(s)
	settings.ID = stored.ID
	elsewhere := func(c int) bool { return u.newest(pr.paths[c]) != i }
	return stored.ID, stored.Subset == settings && len(stored.Containers) == len(s.Containers) &&
		!slices.ContainsFunc(s.Containers, elsewhere)
}
