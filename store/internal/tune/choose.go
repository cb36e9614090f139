package tune

import (
	"math"
	"slices"

	"github.com/xcask/xcask/store/internal/skipindex"
)

// A choice has an option for each cluster of a division, and for each index an offer or none.
type choice struct {
	options []*option
	offers  []int
	outcome
}

const noIndex = -1

// An outcome is what a choice comes to.
type outcome struct {
	bytes float64 // added
	cost  float64 // weight times nanoseconds
	// badness is the logarithm of the cost, in which a query that gets slower counts for more.
	badness float64
}

const (
	// leastReturn is the share of the cost that a share of the file has to save:
	// a tenth more bytes, 5% of the time.
	leastReturn = 0.5
	// slowdownWeight is how much more the time counts that a query loses. Beyond a
	// few per cent, users take that for a fault, whatever the others gain.
	slowdownWeight, tolerance = 8, 1.03
)

// times returns the nanoseconds of each query under a choice, and the bytes that it adds.
func (p *planner) times(ch *choice) (times []float64, bytes float64) {
	opening := p.opening
	for _, o := range ch.options {
		bytes, opening = bytes+o.added, opening+o.opening
	}
	times = p.scratch[:0]
	for i, q := range p.Queries {
		x, offer, time := p.indexOf[i], noIndex, opening
		if x != nil {
			offer = ch.offers[slices.Index(p.indexes, x)]
		}
		if offer == noIndex {
			for _, o := range ch.options {
				time += o.demands[i].plain
			}
			if q.search != nil {
				time += q.search.nodeNanos * q.search.nodes
			}
			times = append(times, time)
			continue
		}
		granules := ch.granules(i)
		hit := granules * (1 - math.Exp(-q.search.hits/granules))
		vain := max(granules*p.namedShare(ch, i, x.offers[offer])-hit, 0)
		time += q.search.nodeNanos * q.search.nodes * (hit + vain) / granules
		for _, o := range ch.options {
			time += o.demands[i].time(granules, hit, vain)
		}
		if i == x.queries[0] {
			bytes += p.indexBytes(x, x.offers[offer], granules)
		}
		times = append(times, time+lookupNanos*float64(len(p.Volumes))+runNanos*(granules+x.containers))
	}
	p.scratch = times
	return times, bytes
}

// namedShare returns the share of the searched text that an index names for a query. It goes cluster by
// cluster, since a few large granules are named for nearly every search, however small the others are.
func (p *planner) namedShare(ch *choice, query int, s skipindex.Settings) (named float64) {
	total := 0.0
	for _, o := range ch.options {
		total += o.demands[query].searched
	}
	if total == 0 {
		return 1
	}
	for _, o := range ch.options {
		if d := &o.demands[query]; d.searched > 0 {
			share := d.searched / total
			like := max(d.granules, 1) / share // the granules, if all were of this size
			hit := 1 - math.Exp(-p.Queries[query].search.hits/like)
			named += share * min(hit+p.passRate(p.indexOf[query], query, s, like), 1)
		}
	}
	return named
}

func (ch *choice) granules(query int) (n float64) {
	for _, o := range ch.options {
		n += o.demands[query].granules
	}
	return max(n, 1)
}

func (p *planner) evaluate(ch *choice) (o outcome) {
	times, bytes := p.times(ch)
	lost := 0.0
	for i, q := range p.Queries {
		o.cost += q.Weight * times[i]
		lost += q.Weight * max(times[i]-tolerance*p.plainTimes[i], 0)
	}
	o.bytes, o.badness = bytes, math.Log(o.cost+slowdownWeight*lost)
	return o
}

// score is what a descent lowers: the badness, plus the bytes at a price.
func (p *planner) score(o outcome, price float64) float64 {
	return o.badness + price*o.bytes/p.PlainBytes
}

func (ch *choice) clone() *choice {
	return &choice{slices.Clone(ch.options), slices.Clone(ch.offers), ch.outcome}
}

// descend changes one option or offer at a time, while that lowers the score and keeps within most bytes.
func (p *planner) descend(ch *choice, menus [][]*option, price, most float64) {
	const maxSweeps = 6
	ch.outcome = p.evaluate(ch)
	better := func() bool {
		o := p.evaluate(ch)
		if o.bytes > most || p.score(o, price) >= p.score(ch.outcome, price)-1e-9 {
			return false
		}
		ch.outcome = o
		return true
	}
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for i, menu := range menus {
			for _, o := range menu {
				moved = swap(&ch.options[i], o, better) || moved
			}
		}
		for i, x := range p.indexes {
			for offer := noIndex; offer < len(x.offers); offer++ {
				moved = swap(&ch.offers[i], offer, better) || moved
			}
		}
	}
}

// swap puts a value in place, and takes it back unless that is better.
func swap[T comparable](place *T, value T, better func() bool) bool {
	old := *place
	if *place = value; value != old && better() {
		return true
	}
	*place = old
	return false
}

// choose returns the best choice within a budget of bytes that it finds for a division, or nil.
// It lowers the price of bytes until the budget is spent, and then fills what is left.
func (p *planner) choose(menus [][]*option, budget float64) (best *choice) {
	const highestPrice, step = 400, 1.8
	consider := func(ch *choice) {
		if ch.bytes <= budget && (best == nil || p.score(ch.outcome, leastReturn) < p.score(best.outcome, leastReturn)) {
			best = ch.clone()
		}
	}
	start := &choice{offers: make([]int, len(p.indexes))}
	for _, menu := range menus {
		if len(menu) == 0 {
			return nil
		}
		start.options = append(start.options, menu[0])
	}
	// An index pays only with small blocks and those only with an index, so one
	// descent has the indexes forced on it at first, and the other starts without.
	for _, indexed := range []bool{false, true}[:1+min(len(p.indexes), 1)] {
		ch := start.clone()
		for price := float64(highestPrice); price >= leastReturn; price /= step {
			for i, x := range p.indexes {
				if !indexed {
					ch.offers[i] = noIndex
				} else if ch.offers[i] == noIndex {
					ch.offers[i] = len(x.offers) / 2
				}
			}
			p.descend(ch, menus, price, math.Inf(1))
			if consider(ch); ch.bytes > max(2*budget, 0) {
				break
			}
		}
	}
	if best != nil {
		ch := best.clone()
		p.descend(ch, menus, leastReturn, budget)
		consider(ch)
	}
	return best
}

// undominated leaves out the options for which another is as small and as quick.
func (p *planner) undominated(options []*option) (kept []*option) {
	options = slices.Clone(options)
	sortBy(options, func(o *option) float64 { return o.added })
	for _, o := range options {
		dominates := func(smaller *option) bool {
			for i, d := range o.demands {
				e := smaller.demands[i]
				if e.plain+smaller.opening > d.plain+o.opening || p.indexOf[i] != nil && (e.narrowed+smaller.opening > d.narrowed+o.opening || e.blocks < d.blocks) {
					return false
				}
			}
			return true
		}
		if o.keep || !slices.ContainsFunc(kept, dominates) {
			kept = append(kept, o)
		}
	}
	return kept
}
