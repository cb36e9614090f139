package planner

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec"
)

// A unit is what the search places: one large container, or small ones that
// are alike. Clustering them first keeps the tree shallow.
type unit struct {
	index int
	members

	prints     []uint64 // of the whole samples
	curve      curve
	alone      sizes // under the trial codec, in the largest blocks
	effects    map[codec.ID]effect
	sizes      [len(blockSizes)][]sizes // by codec on offer
	adHoc      price                    // of the time that ad-hoc queries spend on it
	whole      *part
	correlated overlap // what it saves beside the larger unit of its [pair]
}

// A likeness is what the containers of a unit have in common.
type likeness struct {
	alone  int // a container's number plus one, if it is large
	name   string
	flavor flavor
	uses   string
	hot    bool
}

// formUnits clusters the containers, and numbers the units by descending size.
func (p *planning) formUnits() error {
	if p.options.Search == Exact {
		if err := p.formExactUnits(); err != nil {
			return err
		}
	} else {
		p.formLikeUnits()
	}
	slices.SortStableFunc(p.units, func(a, b *unit) int { return largerFirst(&a.members, &b.members) })
	for i, u := range p.units {
		u.index = i
		slices.SortFunc(u.containers, p.likeBesideLike)
		for _, c := range u.containers {
			p.containers[c].unit = u
		}
	}
	return nil
}

// members are the containers of a unit. There may be a great many while units are formed.
type members struct {
	containers []int // in packing order
	flavor     flavor
	size       float64 // as container.size, for the whole store
	hot        bool    // the workload reads them
}

func largerFirst(a, b *members) int { return cmp.Compare(b.size, a.size) }

func (p *planning) setUnits(all []*members) {
	p.units = make([]*unit, len(all))
	for i, m := range all {
		p.units[i] = &unit{members: *m}
	}
}

// likeBesideLike orders containers by name, then by their parent's.
func (p *planning) likeBesideLike(a, b int) int {
	parent := func(c int) string {
		if up := p.containers[c].Parent; up >= 0 && up < len(p.containers) {
			return p.containers[up].Name
		}
		return ""
	}
	return cmp.Or(strings.Compare(p.containers[a].Name, p.containers[b].Name), strings.Compare(parent(a), parent(b)), a-b)
}

// formLikeUnits joins small containers by name, then the smallest of those
// units by flavor. Containers that different queries read stay apart as long
// as there is room.
func (p *planning) formLikeUnits() {
	const smallUnit = 1 << 10 // gains less from a place of its own than trials cost
	total := 0.0
	singles := p.singles()
	for i := range singles {
		total += singles[i].size
	}
	large := max(16<<10, total/float64(p.terms.maxUnits))
	named := cluster(singles, func(u *members) likeness {
		c := &p.containers[u.containers[0]]
		if u.size >= large {
			return likeness{alone: u.containers[0] + 1}
		}
		return likeness{name: c.Name, flavor: broadly(c.flavor), uses: usesKey(c.uses)}
	})
	slices.SortStableFunc(named, largerFirst)
	for _, pool := range []func(*members) likeness{
		func(u *members) likeness {
			return likeness{flavor: u.flavor, uses: usesKey(p.containers[u.containers[0]].uses)}
		},
		func(u *members) likeness { return likeness{flavor: u.flavor, hot: u.hot} },
	} {
		// The first way may use half the room; the second always fits.
		pools, kept := map[likeness]bool{}, len(named)
		for kept > 0 && (kept+len(pools) > p.terms.maxUnits || named[kept-1].size < smallUnit) {
			kept--
			if total < 4*smallUnit {
				named[kept].flavor = words // a tiny input is one unit
			}
			pools[pool(named[kept])] = true
		}
		p.setUnits(slices.Concat(named[:kept], cluster(named[kept:], pool)))
		if len(pools) <= p.terms.maxUnits/2 {
			return
		}
	}
}

// broadly lumps the flavors that one name may well have on different paths.
func broadly(f flavor) flavor {
	if f == tokens || f == spellings {
		return f
	}
	return words
}

func usesKey(uses []use) string {
	var key []byte
	for _, u := range uses {
		key = binary.AppendUvarint(key, uint64(u.query))
	}
	return string(key)
}

// maxExactUnits keeps the uncapped tree under a million leaves: the 11th Bell number is 678,570.
const maxExactUnits = 11

// formExactUnits makes each container a unit. If they are too many, it joins
// those that the paper does not place: structure, and side containers.
func (p *planning) formExactUnits() error {
	all := p.singles()
	if len(all) > maxExactUnits {
		all = cluster(all, func(u *members) likeness {
			if broadly(u.flavor) == words {
				return likeness{alone: u.containers[0] + 1}
			}
			return likeness{flavor: u.flavor}
		})
	}
	if p.setUnits(all); len(p.units) > maxExactUnits {
		return fmt.Errorf("too many containers for the exact search: it can place %d, and there are %d with all structure counted as one; the bnb and paper searches take any number",
			maxExactUnits, len(p.units))
	}
	return nil
}

// singles returns each container by itself.
func (p *planning) singles() []*members {
	n := len(p.containers)
	all, room, numbers := make([]*members, n), make([]members, n), make([]int, n)
	for i := range all {
		c := &p.containers[i]
		numbers[i], all[i] = i, &room[i]
		room[i] = members{containers: numbers[i : i+1 : i+1], flavor: c.flavor, size: c.size * c.growth, hot: len(c.uses) > 0}
	}
	return all
}

// cluster returns new units that join those of the same likeness. Each takes
// the flavor of its largest member.
func cluster(units []*members, likenessOf func(*members) likeness) []*members {
	var joined []*members
	var largest []float64
	numbers := map[likeness]int{}
	for _, u := range units {
		key := likenessOf(u)
		n, ok := numbers[key]
		if !ok {
			n = len(joined)
			numbers[key] = n
			joined, largest = append(joined, &members{}), append(largest, math.Inf(-1))
		}
		j := joined[n]
		j.containers = append(j.containers, u.containers...)
		j.size += u.size
		j.hot = j.hot || u.hot
		if u.size > largest[n] {
			j.flavor, largest[n] = u.flavor, u.size
		}
	}
	return joined
}
