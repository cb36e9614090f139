package planning

import (
	"time"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/fault"
	"github.com/xcask/xcask/store/internal/manifest"
	"github.com/xcask/xcask/store/internal/volume"
)

// A Usage is the stored plan with what its subsets really hold.
type Usage struct {
	*volume.Merged
	Subsets []SubsetUsage // in the order of the plan
	// Holders lists the subsets that have each merged path, the newest last.
	// There are several if data was loaded under different plans.
	Holders [][]Holder

	spans []span // by merged path
}

// A Holder locates a container in Usage.Subsets.
type Holder struct{ Subset, Container int }

// Sizes are the bytes of a subset or a container.
type Sizes struct{ Stored, Decoded int64 }

// A SubsetUsage is a subset across all segments.
type SubsetUsage struct {
	manifest.Subset
	Sizes
	Blocks                      int
	DictionaryBytes, TableBytes int64            // decoded
	Containers                  []ContainerUsage // in packing order

	span span
}

// A ContainerUsage is the part of a container that one subset has.
type ContainerUsage struct {
	Path structure.PathID
	Sizes
	Values   int64
	Blocks   []*volume.Block
	Filtered bool
}

// Measure goes through the directories of the volumes.
func Measure(plan *manifest.Plan, indexes []*volume.Index, merged *volume.Merged) (*Usage, error) {
	u := &Usage{Merged: merged, Subsets: make([]SubsetUsage, len(plan.Subsets)), Holders: make([][]Holder, len(merged.Paths))}
	u.spans = make([]span, len(merged.Paths))
	for i, s := range plan.Subsets {
		u.Subsets[i].Subset = s
	}
	segment := 0
	for v, x := range indexes {
		for _, blocks := range x.Segments() {
			segment++
			for i := range blocks {
				subset, ok := plan.Index(blocks[i].Subset)
				if !ok {
					return nil, fault.Damaged("a block belongs to no subset")
				}
				u.addBlock(subset, segment, &blocks[i], merged.Lifted[v])
			}
		}
	}
	return u, nil
}

func (u *Usage) addBlock(subset, segment int, b *volume.Block, lifted []structure.PathID) {
	s := &u.Subsets[subset]
	s.Blocks++
	s.span.add(segment, b.Decoded)
	s.Stored += int64(b.Size)
	s.Decoded += int64(b.Decoded)
	if b.IsDictionary() {
		s.DictionaryBytes += int64(b.Decoded)
	} else if len(b.Chunks) == 0 {
		s.TableBytes += int64(b.Decoded)
	}
	for i := range b.Chunks {
		chunk := &b.Chunks[i]
		c := u.container(subset, lifted[chunk.Path])
		u.spans[c.Path].add(segment, int(chunk.Count))
		s.Stored += chunk.FilterSize()
		c.Stored += chunk.Stored() + chunk.FilterSize()
		c.Decoded += int64(chunk.Size)
		c.Values += int64(chunk.Count)
		c.Filtered = c.Filtered || chunk.FilterSize() > 0
		if n := len(c.Blocks); n == 0 || c.Blocks[n-1] != b {
			c.Blocks = append(c.Blocks, b)
		}
	}
}

func (u *Usage) container(subset int, p structure.PathID) *ContainerUsage {
	s := &u.Subsets[subset]
	for _, h := range u.Holders[p] {
		if h.Subset == subset {
			return &s.Containers[h.Container]
		}
	}
	u.Holders[p] = append(u.Holders[p], Holder{subset, len(s.Containers)})
	s.Containers = append(s.Containers, ContainerUsage{Path: p})
	return &s.Containers[len(s.Containers)-1]
}

// Total returns the sizes of the container of p.
func (u *Usage) Total(p structure.PathID) (sizes Sizes, values int64) {
	for _, h := range u.Holders[p] {
		c := &u.Subsets[h.Subset].Containers[h.Container]
		sizes.Stored, sizes.Decoded, values = sizes.Stored+c.Stored, sizes.Decoded+c.Decoded, values+c.Values
	}
	return sizes, values
}

// Stored returns the size of all blocks and filters.
func (u *Usage) Stored() (n int64) {
	for i := range u.Subsets {
		n += u.Subsets[i].Stored
	}
	return n
}

// A Read is a container that a query may read.
type Read struct {
	*ContainerUsage
	Access query.Access
}

// Reads sorts what a query touches by subset.
func (u *Usage) Reads(touches []query.Touch) [][]Read {
	reads := make([][]Read, len(u.Subsets))
	for _, touch := range touches {
		for _, h := range u.Holders[touch.Path] {
			reads[h.Subset] = append(reads[h.Subset], Read{&u.Subsets[h.Subset].Containers[h.Container], touch.Access})
		}
	}
	return reads
}

// Time predicts what the reads spend decoding s.
func (s *SubsetUsage) Time(reads []Read) time.Duration {
	if len(reads) == 0 {
		return 0
	}
	sized := make([]planner.SizedRead, len(reads))
	for i, r := range reads {
		sized[i] = planner.SizedRead{DecodedBytes: r.extent(), Access: access(r.Access)}
	}
	return planner.QueryTime(s.described(), sized)
}

// extent is the decoded bytes from the start of c to its end, which takes in
// those of any containers that are laid side by side with it.
func (c *ContainerUsage) extent() int64 {
	var inner int64
	for i := 1; i < len(c.Blocks); i++ {
		if c.Blocks[i].Segment == c.Blocks[i-1].Segment {
			inner += int64(min(c.Blocks[i].Decoded, c.Blocks[i-1].Decoded))
		}
	}
	return max(c.Decoded, inner)
}

// WholeTime predicts the time to decode all of s.
func (s *SubsetUsage) WholeTime() time.Duration {
	return s.Time([]Read{{&ContainerUsage{Sizes: s.Sizes}, query.Scan}})
}

func (s *SubsetUsage) described() planner.Subset {
	return planner.Subset{
		Codec: s.Codec, BlockSize: s.BlockSize, Filters: s.Filters,
		Bytes: s.Stored, DecodedBytes: s.Decoded, Segments: s.span.segments(),
	}
}

// Costs returns each subset's part of the workload's cost: weight times
// predicted time, or without a workload the time to decode all of it. What a
// query was measured to take is shared out as its estimate is.
func (u *Usage) Costs(uses []Use) []time.Duration {
	costs, times := make([]time.Duration, len(u.Subsets)), make([]time.Duration, len(u.Subsets))
	for _, use := range uses {
		total, weight := time.Duration(0), use.Weight
		for i, reads := range u.Reads(use.Touches) {
			times[i] = u.Subsets[i].Time(reads)
			total += times[i]
		}
		if use.Measured > 0 && total > 0 {
			weight *= float64(use.Measured) / float64(total)
		}
		for i, t := range times {
			costs[i] = AddCost(costs[i], Weigh(weight, t))
		}
	}
	for i := 0; i < len(costs) && len(uses) == 0; i++ {
		costs[i] = u.Subsets[i].WholeTime()
	}
	return costs
}

const maxCost = 1 << 61

// Weigh multiplies a time by a weight, and stops short of overflow.
func Weigh(weight float64, t time.Duration) time.Duration {
	return time.Duration(min(weight*float64(t), maxCost))
}

// AddCost adds costs, and stops short of overflow, which huge weights could bring.
func AddCost(a, b time.Duration) time.Duration { return min(a+b, maxCost) }
