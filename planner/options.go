package planner

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// DefaultDelta is a good value for [Options.Delta].
const DefaultDelta = 8192

// Options steer [Make].
type Options struct {
	Profile Profile
	Search  Search
	// Delta is the paper's δ, in bits: groupings within it of the best one
	// stay in the search. Zero is a value like any other.
	Delta float64
	// MaxCompress bounds [Plan.CompressTime], and MaxDecompress bounds
	// [Plan.WorkloadTime]. They are the paper's Tc and Td. Zero is no bound.
	MaxCompress, MaxDecompress time.Duration
	// Partial says that the containers are one segment of a load that has more.
	Partial bool
	// Current is the stored plan, if there is one, with its measured Bytes and
	// DecodedBytes. It may leave containers out.
	Current []Subset
}

// A Profile says what time is worth in bytes, and which codecs are on offer.
type Profile uint8

// The profiles. The numbers are stored.
const (
	Balanced Profile = 0 // small, and quick to query
	Fast     Profile = 1 // quickest load
	Archive  Profile = 2 // smallest file
)

// A Search is a way of grouping containers.
type Search uint8

// The searches. The numbers are stored.
const (
	BranchAndBound Search = 0 // the practical search
	Exact          Search = 1 // the paper's search with no cap, for few containers
	Greedy         Search = 2 // each container goes where it gains most at once
	PerPath        Search = 3 // a subset for each container
	Single         Search = 4 // one subset for all
	Paper          Search = 5 // the paper's own estimate and bound, on units
)

var (
	profileNames = []string{Balanced: "balanced", Fast: "fast", Archive: "archive"}
	searchNames  = []string{BranchAndBound: "bnb", Exact: "exact", Greedy: "greedy", PerPath: "per-path", Single: "single", Paper: "paper"}
)

func (p Profile) String() string { return nameOf("profile", profileNames, uint8(p)) }

func (s Search) String() string { return nameOf("search", searchNames, uint8(s)) }

// ParseProfile is the inverse of [Profile.String].
func ParseProfile(name string) (Profile, error) {
	n, err := numberOf("profile", profileNames, name)
	return Profile(n), err
}

// ParseSearch is the inverse of [Search.String].
func ParseSearch(name string) (Search, error) {
	n, err := numberOf("search", searchNames, name)
	return Search(n), err
}

func nameOf(kind string, names []string, n uint8) string {
	if int(n) >= len(names) {
		return fmt.Sprintf("%s(%d)", kind, n)
	}
	return names[n]
}

func numberOf(kind string, names []string, name string) (uint8, error) {
	n := slices.Index(names, name)
	if n < 0 {
		return 0, fmt.Errorf("unknown %s %q: choose one of %s", kind, name, strings.Join(names, ", "))
	}
	return uint8(n), nil
}

// Validate reports the first option that is out of range. [Make] calls it too.
func (o Options) Validate() error {
	switch {
	case int(o.Profile) >= len(profileNames):
		return fmt.Errorf("unknown %v", o.Profile)
	case int(o.Search) >= len(searchNames):
		return fmt.Errorf("unknown %v", o.Search)
	case !isAmount(o.Delta):
		return fmt.Errorf("delta is %v: it must be a finite number of bits, zero or more", o.Delta)
	case o.MaxCompress < 0:
		return fmt.Errorf("the compression budget is %v: it cannot be negative", o.MaxCompress)
	case o.MaxDecompress < 0:
		return fmt.Errorf("the decompression budget is %v: it cannot be negative", o.MaxDecompress)
	}
	return nil
}

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

func validateWorkload(workload []Query, containers int) error {
	for i, q := range workload {
		if !isAmount(q.Weight) {
			return fmt.Errorf("query %d has weight %v: it must be a finite number, zero or more", i+1, q.Weight)
		}
		for _, r := range q.Reads {
			if r.Container < 0 || r.Container >= containers {
				return fmt.Errorf("query %d reads container %d of %d", i+1, r.Container, containers)
			}
			if r.Access > Fetch {
				return fmt.Errorf("query %d has unknown access %d", i+1, r.Access)
			}
		}
	}
	return nil
}

func validateCurrent(current []Subset, containers int) error {
	placed := make([]bool, containers)
	for i, s := range current {
		if !s.Codec.Valid() || s.BlockSize <= 0 || s.Bytes < 0 || s.DecodedBytes < 0 {
			return fmt.Errorf("subset %d of the current plan has an invalid codec or size", i)
		}
		for _, c := range s.Containers {
			if c < 0 || c >= containers || placed[c] {
				return fmt.Errorf("subset %d of the current plan has container %d, which is unknown or placed twice", i, c)
			}
			placed[c] = true
		}
	}
	return nil
}
