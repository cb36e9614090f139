package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/xcask/xcask/planner/internal/paper"
)

// Fit these with bench/fit.
const (
	trialOverhead = 4 << 10 // bytes that take as long as starting a trial
	movesAtOnce   = 4       // tried side by side
	maxRounds     = 16
	// hope is the share of a unit's bytes that it may gain, unseen by
	// fingerprints, from units of its own flavor.
	hope = 0.03
)

// A score is a set of units after its trial.
type score struct {
	group       *group
	cost, bytes float64
}

// trySets scores those of the sets that have no score yet.
func (p *planning) trySets(sets []paper.Set) error {
	sets = p.untried(sets)
	scores := make([]score, len(sets))
	err := p.each(len(sets), func(i int) error {
		g := p.estimate(p.order(sets[i]))
		if !g.tried && (p.terms.passes > 0 || p.options.Search == Single) {
			if err := p.tryGroup(g, p.best(g).blockSize); err != nil {
				return err
			}
		}
		best := p.best(g)
		scores[i] = score{g, best.Cost, best.sizes.stored}
		return nil
	})
	for i, s := range sets {
		p.scores[s] = scores[i]
	}
	return err
}

func (p *planning) untried(sets []paper.Set) []paper.Set {
	var fresh []paper.Set
	for _, s := range sets {
		if _, ok := p.scores[s]; !ok && s != 0 && !slices.Contains(fresh, s) {
			fresh = append(fresh, s)
		}
	}
	return fresh
}

// tryAll returns the groups of each grouping, scored by trial.
func (p *planning) tryAll(groupings ...paper.Grouping) ([][]*group, error) {
	err := p.trySets(slices.Concat(groupings...))
	partitions := make([][]*group, len(groupings))
	for i, g := range groupings {
		for _, s := range g {
			partitions[i] = append(partitions[i], p.scores[s].group)
		}
	}
	return partitions, err
}

// effort returns the bytes that scoring the sets would go through.
func (p *planning) effort(sets []paper.Set) float64 {
	total := 0.0
	for _, s := range p.untried(sets) {
		if s&(s-1) == 0 {
			continue // a unit alone has had its trial
		}
		total += trialOverhead
		for u := range s.All() {
			total += p.units[u].curve.sample.decoded
		}
	}
	return total
}

func (p *planning) costOf(sets []paper.Set) float64 {
	total := 0.0
	for _, s := range sets {
		total += p.scores[s].cost
	}
	return total
}

// A refiner improves a grouping by trials, for as long as its allowance lasts.
type refiner struct {
	*planning
	model     *estimator
	grouping  paper.Grouping
	allowance float64 // bytes
}

// A move replaces some subsets of the grouping by others with the same units.
type move struct {
	from, to []paper.Set
	rank     float64 // cost that it may save, for each byte of trial
}

// refine tries the first grouping, then merges, splits and moves, then the
// other groupings, and returns the best that it comes to.
func (p *planning) refine(model *estimator, groupings []paper.Grouping, greedy paper.Grouping) (paper.Grouping, error) {
	r := refiner{p, model, groupings[0], p.terms.passes * p.effort([]paper.Set{p.everything()})}
	if p.options.Search == Exact {
		r.allowance = math.Inf(1)
	}
	r.allowance -= p.effort(r.grouping)
	if err := p.trySets(slices.Concat(r.grouping, p.eachAlone())); err != nil {
		return nil, err
	}
	if len(p.queries) == 0 { // it must not start, and so not end, with more bytes than greedy
		if err := p.trySets(greedy); err != nil {
			return nil, err
		}
		if !r.pays(move{from: greedy, to: r.grouping}) {
			r.grouping = greedy
		}
	}
	for range maxRounds {
		if more, err := r.round(groupings[1:]); err != nil || !more {
			return r.grouping, err
		}
	}
	return r.grouping, nil
}

