// Package planning stands between the store and the planner. It describes
// stored and incoming containers to the planner, and turns its answer into the
// groups that segments are written in.
package planning

import (
	"fmt"
	"math"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/wire"
)

// A Use is what one query may read of the containers of a summary.
type Use struct {
	Weight  float64
	Touches []query.Touch
}

// Compile compiles a query of the workload, whose variables have no values.
func Compile(q manifest.Query) (*query.Program, error) {
	language, known := query.LanguageNamed(q.Language)
	if !known {
		return nil, fmt.Errorf("the language of %q is %q, which is neither xpath1 nor xquery", q.XPath, q.Language)
	}
	return query.Compile(q.XPath, query.Options{Language: language, Namespaces: q.Namespaces, LooseVariables: true})
}

// Uses works out what each query of the workload touches.
func Uses(workload []manifest.Query, s *structure.Summary) ([]Use, error) {
	uses := make([]Use, len(workload))
	for i, q := range workload {
		program, err := Compile(q)
		if err != nil {
			return nil, fmt.Errorf("in the workload: %w", err)
		}
		uses[i] = Use{q.Weight, program.Touches(s, true)}
	}
	return uses, nil
}

// lookups returns the paths that the workload compares with a constant.
func lookups(uses []Use) map[structure.PathID]bool {
	paths := map[structure.PathID]bool{}
	for _, use := range uses {
		for _, touch := range use.Touches {
			if touch.Access == query.Lookup {
				paths[touch.Path] = true
			}
		}
	}
	return paths
}

func access(a query.Access) planner.Access {
	switch a {
	case query.Lookup:
		return planner.Lookup
	case query.Fetch:
		return planner.Fetch
	default:
		return planner.Scan
	}
}

// Shares returns each query's part of the workload's weight.
func Shares(workload []manifest.Query) []manifest.Share {
	total := 0.0
	for _, q := range workload {
		total += q.Weight
	}
	var shares []manifest.Share
	for _, q := range workload {
		shares = append(shares, manifest.Share{Query: wire.Checksum([]byte(q.Key())), Part: q.Weight / total})
	}
	return shares
}

// Drift says how much of the weight, from 0 to 1, has moved to other queries
// since the plan was made.
func Drift(planned []manifest.Share, workload []manifest.Query) float64 {
	if (len(planned) == 0) != (len(workload) == 0) {
		return 1
	}
	change := map[uint32]float64{}
	for _, s := range planned {
		change[s.Query] -= s.Part
	}
	for _, s := range Shares(workload) {
		change[s.Query] += s.Part
	}
	moved := 0.0
	for _, part := range change {
		moved += math.Abs(part) / 2
	}
	return moved
}
