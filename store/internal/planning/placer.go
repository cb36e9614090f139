package planning

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

const (
	// worthPlanning is the memory of new containers from which they get subsets
	// of their own, when they join a store that has a plan.
	worthPlanning = 32 << 10
	// tinySegment is the memory below which a segment is about to be merged
	// with others anyway, and a slow codec would only slow each Put down.
	tinySegment = 64 << 10
	// A container is planned again in a later segment of a load if it has come to
	// outgrowth times the memory that its place was chosen for, and to at least this.
	outgrowth, worthReplanning = 8, 512 << 10
)

// A Placer lays out the segments of one load. A container goes to the subset
// that has its path already; the planner sees only the rest.
type Placer struct {
	Context  context.Context
	Manifest *manifest.Manifest // whose plan gains the new subsets
	Options  planner.Options
	Stored   []*volume.Volume // oldest first
	// Afresh is asked once, at the first segment, whether to ignore Stored.
	Afresh func() bool

	// Planned reports that the plan was made afresh, and Spent how long the planner ran.
	Planned bool
	Spent   time.Duration
	// Predicted is the size that the planner expects, or 0 unless it saw the whole load.
	Predicted int64
	// Partial reports that the load has, or will have, several segments. Then
	// it is for the caller to hold the whole to the budgets.
	Partial bool

	volumes []*placed // of this load
	// compressing is the predicted time spent on the segments so far, and decodedShare
	// the decoded bytes for each that containers take in memory.
	compressing  time.Duration
	decodedShare float64
}

// placed holds the places of the paths of one summary.
type placed struct {
	summary *structure.Summary
	places  []place
}

// Layout implements [volume.Layout].
func (pl *Placer) Layout(s *structure.Summary, containers []*column.List) ([]volume.Group, error) {
	later := len(pl.volumes) > 0
	if !later {
		pl.Planned = pl.Afresh()
	}
	fresh := pl.Planned && !later
	pl.Predicted = 0
	if n := len(pl.volumes); n == 0 || pl.volumes[n-1].summary != s {
		pl.volumes = append(pl.volumes, &placed{summary: s})
	}
	v := pl.volumes[len(pl.volumes)-1]
	v.places = append(v.places, make([]place, len(s.Paths)-len(v.places))...)

	var paths []structure.PathID
	for p, list := range containers {
		if list != nil {
			paths = append(paths, structure.PathID(p))
		}
	}
	full := memory(containers, paths) >= volume.DefaultSegmentSize/8*7
	pl.Partial = later || full
	pl.follow(v, slices.Clone(paths))
	switch rest := v.unplaced(paths, containers); {
	case len(rest) == 0:
	case fresh || memory(containers, rest) >= worthPlanning:
		if err := pl.plan(v, rest, containers, fresh); err != nil {
			return nil, err
		}
	default:
		pl.adopt(v, rest, containers)
	}
	groups := group(&pl.Manifest.Plan, paths, func(p structure.PathID) place { return v.places[p] })
	if pl.Partial && pl.Options.MaxCompress > 0 {
		pl.throttle(v, groups, containers, full)
	}
	if !fresh && memory(containers, paths) < tinySegment {
		quicken(groups)
	}
	return groups, pl.addFilters(s, groups)
}

// addFilters follows a plan of format 1, which had Bloom filters in place of indexes.
func (pl *Placer) addFilters(s *structure.Summary, groups []volume.Group) error {
	if !slices.ContainsFunc(groups, func(g volume.Group) bool { return g.Filters }) {
		return nil
	}
	uses, err := Uses(pl.Manifest, s)
	lookedUp := map[structure.PathID]bool{}
	for _, use := range uses {
		for _, touch := range use.Touches {
			lookedUp[touch.Path] = lookedUp[touch.Path] || touch.Access == query.Lookup
		}
	}
	for i := range groups {
		if groups[i].Filters {
			groups[i].Filtered = lookedUp
		}
	}
	return err
}

func memory(containers []*column.List, paths []structure.PathID) (n int) {
	for _, p := range paths {
		n += containers[p].Memory()
	}
	return n
}

