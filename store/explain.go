package store

import (
	"context"
	"slices"
	"time"

	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
)

// An Explanation says what a query may read, printing its results included.
// It often reads less, and never more.
type Explanation struct {
	// Language is [XPath1] or [XQuery].
	Language string
	Steps    []Step
	Subsets  []SubsetRead
	// Indexes are those that may spare it blocks.
	Indexes []Lever
	// Measured is what a query of the workload that differs at most in literals took; see [Plan].
	Measured QueryCost
	// The totals are those of the whole store, as in [QueryStats].
	SubsetsTotal, BlocksTotal int
	BytesTotal                int64
	// Hint is that of [Store.Hint].
	Hint string
}

// A Step is a location step of a query, with the paths that it can reach.
type Step struct {
	Text  string
	Paths []string
}

// A SubsetRead is the part of a subset that a query may read.
type SubsetRead struct {
	ID                  int
	Codec               string
	Layout              Layout
	Blocks, BlocksTotal int           // that hold the containers, and that the subset has
	DecodedBytes        int64         // of the former
	DecodeTime          time.Duration // predicted, allowing for blocks that are skipped
	Containers          []ContainerRead
}

// A ContainerRead is a container that a query may read.
type ContainerRead struct {
	Container
	// Access is "scan" for all of it, "lookup" for a search for one value, or
	// "fetch" for only the nodes that another test has selected.
	Access string
}

var accessNames = [...]string{query.Scan: "scan", query.Lookup: "lookup", query.Fetch: "fetch"}

// Explain works out what a query may read, without running it. Its variables
// need no values.
func (s *Store) Explain(ctx context.Context, xpath string, options ...QueryOption) (*Explanation, error) {
	o := collectOptions(options)
	o.LooseVariables = true
	return read(ctx, s, func(snap *snapshot) (*Explanation, error) {
		program, err := o.compile(xpath)
		if err != nil {
			return nil, err
		}
		choices, err := snap.choose(o.patterns)
		if err == nil {
			err = snap.checkPrefixes(ctx, program, choices, nil)
		}
		if err != nil {
			return nil, err
		}
		usage, err := snap.usage()
		if err != nil {
			return nil, err
		}
		x := explain(program, usage)
		x.Indexes = indexesFor(snap.manifest, usage.Summary, program)
		x.Measured = measuredCost(snap.manifest, manifest.Query{XPath: xpath, Namespaces: o.Namespaces})
		_, x.BlocksTotal, x.BytesTotal = snap.manifest.Totals()
		return x, nil
	})
}

func explain(program *query.Program, usage *planning.Usage) *Explanation {
	x := &Explanation{Language: program.Language().String(), SubsetsTotal: len(usage.Subsets), Hint: program.Hint(usage.Summary)}
	for _, step := range program.Steps(usage.Summary) {
		var paths []string
		for _, p := range step.Paths {
			paths = append(paths, usage.Name(p))
		}
		slices.Sort(paths)
		x.Steps = append(x.Steps, Step{step.Text, slices.Compact(paths)})
	}
	for i, reads := range usage.Reads(program.Touches(usage.Summary, true)) {
		if len(reads) == 0 {
			continue
		}
		u, blocks := &usage.Subsets[i], map[*volume.Block]bool{}
		subset := SubsetRead{ID: int(u.ID), Codec: u.Codec.String(), Layout: describeLayout(u), BlocksTotal: u.Blocks, DecodeTime: u.Time(reads)}
		for _, r := range reads {
			subset.Containers = append(subset.Containers, ContainerRead{describeContainer(usage.Summary, r.ContainerUsage), accessNames[r.Access]})
			for _, b := range r.Blocks {
				blocks[b] = true
			}
		}
		for b := range blocks {
			subset.Blocks++
			subset.DecodedBytes += int64(b.Decoded)
		}
		x.Subsets = append(x.Subsets, subset)
	}
	return x
}
