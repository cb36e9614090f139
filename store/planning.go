package store

import (
	"time"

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
}

// deliberate reports whether the plan will be one that the store would not make by itself.
func (p Planning) deliberate() bool { return p != Planning{Profile: p.Profile} }

// options fills in the defaults, and checks the rest.
func (p Planning) options(stored planner.Profile) (o planner.Options, err error) {
	o = planner.Options{Profile: stored, Delta: planner.DefaultDelta, MaxCompress: p.MaxCompress, MaxDecompress: p.MaxDecompress}
	if p.Delta != nil {
		o.Delta = *p.Delta
	}
	if p.Profile != "" {
		o.Profile, err = planner.ParseProfile(string(p.Profile))
	}
	if p.Search != "" && err == nil {
		o.Search, err = planner.ParseSearch(string(p.Search))
	}
	if err == nil {
		err = o.Validate()
	}
	if err != nil {
		return o, invalidError(err.Error())
	}
	return o, nil
}

// notePlanned records what the plan of m was just made for.
func notePlanned(m *manifest.Manifest, input int64, deliberate bool) {
	m.Plan.Input, m.Plan.Shares, m.Plan.Deliberate = input, planning.Shares(m.Workload), deliberate
}
