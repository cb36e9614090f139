package store

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
)

// A Profile says what a plan should favour. Under each, the containers that the
// workload touches are planned for query speed.
type Profile string

// The profiles.
const (
	Fast     Profile = "fast"     // the quickest load
	Balanced Profile = "balanced" // small, and quick to query
	Archive  Profile = "archive"  // the smallest file
)

// A Search is a way of grouping containers into subsets.
type Search string

// The searches. The last three are baselines to compare with.
const (
	BranchAndBound Search = "bnb"
	Exact          Search = "exact" // refuses more than a few containers
	Paper          Search = "paper" // by the estimate of Leighton and Barbosa
	Greedy         Search = "greedy"
	PerPath        Search = "per-path"
	Single         Search = "single"
)

// Planning steers the planner. The zero value is right for most uses.
type Planning struct {
	// Profile, if set, replaces the one that the store remembers, which is
	// [Balanced] at first. The other fields hold for one call.
	Profile Profile
	// Search is [BranchAndBound] if empty.
	Search Search
	// Delta, if not nil, is how many bits a grouping may be behind the best one
	// and stay in the search.
	Delta *float64
	// MaxCompress bounds the predicted CPU time to compress. MaxDecompress bounds
	// the workload's cost; see [Plan]. Zero is no bound.
	MaxCompress, MaxDecompress time.Duration
	// MaxGrowth, if not nil, is how much larger the workload may make the file than
	// the profile does without one: 0.5 is 50%. The default is 0.1, or 0.19 under [Archive].
	MaxGrowth *float64
}

// deliberate reports whether the plan will be one that the store would not make by itself.
func (p Planning) deliberate() bool { return p != Planning{Profile: p.Profile} }

// A request is a [Planning] with its defaults filled in.
type request struct {
	planner.Options
	growth      float64
	growthGiven bool
	usual       bool // the layout without a workload is the profile's own
}

func (p Planning) request(stored planner.Profile) (r request, err error) {
	r.Options = planner.Options{Profile: stored, Delta: planner.DefaultDelta, MaxCompress: p.MaxCompress, MaxDecompress: p.MaxDecompress}
	if p.Delta != nil {
		r.Delta = *p.Delta
	}
	if p.Profile != "" {
		r.Profile, err = planner.ParseProfile(string(p.Profile))
	}
	if p.Search != "" && err == nil {
		r.Search, err = planner.ParseSearch(string(p.Search))
	}
	if err = cmp.Or(err, r.Validate()); err != nil {
		return r, invalidError(err.Error())
	}
	if r.growth, r.growthGiven = r.Profile.MaxGrowth(), p.MaxGrowth != nil; r.growthGiven {
		r.growth = *p.MaxGrowth
	}
	if !(r.growth >= 0) || math.IsInf(r.growth, 1) {
		return r, invalidError(fmt.Sprintf("the cap on growth is %v: it must be a finite share of the file, zero or more", r.growth))
	}
	r.usual = r.Search == planner.BranchAndBound && p.Delta == nil && r.MaxCompress == 0
	return r, nil
}

// plainOptions are for the layout without a workload. If m has one, the budget for decoding is for its cost.
func (r request) plainOptions(m *manifest.Manifest) planner.Options {
	if len(m.Workload) > 0 {
		r.MaxDecompress = 0
	}
	return r.Options
}

// quickCodec returns the best codec that is quick to decode, and that could compress
// so many bytes in what a layout has left of the budget.
func (r request) quickCodec(spent time.Duration, decoded int64) codec.ID {
	c := codec.ZstdBest
	if r.Profile == planner.Fast {
		c = codec.ZstdFast
	}
	for r.MaxCompress > 0 && c > codec.ZstdFast && spent+c.CompressTime(int(decoded)) > r.MaxCompress {
		c--
	}
	return c
}

// notePlanned records what the plan of m was just made for.
func notePlanned(m *manifest.Manifest, input int64, deliberate bool) {
	m.Plan.Input, m.Plan.Shares, m.Plan.Deliberate = input, planning.Shares(m.Workload), deliberate
}
