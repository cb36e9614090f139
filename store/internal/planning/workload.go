// Package planning stands between the store and the planner. It describes
// stored and incoming containers to the planner, and turns its answer into the
// groups that segments are written in.
package planning

import (
	"fmt"
	"math"
	"time"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/wire"
)

// A Use is what one query may read of the containers of a summary.
type Use struct {
	Weight   float64
	Touches  []query.Touch
	Measured time.Duration // or 0; see [MeasuredCosts]
}

// Compiles reports whether [Compile] takes q.
func Compiles(q manifest.Query) bool {
	_, err := Compile(q)
	return err == nil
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
func Uses(m *manifest.Manifest, s *structure.Summary) ([]Use, error) {
	uses, costs := make([]Use, len(m.Workload)), MeasuredCosts(m)
	for i, q := range m.Workload {
		program, err := Compile(q)
		if err != nil {
			return nil, fmt.Errorf("in the workload: %w", err)
		}
		uses[i] = Use{q.Weight, program.Touches(s, true), costs[i].Time}
	}
	return uses, nil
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
