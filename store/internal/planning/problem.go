package planning

import (
	"context"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/store/internal/manifest"
)

// A problem is some paths' containers, numbered as the planner wants them.
type problem struct {
	summary    *structure.Summary
	containers []planner.Container
	paths      []structure.PathID // by container
	numbers    map[structure.PathID]int
}

func newProblem(s *structure.Summary, room int) *problem {
	return &problem{summary: s, numbers: make(map[structure.PathID]int, room), containers: make([]planner.Container, 0, room)}
}

// add adds the container of p, after that of its parent.
func (pr *problem) add(p structure.PathID, sample *column.List, count int64, segments int) {
	parent, ok := pr.numbers[pr.summary.Paths[p].Parent]
	if !ok {
		parent = -1
	}
	pr.numbers[p], pr.paths = len(pr.paths), append(pr.paths, p)
	pr.containers = append(pr.containers, planner.Container{
		Name: containerName(pr.summary, p), Parent: parent, Class: classOf(pr.summary.Paths[p].Kind),
		Sample: sample, Count: count, Segments: segments,
	})
}

// containerName is the same for containers that are likely to hold like values.
func containerName(s *structure.Summary, p structure.PathID) string {
	path := &s.Paths[p]
	if path.Kind == structure.Text {
		return s.Paths[path.Parent].Name + "/" + path.String()
	}
	return path.String()
}

func classOf(kind structure.Kind) planner.Class {
	switch {
	case kind.HasStructure():
		return planner.Structure
	case kind.IsSide():
		return planner.Side
	}
	return planner.Values
}

func (pr *problem) solve(ctx context.Context, o planner.Options) (*planner.Plan, error) {
	return planner.Make(ctx, pr.containers, nil, o)
}

// dictionarySize takes a cold query 0.4 ms to decode. Four times as much saves only 2% more on prose.
const dictionarySize = 256 << 10

func settingsOf(s planner.Subset) manifest.Subset {
	// The quick codecs are chosen to save time, which looking for repeats would take.
	thorough := s.Codec >= codec.Zstd
	subset := manifest.Subset{Codec: s.Codec, BlockSize: s.BlockSize, Filters: s.Filters, Table: thorough, TryRecords: thorough}
	if s.Codec == codec.ZstdBest && s.BlockSize <= dictionarySize/2 {
		subset.Dictionary = dictionarySize
	}
	return subset
}
