package block

import (
	"cmp"
	"slices"

	"github.com/xcask/xcask/codec/column"
)

// A family is containers of one length that are cut at the same rows, because
// some are written by way of others. Most containers are a family of one.
type family []member

type member struct {
	container int
	list      *column.List
	source    int // an earlier member, if related
	relation  column.Relation
}

const (
	minRelated = 32 // rows that can repay a reference
	neighbours = 12 // earlier containers of its length that each is compared with
	maxFamily  = 12
	minGain    = 24 // bytes
)

// A link is a possible relation between two containers.
type link struct {
	from, to int // to depends on from
	relation column.Relation
	gain     float64
}

// families returns the containers that have values, each family where its first member was.
func families(containers []*column.List, style column.Style) []family {
	sources, dependants := chooseLinks(findLinks(containers, style))
	members := make([]member, 0, len(containers))
	result := make([]family, 0, len(containers))
	placed := make([]bool, len(containers))
	for c, l := range containers {
		root := rootOf(sources, c)
		if l == nil || l.Len() == 0 || placed[root] {
			continue
		}
		placed[root] = true
		start := len(members)
		members = append(members, member{container: root, list: containers[root]})
		for i := start; i < len(members); i++ {
			for _, to := range dependants[members[i].container] {
				members = append(members, member{to, containers[to], i - start, sources[to].relation})
			}
		}
		result = append(result, members[start:])
	}
	return result
}

func findLinks(containers []*column.List, style column.Style) []link {
	type candidate struct {
		container int
		sketch    *column.Sketch
	}
	counts := map[int]int{}
	for _, l := range containers {
		if l != nil && l.Len() >= minRelated {
			counts[l.Len()]++
		}
	}
	var links []link
	consider := func(from, to candidate, rows int) {
		if relation, gain := to.sketch.Relate(from.sketch, style); gain*float64(rows) >= minGain {
			links = append(links, link{from.container, to.container, relation, gain})
		}
	}
	recent := map[int][]candidate{}
	for c, l := range containers {
		if l == nil || counts[l.Len()] < 2 {
			continue
		}
		this, others := candidate{c, l.Sketch()}, recent[l.Len()]
		if this.sketch == nil {
			continue
		}
		for _, other := range others {
			consider(other, this, l.Len())
			consider(this, other, l.Len())
		}
		recent[l.Len()] = append(others[max(len(others)+1-neighbours, 0):], this)
	}
	return links
}

// chooseLinks keeps the best links that give each container one source at
// most, and make neither a circle nor too large a family.
func chooseLinks(links []link) (sources map[int]link, dependants map[int][]int) {
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(b.gain, a.gain) })
	sources, dependants = map[int]link{}, map[int][]int{}
	below := map[int]int{} // members of a family other than its root
	for _, l := range links {
		root := rootOf(sources, l.from)
		if _, taken := sources[l.to]; taken || root == l.to || below[root]+below[l.to]+2 > maxFamily {
			continue
		}
		sources[l.to], dependants[l.from] = l, append(dependants[l.from], l.to)
		below[root] += below[l.to] + 1
	}
	return sources, dependants
}

func rootOf(sources map[int]link, c int) int {
	for {
		l, ok := sources[c]
		if !ok {
			return c
		}
		c = l.from
	}
}
