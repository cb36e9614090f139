package planning

import (
	"errors"
	"slices"
	"time"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// A load does not know how many segments it will have, so one that is full may
// spend only this part of what is left of the time to compress.
const segmentShare = 3

// allowance returns what the next segment may spend.
func (pl *Placer) allowance(full bool) time.Duration {
	left := max(pl.Options.MaxCompress-pl.compressing, 1)
	if full {
		return max(left/segmentShare, 1)
	}
	return left
}

// solveSegment plans part of a load that has several segments. Only the whole
// can fail a budget, so here one that is too tight is met as nearly as can be.
func (pl *Placer) solveSegment(pr *problem, o planner.Options) (*planner.Plan, error) {
	if o.MaxDecompress = 0; o.MaxCompress > 0 {
		o.MaxCompress = pl.allowance(true)
	}
	plan, err := pr.solve(pl.Context, o)
	if refusal, ok := errors.AsType[*planner.BudgetError](err); ok {
		o.MaxCompress = refusal.Least
		return pr.solve(pl.Context, o)
	}
	return plan, err
}

// throttle moves the costliest groups of a segment to quicker codecs until it is within its allowance.
func (pl *Placer) throttle(v *placed, groups []volume.Group, containers []*column.List, full bool) {
	times, total := make([]time.Duration, len(groups)), time.Duration(0)
	predict := func(i int) {
		total -= times[i]
		times[i] = groups[i].Codec.CompressTime(int(pl.decodedShare * float64(memory(containers, groups[i].Paths))))
		total += times[i]
	}
	before := make([]codec.ID, len(groups))
	for i := range groups {
		before[i] = groups[i].Codec
		predict(i)
	}
	for total > pl.allowance(full) {
		i := slices.Index(times, slices.Max(times))
		if groups[i].Codec == codec.Raw {
			break
		}
		groups[i].Codec--
		predict(i)
	}
	pl.compressing += total
	for i := range groups {
		if g := &groups[i]; g.Codec != before[i] {
			g.Subset = pl.Manifest.Plan.Add(g.Subset)
			v.moveTo(g.ID, g.Paths)
		}
	}
}

func (v *placed) moveTo(subset manifest.SubsetID, paths []structure.PathID) {
	for _, p := range paths {
		v.places[p].subset = subset
	}
}

// CompressTime predicts the time that it took to compress all blocks.
func CompressTime(indexes []*volume.Index) (total time.Duration) {
	for _, x := range indexes {
		for _, blocks := range x.Segments() {
			for i := range blocks {
				total += blocks[i].Codec.CompressTime(blocks[i].Decoded)
			}
		}
	}
	return total
}

// RoundUp keeps three digits, so that a time is easy to type back.
func RoundUp(t time.Duration) time.Duration {
	step := time.Duration(1)
	for t/step >= 1000 {
		step *= 10
	}
	return (t + step - 1) / step * step
}
