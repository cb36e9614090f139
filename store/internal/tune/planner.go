package tune

import (
	"context"
	"slices"
	"time"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/planning"
	"github.com/xcask/xcask/store/internal/volume"
)

// Options steer a [Tuner].
type Options struct {
	Codec      codec.ID // for what has to be quick
	PlainBytes float64  // the size that growth is measured against
}

// A Tuner proposes layouts of a store that has none for a workload yet.
type Tuner struct {
	planner
	started bool
}

type planner struct {
	*Store
	*Workload
	Options
	ctx context.Context

	divisions [][]*cluster
	indexes   []*index
	indexOf   []*index            // by query
	touched   []map[*cluster]bool // by query: it may read the cluster
	contents  map[structure.PathID]content

	effort     float64 // the decoded bytes that trials have gone through
	opening    float64
	plainTimes []float64 // by query

	current    *volume.Source // of one volume at a time, since a source holds on to blocks
	at         int
	translated map[translation][]int32
	scratch    []float64
}

// NewTuner returns a tuner of s, which has the volumes that w was observed on.
func NewTuner(ctx context.Context, s *Store, w *Workload, o Options) (_ *Tuner, err error) {
	defer fault.Catch(&err)
	t := &Tuner{planner: planner{Store: s, Workload: w, Options: o, ctx: ctx, opening: s.openTime()}}
	p := &t.planner
	p.contents, p.translated = map[structure.PathID]content{}, map[translation][]int32{}
	p.formIndexes()
	p.divisions = p.formClusters()
	for _, q := range w.Queries {
		touched := map[*cluster]bool{}
		for _, c := range slices.Concat(p.divisions...) {
			touched[c] = slices.ContainsFunc(q.touches, func(t query.Touch) bool { return c.has[t.Path] })
		}
		p.touched = append(p.touched, touched)
	}
	plain := &choice{offers: slices.Repeat([]int{noIndex}, len(p.indexes))}
	for _, c := range p.divisions[0] {
		plain.options = append(plain.options, p.options(c)[0])
	}
	times, _ := p.times(plain)
	p.plainTimes = slices.Clone(times)
	return t, nil
}

func (p *planner) source(v int) *volume.Source {
	if p.current == nil || p.at != v {
		source, err := p.Volumes[v].NewSource(p.ctx, nil)
		fault.Raise(err)
		p.current, p.at = source, v
	}
	return p.current
}

// The best guess is encoded, and the guesses are corrected, in rounds: first with
// any settings, and then with only the block sizes left open. The second round of
// each stage is its last once trials have gone through the stage's bytes.
const (
	maxRounds           = 6
	exploring, settling = 20 << 20, 12 << 20
)

// refine tries the best choice until that is known already, or the rounds or bytes are spent.
func (p *planner) refine(divisions [][]*cluster, budget float64, admits func(*option) bool, bytes float64) {
	bytes += p.effort
	for round := 0; round < maxRounds && (round < 2 || p.effort < bytes); round++ {
		if !p.try(p.best(divisions, budget, admits)) {
			return
		}
	}
}

// Propose returns the best layout that it finds which adds at most so many bytes,
// by its trials. It adds the new subsets to plan, and sets its tuning. If no
// change pays, there are no revisions.
func (t *Tuner) Propose(plan *manifest.Plan, budget float64) (_ [][]*volume.Revision, added float64, err error) {
	defer fault.Catch(&err)
	p := &t.planner
	anything := func(*option) bool { return true }
	explored := func(o *option) bool { return o.keep || o.cluster.isExplored(o.Subset) }
	if !t.started {
		// The stored subsets compress well, so some layout of those is likely to fit.
		p.try(p.best(p.divisions[:1], budget, anything))
		p.refine(p.divisions, budget, anything, exploring)
	}
	p.refine(p.divisions, budget, explored, settling)
	best := p.best(p.divisions, budget, func(o *option) bool { return o.known })
	t.started = true
	if best == nil || !slices.ContainsFunc(best.options, func(o *option) bool { return !o.keep }) && slices.Max(append(best.offers, noIndex)) == noIndex {
		return nil, 0, nil
	}
	return p.carryOut(best, plan), best.bytes, nil
}

// best returns the best choice of some divisions.
func (p *planner) best(divisions [][]*cluster, budget float64, admits func(*option) bool) (best *choice) {
	byCluster := map[*cluster][]*option{}
	for _, division := range divisions {
		fault.Raise(p.ctx.Err())
		menus := make([][]*option, len(division))
		for i, c := range division {
			if byCluster[c] == nil {
				byCluster[c] = p.undominated(slices.DeleteFunc(p.options(c), func(o *option) bool { return !admits(o) }))
			}
			menus[i] = byCluster[c]
		}
		if ch := p.choose(menus, budget); ch != nil && (best == nil || p.score(ch.outcome, leastReturn) < p.score(best.outcome, leastReturn)) {
			best = ch
		}
	}
	return best
}

// carryOut puts a choice into a plan. What a lever saves is what the workload would lose without it alone.
func (p *planner) carryOut(ch *choice, plan *manifest.Plan) [][]*volume.Revision {
	trade := func(undo func(*choice)) manifest.Trade {
		without := ch.clone()
		undo(without)
		o := p.evaluate(without)
		return manifest.Trade{Bytes: int64(ch.bytes - o.bytes), Saves: planning.Weigh(max(o.cost-ch.cost, 0), time.Nanosecond)}
	}
	var tuning manifest.Tuning
	moves := map[manifest.SubsetID][]structure.PathID{}
	for i, o := range ch.options {
		if o.keep {
			continue
		}
		id := plan.Add(o.Subset).ID
		moves[id] = o.cluster.paths
		tuning.Subsets = append(tuning.Subsets, manifest.TunedSubset{ID: id, Trade: trade(func(without *choice) {
			without.options = slices.Delete(without.options, i, i+1)
			for _, part := range o.cluster.unjoined() {
				without.options = append(without.options, p.options(part)[0])
			}
		})})
	}
	for i, x := range p.indexes {
		if offer := ch.offers[i]; offer != noIndex {
			tuning.Indexes = append(tuning.Indexes, manifest.Index{
				ID: plan.NextSubset, Settings: x.offers[offer], Targets: volume.Targets(p.Summary, x.paths),
				Trade: trade(func(without *choice) { without.offers[i] = noIndex }),
			})
			plan.NextSubset++
		}
	}
	plan.Tuning = tuning
	return p.Move(p.Indexes, plan, moves)
}

func (c *cluster) unjoined() []*cluster {
	if c.parts == nil {
		return []*cluster{c}
	}
	return c.parts
}
