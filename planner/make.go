package planner

import (
	"cmp"
	"context"

	"github.com/xcask/xcask/codec"
)

// Default returns the codec and block size for a subset of a few new, small
// containers, which are not worth planning.
func Default(p Profile) Subset {
	if p == Fast {
		return Subset{Codec: codec.ZstdFast, BlockSize: 256 << 10}
	}
	return Subset{Codec: codec.Zstd, BlockSize: 256 << 10}
}

// Make plans the containers for the workload.
func Make(ctx context.Context, containers []Container, workload []Query, o Options) (*Plan, error) {
	err := cmp.Or(ctx.Err(), o.Validate(), validateWorkload(workload, len(containers)), validateCurrent(o.Current, len(containers)))
	if err != nil {
		return nil, err
	}
	plan := &Plan{}
	for i, c := range containers {
		if i == 0 || o.Search != Single {
			plan.Subsets = append(plan.Subsets, Default(o.Profile))
		}
		s := &plan.Subsets[len(plan.Subsets)-1]
		s.Containers = append(s.Containers, i)
		if c.Sample != nil {
			s.DecodedBytes += int64(c.Sample.Bytes())
		}
	}
	return plan, nil
}
