package store

import (
	"context"
	"time"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/store/internal/planning"
)

// A Plan is how the store is laid out, and what that costs its workload.
type Plan struct {
	Profile  Profile
	Workload []WorkloadQuery
	Subsets  []Subset
	// Cost is the sum over the workload of weight times predicted time: that of a
	// [QueryCost] where there is one, and otherwise an estimate of the time to decode.
	// Without a workload it is the time to decode everything.
	Cost time.Duration
	// Costs has, for each query of the workload, what it took when the plan was made.
	// That is zero for a later query, and for all once the documents have changed.
	Costs  []QueryCost
	Levers []Lever
}

// A Subset is containers that are compressed together.
type Subset struct {
	ID        int
	Codec     string
	BlockSize int // the decoded bytes that a block aims at
	Blocks    int
	Layout    Layout

	StoredBytes, DecodedBytes int64
	DecodeTime                time.Duration // predicted, for all its blocks
	Cost                      time.Duration // its part of [Plan.Cost]
	Queries                   []int         // those that may read it, as indexes into [Plan.Workload]

	Containers []Container
}

// A Container is what a subset holds of one path.
type Container struct {
	Path string
	// Holds is "structure" for the children of an element or document, "values",
	// or "spelling" for what only [Store.Get] reads.
	Holds  string
	Values int64
	Blocks int
	// Filtered reports that a search for one value can skip blocks by Bloom filters.
	Filtered bool
	// StoredBytes is an estimate: its share of blocks that are compressed as a whole.
	StoredBytes, DecodedBytes int64
}

// Plan describes the stored plan. It decodes no block.
func (s *Store) Plan(ctx context.Context) (*Plan, error) {
	return read(ctx, s, func(snap *snapshot) (*Plan, error) {
		usage, uses, err := snap.usageByWorkload()
		if err != nil {
			return nil, err
		}
		plan := &Plan{Profile: Profile(snap.manifest.Plan.Profile.String()), Workload: describeWorkload(snap.manifest.Workload)}
		plan.Levers = describeLevers(snap.manifest, usage)
		for _, cost := range planning.MeasuredCosts(snap.manifest) {
			plan.Costs = append(plan.Costs, describeCost(cost))
		}
		for i, cost := range usage.Costs(uses) {
			u := &usage.Subsets[i]
			subset := Subset{
				ID: int(u.ID), Codec: u.Codec.String(), BlockSize: u.BlockSize, Blocks: u.Blocks, Layout: describeLayout(u),
				StoredBytes: u.Stored, DecodedBytes: u.Decoded, DecodeTime: u.WholeTime(), Cost: cost,
			}
			for j := range u.Containers {
				subset.Containers = append(subset.Containers, describeContainer(usage.Summary, &u.Containers[j]))
			}
			plan.Subsets, plan.Cost = append(plan.Subsets, subset), planning.AddCost(plan.Cost, cost)
		}
		for q, use := range uses {
			for i, reads := range usage.Reads(use.Touches) {
				if len(reads) > 0 {
					plan.Subsets[i].Queries = append(plan.Subsets[i].Queries, q)
				}
			}
		}
		return plan, nil
	})
}

func (snap *snapshot) usageByWorkload() (*planning.Usage, []planning.Use, error) {
	usage, err := snap.usage()
	if err != nil {
		return nil, nil, err
	}
	uses, err := planning.Uses(snap.manifest, usage.Summary)
	return usage, uses, err
}

func describeContainer(s *structure.Summary, c *planning.ContainerUsage) Container {
	holds := "values"
	if kind := s.Paths[c.Path].Kind; kind.HasStructure() {
		holds = "structure"
	} else if kind.IsSide() {
		holds = "spelling"
	}
	return Container{
		Path: s.Name(c.Path), Holds: holds, Values: c.Values, Blocks: len(c.Blocks), Filtered: c.Filtered,
		StoredBytes: c.Stored, DecodedBytes: c.Decoded,
	}
}