func quicken(groups []volume.Group) {
	for i := range groups {
		if g := &groups[i]; g.Codec.CompressTime(tinySegment) > codec.Zstd.CompressTime(tinySegment) {
			g.Codec = codec.Zstd
		}
	}
}

// follow places paths as the newest volume that has them did.
func (pl *Placer) follow(v *placed, paths []structure.PathID) {
	paths = slices.DeleteFunc(paths, func(p structure.PathID) bool { return v.places[p].subset != 0 })
	for _, earlier := range slices.Backward(pl.volumes[:len(pl.volumes)-1]) {
		paths = v.copyPlaces(paths, earlier.summary, func(p structure.PathID) place { return earlier.places[p] })
	}
	for i := len(pl.Stored) - 1; i >= 0 && len(paths) > 0 && !pl.Planned; i-- {
		// A damaged volume gives no advice, and should not stop a load.
		if x, err := pl.Stored[i].Index(); err == nil {
			paths = v.copyPlaces(paths, x.Summary, func(p structure.PathID) place { return storedPlace(x, p) })
		}
	}
}

// unplaced returns the paths that have no place, or have outgrown theirs. The
// sections of a large document come one after another, so a segment may see
// only the first few values of what fills the next ones.
func (v *placed) unplaced(paths []structure.PathID, containers []*column.List) []structure.PathID {
	return slices.DeleteFunc(slices.Clone(paths), func(p structure.PathID) bool {
		at := v.places[p]
		return at.subset != 0 && (at.memory == 0 || containers[p].Memory() < max(outgrowth*at.memory, worthReplanning))
	})
}

func (v *placed) copyPlaces(paths []structure.PathID, other *structure.Summary, placeOf func(structure.PathID) place) []structure.PathID {
	if len(paths) == 0 {
		return nil
	}
	const absent = -1
	twins := make([]structure.PathID, len(v.summary.Paths))
	for p := 1; p < len(twins); p++ {
		path := &v.summary.Paths[p]
		if twins[p] = absent; twins[path.Parent] != absent {
			if twin, ok := other.Find(twins[path.Parent], path.Step); ok {
				twins[p] = twin
			}
		}
	}
	return slices.DeleteFunc(paths, func(p structure.PathID) bool {
		if twins[p] != absent {
			v.places[p] = placeOf(twins[p])
		}
		return v.places[p].subset != 0
	})
}

func (pl *Placer) plan(v *placed, paths []structure.PathID, containers []*column.List, fresh bool) error {
	start := time.Now()
	pr, options := newProblem(v.summary, len(paths)), pl.Options
	for _, p := range paths {
		pr.add(p, containers[p], int64(containers[p].Len()), 1)
	}
	solve := pr.solve
	if options.Partial = pl.Partial; pl.Partial {
		solve = func(_ context.Context, o planner.Options) (*planner.Plan, error) { return pl.solveSegment(pr, o) }
	}
	plan, err := solve(pl.Context, options)
	if err != nil {
		return err
	}
	for _, s := range plan.Subsets {
		id := pl.Manifest.Plan.Add(settingsOf(s)).ID
		for rank, c := range s.Containers {
			v.places[pr.paths[c]] = place{id, int64(rank), pr.containers[c].Sample.Memory()}
		}
	}
	if fresh {
		pl.Predicted = plan.Bytes
		for _, s := range plan.Subsets {
			pl.decodedShare += float64(s.DecodedBytes) / float64(max(memory(containers, paths), 1))
		}
	}
	pl.Spent += time.Since(start)
	return nil
}

// adopt puts each path beside a container of the same name, or else in the spare subset.
func (pl *Placer) adopt(v *placed, paths []structure.PathID, containers []*column.List) {
	named := map[string]place{}
	for p, at := range v.places {
		if at.subset != 0 {
			named[containerName(v.summary, structure.PathID(p))] = at
		}
	}
	plan := &pl.Manifest.Plan
	for _, p := range paths {
		at := named[containerName(v.summary, p)]
		if at.subset == 0 {
			if plan.Spare == 0 {
				plan.Spare = plan.Add(settingsOf(planner.Default(pl.Options.Profile))).ID
			}
			at = place{subset: plan.Spare, rank: math.MaxInt64}
		}
		at.memory = containers[p].Memory()
		v.places[p] = at
	}
}
