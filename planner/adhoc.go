package planner

import (
	"math"
	"slices"
	"time"

	"github.com/xcask/xcask/codec"
)

// What is assumed of a query outside the workload. Fit them with bench/fit.
const (
	adHocUnits     = 5                // that it reads
	adHocTime      = time.Millisecond // that it takes in the smallest store,
	adHocNanosByte = 1.0              // and for each decoded byte of a larger one
)

// priceAdHoc sets the price of the time that queries outside the workload
// spend on each unit. They mostly read structure and short values, and lean
// towards the paths that have many nodes.
func (p *planning) priceAdHoc() {
	appeal := [flavors]float64{tokens: 1, choices: 1, numbers: 0.7, words: 1, prose: 0.3, spellings: 0}
	odds, total := make([]float64, len(p.units)), 0.0
	for i, u := range p.units {
		weight := math.Cbrt(p.valuesOf(u))
		odds[i], total = appeal[u.flavor]*weight, total+weight
	}
	certain := p.terms.adHocWorth * p.alone.stored / (float64(adHocTime) + adHocNanosByte*p.alone.decoded)
	for i, u := range p.units {
		u.adHoc = price(certain * min(adHocUnits*odds[i]/max(total, 1), 0.5))
	}
}

// restrainAdHoc lowers those prices if the plan would be larger than the
// document under a general compressor. That happens to prose, which gains
// nothing from being split by path, and so has nothing to spend on speed.
func (p *planning) restrainAdHoc() error {
	const steps, cut, smallStore = 6, 2, 32 << 10
	if p.options.Profile != Balanced || p.alone.stored < smallStore {
		return nil
	}
	limit := p.yardstick()
	if p.large {
		limit *= 1.15 // only bwt is left to turn to, which decodes 15 times more slowly
	}
	for range steps {
		if bytes, err := p.estimateBytes(); err != nil || bytes <= limit {
			return err
		}
		p.terms.rebuild *= 0.83
		for _, u := range p.units {
			u.adHoc /= cut
		}
		if err := p.probeCodecs(); err != nil {
			return err
		}
	}
	return nil
}

// yardstick estimates the size that xz would reach. It is stronger on text than
// the trial codec is, but pays for each value that it meets among markup.
func (p *planning) yardstick() float64 {
	const textRatio, variedBytes, repeatedBytes = 0.85, 1.1, 0.13
	all := p.estimate(p.units)
	total := 0.0
	for _, u := range p.units {
		ratio, each := 1.0, variedBytes
		switch u.flavor {
		case words, prose:
			ratio = textRatio
		case tokens, choices:
			each = repeatedBytes
		}
		total += ratio*all.together.stored*u.alone.stored + each*p.valuesOf(u) + chunkEntryBytes*u.whole.chunks
	}
	return total
}

func (p *planning) valuesOf(u *unit) float64 {
	values := 0.0
	for _, c := range u.containers {
		values += float64(p.containers[c].Count)
	}
	return values
}

// isLarge reports whether decoding the whole store would be slow beside opening
// it, or may come to be.
func (p *planning) isLarge() bool {
	smallStore, total := float64(4<<20), 0.0 // bytes of values, about 2 ms to decode
	if p.options.Profile == Fast {
		smallStore = 128 << 20 // it has no dictionary or value table to make up for small blocks
	}
	for i := range p.containers {
		total += volume(p.containers[i].Sample) * p.containers[i].growth
	}
	return p.options.Partial || total > smallStore
}

// blockSizes returns the block sizes on offer. Fetching one record takes a block
// of each of its containers, and in a large store that should be little of it.
func (p *planning) blockSizes() []int {
	const manyDocuments = 1024 // tokens of the root's stream
	largest := largestBlock
	switch root := &p.containers[0]; {
	case p.large && p.terms.adHocWorth > 0:
		largest = 128 << 10
	case p.large && root.Parent < 0 && root.Class == Structure && root.Count >= manyDocuments:
		largest /= 2 // even an archive is asked for one document
	}
	return blockSizes[:slices.Index(blockSizes[:], largest)+1]
}

// regained returns the part of what small blocks lose that a large store wins
// back, through a dictionary and a value table. It is a part of the logarithm,
// and 0.75 to 0.95 for the larger subsets of the benchmark corpus.
func (p *planning) regained(c codec.ID, decoded float64) float64 {
	const worthSharing = 256 << 10
	if c != codec.ZstdBest || !p.large || decoded < worthSharing {
		return 0
	}
	return 0.9
}
