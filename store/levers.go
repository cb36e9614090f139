package store

import (
	"fmt"
	"slices"
	"time"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
	"github.com/xcask/xcask/store/internal/workload"
)

// A Lever is something that a plan has for the sake of its workload.
type Lever struct {
	// Kind is "layout" for a subset, "value index" for an index of whole values,
	// or "n-gram index" for one of the parts of values.
	Kind string
	// ID is that of the subset. Indexes are numbered among the subsets.
	ID   int
	Gram int // the bytes of an n-gram
	// Layout is the settings of a subset.
	Layout Layout
	// Paths are those whose string values an index has, or a subset's containers, the largest first.
	Paths []string
	// Bytes is what an index takes, or what a subset was predicted to add when it was chosen.
	Bytes int64
	// Saves is what [Plan.Cost] was then predicted to rise by without it.
	Saves time.Duration
}

// String says what the lever is, in a few words.
func (l Lever) String() string {
	switch {
	case l.Gram > 0:
		return fmt.Sprintf("index of %d-grams", l.Gram)
	case l.Kind == layoutKind:
		return l.Layout.String()
	}
	return l.Kind
}

const layoutKind = "layout"

// A Layout is how a subset is cut into blocks, and what those share.
type Layout struct {
	BlockSize int
	// Records reports that the containers are cut at the same records, whose chunks share a block.
	Records bool
	// DictionaryBytes and TableBytes are the decoded sizes of the shared dictionaries,
	// and of the tables of values that recur, in all segments.
	DictionaryBytes, TableBytes int64
}

func (l Layout) String() string {
	text := fmt.Sprintf("blocks of %d KiB", l.BlockSize>>10)
	if l.Records {
		text = fmt.Sprintf("record groups of %d KiB", l.BlockSize>>10)
	}
	if l.DictionaryBytes > 0 {
		text += ", dictionary"
	}
	if l.TableBytes > 0 {
		text += ", value table"
	}
	return text
}

func describeLayout(s *planning.SubsetUsage) Layout {
	return Layout{s.BlockSize, s.Records, s.DictionaryBytes, s.TableBytes}
}

func describeLevers(m *manifest.Manifest, usage *planning.Usage) (levers []Lever) {
	for _, x := range m.Plan.Tuning.Indexes {
		levers = append(levers, describeIndex(m, usage.Summary, x))
	}
	for _, tuned := range m.Plan.Tuning.Subsets {
		i, ok := m.Plan.Index(tuned.ID)
		if !ok {
			continue
		}
		lever := Lever{Kind: layoutKind, ID: int(tuned.ID), Layout: describeLayout(&usage.Subsets[i]), Bytes: tuned.Bytes, Saves: tuned.Saves}
		for _, c := range slices.SortedStableFunc(slices.Values(usage.Subsets[i].Containers), func(a, b planning.ContainerUsage) int { return int(b.Decoded - a.Decoded) }) {
			lever.Paths = append(lever.Paths, usage.Name(c.Path))
		}
		levers = append(levers, lever)
	}
	return levers
}

func describeIndex(m *manifest.Manifest, s *structure.Summary, x manifest.Index) Lever {
	lever := Lever{Kind: "value index", ID: int(x.ID), Gram: x.Gram, Saves: x.Saves}
	if x.Gram > 0 {
		lever.Kind = "n-gram index"
	}
	paths := volume.Targeted(s, x.Targets)
	slices.SortStableFunc(paths, func(a, b structure.PathID) int { return int(s.Paths[b].Count - s.Paths[a].Count) })
	for _, p := range paths {
		lever.Paths = append(lever.Paths, s.Name(p))
	}
	for i := range m.Volumes {
		for _, ref := range m.Volumes[i].Indexes {
			if ref.ID == x.ID {
				lever.Bytes += ref.Stored()
			}
		}
	}
	return lever
}

// indexesFor returns the indexes of paths that a query reaches, and whose text it searches.
func indexesFor(m *manifest.Manifest, s *structure.Summary, program *query.Program) (levers []Lever) {
	if len(m.Plan.Tuning.Indexes) == 0 {
		return nil
	}
	reached, searched := map[structure.PathID]bool{}, map[structure.PathID]query.Access{}
	for _, step := range program.Steps(s) {
		for _, p := range step.Paths {
			reached[p] = true
		}
	}
	for _, touch := range program.Touches(s, false) {
		kind := s.Paths[touch.Path].Kind
		for p := touch.Path; touch.Access != query.Fetch && kind.HasValues() && p >= 0; p = s.Paths[p].Parent {
			if searched[p] = max(searched[p], touch.Access); kind != structure.Text {
				break
			}
		}
	}
	for _, x := range m.Plan.Tuning.Indexes {
		serves := func(p structure.PathID) bool {
			access, ok := searched[p]
			return reached[p] && ok && (x.Gram > 0 || access == query.Lookup)
		}
		if slices.ContainsFunc(volume.Targeted(s, x.Targets), serves) {
			levers = append(levers, describeIndex(m, s, x))
		}
	}
	return levers
}

// measuredCost returns that of the workload's query which has the shape of q, in any language.
func measuredCost(m *manifest.Manifest, q manifest.Query) QueryCost {
	for i, cost := range planning.MeasuredCosts(m) {
		if q.Language = m.Workload[i].Language; workload.Shape(q) == workload.Shape(m.Workload[i]) {
			return describeCost(cost)
		}
	}
	return QueryCost{}
}
