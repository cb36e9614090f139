package paper

import (
	"cmp"
	"context"
	"iter"
	"math"
	"math/bits"
	"slices"
)

// MaxContainers is the most containers that a [Set] can hold.
const MaxContainers = 64

// A Set is a subset of the containers, one bit for each.
type Set uint64

// Only returns the set of one container.
func Only(container int) Set { return 1 << container }

// All yields the containers of s in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; rest != 0 && yield(bits.TrailingZeros64(uint64(rest))); {
			rest &= rest - 1
		}
	}
}

// Len returns the number of containers in s.
func (s Set) Len() int { return bits.OnesCount64(uint64(s)) }

func (s Set) last() int { return bits.Len64(uint64(s)) - 1 }

// A Grouping is a list of disjoint subsets.
type Grouping []Set

// A Model estimates gains, in bits.
type Model interface {
	// Gain is the localGain of a subset.
	Gain(s Set) float64
	// Potential says what g, whose localGain is gain, may come to once the
	// containers from next on are placed. The search tries nodes in the order
	// of likely, and kills them by most.
	Potential(g Grouping, gain float64, next int) (likely, most float64)
}

// A Candidate is a live node of the search tree.
type Candidate struct {
	Grouping Grouping
	Gain     float64 // localGain

	likely, most float64
}

// A Tree is the search of Algorithm 2.
type Tree struct {
	Model      Model
	Containers int     // numbered in descending order of size
	Delta      float64 // δ, in bits
	// Width caps the live nodes of a level. Zero is no cap, as in the paper,
	// and one is the greedy search.
	Width int
}

// Search returns the partitions that survive, best first.
func (t Tree) Search(ctx context.Context) ([]Candidate, error) {
	live := []Candidate{{}}
	for container := range t.Containers {
		var children []Candidate
		for _, node := range live {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			children = t.branch(children, node, container)
		}
		live = t.bound(children)
		if phrases, ok := t.Model.(*Phrases); ok {
			phrases.retain(live)
		}
	}
	return live, nil
}

// branch appends the children of node: container in a subset of its own, then
// in each subset that node has.
func (t Tree) branch(children []Candidate, node Candidate, container int) []Candidate {
	add := func(g Grouping, gain float64) {
		likely, most := t.Model.Potential(g, gain, container+1)
		children = append(children, Candidate{g, gain, likely, most})
	}
	alone := Only(container)
	add(append(slices.Clip(node.Grouping), alone), node.Gain+t.Model.Gain(alone))
	for i, s := range node.Grouping {
		g := slices.Clone(node.Grouping)
		g[i] |= alone
		add(g, node.Gain-t.Model.Gain(s)+t.Model.Gain(g[i]))
	}
	return children
}

// bound kills the nodes of a level that cannot come within δ of optGain, and
// orders the rest. A node's gain is always within reach, because the remaining
// containers can each stay alone; so the best node never dies.
func (t Tree) bound(level []Candidate) []Candidate {
	const rounding = 1e-6 // gains are sums taken in different orders
	optGain := math.Inf(-1)
	for _, node := range level {
		optGain = max(optGain, node.Gain)
	}
	level = slices.DeleteFunc(level, func(node Candidate) bool { return node.most < optGain-t.Delta-rounding })
	slices.SortStableFunc(level, func(a, b Candidate) int { return cmp.Compare(b.likely, a.likely) })
	if t.Width > 0 && len(level) > t.Width {
		level = level[:t.Width]
	}
	return level
}
