package store

import (
	"context"
	"fmt"

	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
)

// driftedWeight is the share of the workload that has to move before a replan is advised.
const driftedWeight = 0.25

// Stats are the sizes of a store.
type Stats struct {
	Documents  int
	InputBytes int64 // their original size
	FileBytes  int64
	// ReclaimableBytes estimates the free pages and removed documents that
	// [Store.Compact] would give back.
	ReclaimableBytes int64
	DecodedBytes     int64 // of all blocks, after decompression

	Containers, Subsets, Blocks, Segments int

	Profile       Profile
	Queries       int // in the workload
	FormatVersion int
	// Drift says why [Store.Replan] is worth running, or is empty if it is not.
	Drift string
}

// Stats measures the store. It decodes no block.
func (s *Store) Stats(ctx context.Context) (*Stats, error) {
	return read(ctx, s, func(snap *snapshot) (*Stats, error) {
		m := snap.manifest
		usage, err := snap.usage()
		if err != nil {
			return nil, err
		}
		stats := &Stats{
			InputBytes: m.Input(), Subsets: len(m.Plan.Subsets), Profile: Profile(m.Plan.Profile.String()),
			Queries: len(m.Workload), FormatVersion: m.Version, Drift: drift(m),
		}
		stats.Segments, stats.Blocks, stats.DecodedBytes = m.Totals()
		for _, holders := range usage.Holders {
			stats.Containers += min(len(holders), 1)
		}
		size, slack, err := s.file.Slack()
		if err != nil {
			return nil, err
		}
		stats.FileBytes, stats.ReclaimableBytes = size, max(slack, 0)
		for _, v := range m.Volumes {
			stats.Documents += v.Live()
			stats.ReclaimableBytes += int64(float64(v.Stored()) * float64(v.RemovedInput) / float64(v.Input))
		}
		return stats, nil
	})
}

func drift(m *manifest.Manifest) string {
	moved, growth := planning.Drift(m.Plan.Shares, m.Workload), float64(m.Input())/float64(max(m.Plan.Input, 1))
	switch {
	case len(m.Volumes) == 0:
		return ""
	case len(m.Plan.Shares) == 0 && moved > 0:
		return "the plan was made before there was a workload"
	case len(m.Workload) == 0 && moved > 0:
		return "the plan was made for a workload that is gone"
	case moved > driftedWeight:
		return fmt.Sprintf("%.0f%% of the workload's weight has moved since the plan was made", 100*moved)
	case growth > 2:
		return fmt.Sprintf("there is %.1f times as much data as the plan was made for", growth)
	case growth < 0.5:
		return fmt.Sprintf("only %.0f%% of the data that the plan was made for is left", 100*growth)
	}
	return ""
}
