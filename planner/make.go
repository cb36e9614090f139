package planner

import (
	"cmp"
	"context"
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/planner/internal/paper"
)

// planning is the state of one call of [Make].
type planning struct {
	ctx     context.Context
	options Options
	terms   terms
	codecs  []codec.ID // on offer, from the quickest
	usual   int        // index of the usual one

	containers []container
	size       float64 // of their samples
	large      bool
	queries    []query
	units      []*unit
	alone      sizes // of all units, each by itself
	probes     []*probe
	overlaps   [][]overlap // by unit
	scores     map[paper.Set]score
}

// Make plans the containers for the workload. It minimises bytes plus the
// price of compression and decode time, within the budgets; if no plan meets
// those, the error is a [*BudgetError]. The samples must not change meanwhile.
func Make(ctx context.Context, containers []Container, workload []Query, o Options) (*Plan, error) {
	err := cmp.Or(o.Validate(), validateWorkload(workload, len(containers)), validateCurrent(o.Current, len(containers)), ctx.Err())
	if err != nil {
		return nil, err
	}
	o.Current = slices.DeleteFunc(slices.Clone(o.Current), func(s Subset) bool { return len(s.Containers) == 0 })
	if len(containers) == 0 {
		return &Plan{Kept: o.Current != nil}, nil
	}
	p := &planning{ctx: ctx, options: o, terms: profiles[o.Profile], scores: map[paper.Set]score{}}
	p.codecs = slices.DeleteFunc(codec.All(), func(c codec.ID) bool { return !p.terms.offers(c) })
	p.usual = slices.Index(p.codecs, p.terms.usual)
	p.containers = make([]container, len(containers))
	for i, c := range containers {
		p.containers[i] = survey(c)
		p.size += p.containers[i].size
	}
	p.large = p.isLarge()
	p.noteWorkload(workload)
	for _, step := range []func() error{
		p.formUnits, p.takeSamples, p.measureUnits, p.measureCorrelations, p.probeCodecs, p.restrainAdHoc, p.priceWorkload,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	partitions, err := p.search()
	if err != nil {
		return nil, err
	}
	placements, err := p.configure(partitions)
	if err == nil && len(o.Current) > 0 {
		placements, err = p.reconcile(placements)
	}
	if err != nil {
		return nil, err
	}
	return p.plan(placements), nil
}

// measureUnits finds out all that the search needs to know about each unit.
func (p *planning) measureUnits() error {
	err := p.each(len(p.units), func(i int) error { return p.measureUnit(p.units[i]) })
	if err != nil {
		return err
	}
	p.overlaps = p.findOverlaps()
	for _, u := range p.units {
		p.alone = p.alone.plus(u.alone)
		u.whole = p.partOf(u, u.containers)
	}
	p.priceAdHoc()
	return nil
}

func (p *planning) plan(placements []placement) *Plan {
	total := sum(placements)
	plan := &Plan{CompressTime: total.Compress, WorkloadTime: total.Decompress}
	for _, pl := range placements {
		s := pl.subset()
		plan.Subsets = append(plan.Subsets, s)
		plan.Bytes += s.Bytes
	}
	plan.Kept = p.asCurrent(plan.Subsets)
	return plan
}
