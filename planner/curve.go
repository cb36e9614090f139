package planner

import "math"

// A curve predicts a unit's sizes under the trial codec from its block size.
// Smaller blocks see fewer repeats, and repeat dictionaries.
type curve struct {
	sample sizes   // of the trial lists, in blocks as large as can be
	slope  sizes   // the logarithm of their growth when blocks shrink by a factor e
	scale  float64 // bytes in the store for each in the trial lists
}

const (
	largestBlock = 4 << 20
	smallBlock   = 16 << 10
	usualSlope   = 0.05
)

// growth returns the sizes in blocks of the given size, as ratios to c.sample.
func (c *curve) growth(blockSize float64) sizes {
	seen := min(c.sample.decoded, largestBlock)
	if seen == 0 {
		return sizes{1, 1}
	}
	shrink := math.Log(seen / min(blockSize, c.sample.decoded*c.scale))
	if shrink < 0 {
		shrink = max(shrink/2, -1.5) // beyond the sample, expect less
	}
	return sizes{math.Exp(c.slope.stored * shrink), math.Exp(c.slope.decoded * shrink)}
}

// at returns the sizes for the whole store.
func (c *curve) at(blockSize float64) sizes {
	return c.sample.times(c.growth(blockSize)).scaled(c.scale)
}

// measureUnit tries a unit in large blocks, and in small ones if it fills several.
func (p *planning) measureUnit(u *unit) error {
	lists := p.trialLists(u.containers)
	large, err := p.try(lists, trialCodec, largestBlock)
	if err != nil {
		return err
	}
	seen := 0.0
	for _, c := range u.containers {
		seen += p.containers[c].size * p.containers[c].growth / p.containers[c].scale
	}
	u.curve = curve{sample: large, slope: sizes{stored: usualSlope}, scale: max(u.size, 1) / max(seen, 1)}
	if large.stored > 0.98*large.decoded {
		u.curve.slope.stored = 0
	}
	small := smallBlock
	if u.hot {
		small /= 2
	}
	if large.decoded > 3*float64(small) {
		cut, err := p.try(lists, trialCodec, small)
		if err != nil {
			return err
		}
		ratio, shrink := cut.over(large), math.Log(min(large.decoded, largestBlock)/float64(small))
		u.curve.slope = sizes{max(0, math.Log(ratio.stored)/shrink), max(0, math.Log(ratio.decoded)/shrink)}
	}
	u.alone = u.curve.at(largestBlock)
	for _, i := range u.containers {
		c := &p.containers[i]
		c.decoded = u.alone.decoded * c.size * c.growth / max(u.size, 1)
	}
	return nil
}