// round tries the most promising moves that leave each other alone, and makes
// those that pay. It reports whether there were any to try.
func (r *refiner) round(rivals []paper.Grouping) (bool, error) {
	moves := r.moves(rivals)
	sortBy(moves, func(m move) float64 { return -m.rank })
	var chosen []move
	var sets []paper.Set
	var busy paper.Set
	for _, m := range moves {
		if effort := r.effort(m.to); union(m.from)&busy == 0 && effort <= max(r.allowance, 0) && len(chosen) < movesAtOnce {
			chosen, sets = append(chosen, m), append(sets, m.to...)
			busy |= union(m.from)
			r.allowance -= effort
		}
	}
	if err := r.trySets(sets); err != nil {
		return false, err
	}
	for _, m := range chosen {
		if r.pays(m) {
			r.grouping = slices.DeleteFunc(slices.Concat(r.grouping, m.to), func(s paper.Set) bool {
				return s == 0 || slices.Contains(m.from, s) && !slices.Contains(m.to, s)
			})
		}
	}
	return len(chosen) > 0, nil
}

// pays reports whether a move that has been tried should be made. Without a
// workload, time is a guess, and the refiner spends no more bytes on it.
func (r *refiner) pays(m move) bool {
	grown := 0.0
	for _, s := range m.to {
		grown += r.scores[s].bytes
	}
	for _, s := range m.from {
		grown -= r.scores[s].bytes
	}
	return r.costOf(m.to) < r.costOf(m.from) && (grown <= 0 || len(r.queries) > 0)
}

// moves lists the changes to the grouping that may save something.
func (r *refiner) moves(rivals []paper.Grouping) []move {
	var moves []move
	add := func(from, to []paper.Set, bonus float64) {
		if len(r.untried(to)) == 0 && !r.pays(move{from: from, to: to}) {
			return
		}
		if saving := r.maySave(from, to, bonus); saving > 1 {
			moves = append(moves, move{from, to, saving / (r.effort(to) + 1)})
		}
	}
	for i, s := range r.grouping {
		var singles []paper.Set
		for u := range s.All() {
			one := paper.Only(u)
			if singles = append(singles, one); one == s {
				break
			}
			add([]paper.Set{s}, []paper.Set{s &^ one, one}, 0)
			for _, t := range r.grouping {
				if t != s && r.drawn(u, t) {
					add([]paper.Set{s, t}, []paper.Set{s &^ one, t | one}, 0)
				}
			}
		}
		add([]paper.Set{s}, singles, 0)
		for _, t := range r.grouping[:i] {
			add([]paper.Set{s, t}, []paper.Set{s | t}, r.hopeOf(s, t))
		}
	}
	for _, rival := range rivals {
		add(without(r.grouping, rival), without(rival, r.grouping), 0)
	}
	return moves
}

// drawn reports whether unit u has text in common with one of the units of s.
func (r *refiner) drawn(u int, s paper.Set) bool {
	for v := range s.All() {
		if r.shared(max(u, v), paper.Only(min(u, v))) > 0 {
			return true
		}
	}
	return false
}

// maySave returns what a move saves if its untried sets turn out well: as much
// better than their estimates as those that they replace, and by bonus more.
func (r *refiner) maySave(from, to []paper.Set, bonus float64) float64 {
	saving, untried := r.costOf(from), false
	for _, s := range to {
		if known, ok := r.scores[s]; ok {
			saving -= known.cost
		} else if s != 0 {
			saving -= r.model.cost(s)
			untried = true
		}
	}
	if !untried {
		return saving
	}
	for _, s := range from {
		saving += max(0, r.model.cost(s)-r.scores[s].cost)
	}
	return saving + bonus
}

// hopeOf returns what two subsets may gain by merging, beyond the estimate.
func (r *refiner) hopeOf(s, t paper.Set) float64 {
	var bytes [2][flavors]float64
	total := 0.0
	for i, set := range []paper.Set{s, t} {
		for u := range set.All() {
			bytes[i][r.units[u].flavor] += r.units[u].alone.stored
		}
	}
	for f := range flavors {
		total += hope * min(bytes[0][f], bytes[1][f])
	}
	return total
}

func union(sets []paper.Set) paper.Set {
	var all paper.Set
	for _, s := range sets {
		all |= s
	}
	return all
}

func without(g, other paper.Grouping) []paper.Set {
	return slices.DeleteFunc(slices.Clone(g), func(s paper.Set) bool { return slices.Contains(other, s) })
}

// sortBy sorts by ascending key, keeping the order of equals.
func sortBy[T any](items []T, key func(T) float64) {
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}
