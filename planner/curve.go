package planner

import (
	"math"

	"github.com/xcask/xcask/codec/column"
)

// A curve predicts a unit's sizes under the trial codec from its block size.
// Smaller blocks see fewer repeats, and repeat dictionaries.
type curve struct {
	sample   sizes   // of the trial lists, in blocks as large as can be
	slope    sizes   // the logarithm of their growth when blocks shrink by a factor e
	far      float64 // the slope of the stored size in blocks larger than the sample
	scale    float64 // bytes in the store for each in the trial lists
	segments float64
}

// Fit these with bench/fit.
const (
	largestBlock = 4 << 20
	smallBlock   = 16 << 10
	farthest     = 3.5 // logarithm of how far beyond the sample a curve goes on falling
	usualSlope   = 0.05
)

// growth returns the sizes in blocks of the given size, as ratios to c.sample.
func (c *curve) growth(blockSize float64) sizes {
	seen := min(c.sample.decoded, largestBlock)
	if seen == 0 {
		return sizes{1, 1}
	}
	shrink := math.Log(seen / min(blockSize, c.sample.decoded*c.scale/c.segments))
	if shrink < 0 {
		shrink = max(shrink, -farthest)
		return sizes{math.Exp(c.far * shrink), math.Exp(c.slope.decoded * shrink / 2)}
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
	large, err := p.try(lists, p.terms.usual, largestBlock)
	if err != nil {
		return err
	}
	seen, segments := 0.0, 1
	for _, c := range u.containers {
		segments = max(segments, p.containers[c].Segments)
		seen += p.containers[c].size * p.containers[c].growth / p.containers[c].scale
	}
	u.curve = curve{sample: large, slope: sizes{stored: usualSlope}, scale: max(u.size, 1) / max(seen, 1), segments: float64(segments)}
	if large.stored > 0.98*large.decoded {
		u.curve.slope.stored = 0
	}
	if small := min(int(large.decoded/4), smallBlock); small >= blockSizes[0]/2 && large.decoded*u.curve.scale > 2*smallBlock {
		cut, err := p.try(lists, p.terms.usual, small)
		if err != nil {
			return err
		}
		ratio, shrink := cut.over(large), math.Log(min(large.decoded, largestBlock)/float64(small))
		u.curve.slope = sizes{max(0, math.Log(ratio.stored)/shrink), max(0, math.Log(ratio.decoded)/shrink)}
	}
	p.extendCurve(u, lists)
	u.alone = u.curve.at(largestBlock)
	for _, i := range u.containers {
		c := &p.containers[i]
		c.decoded = u.alone.decoded * c.size * c.growth / max(u.size, 1)
	}
	return nil
}

// extendCurve says how u fares in blocks larger than its trial lists. For text,
// fingerprints tell how much more of it is new in the whole than in those lists.
func (p *planning) extendCurve(u *unit, trial []*column.List) {
	const (
		fewPrints    = 100
		wordingSlope = 0.03 // from repeats that are shorter than a fingerprint
		valueBytes   = 1.5  // stored for each value, new or not
	)
	u.curve.far = u.curve.slope.stored / 2
	if u.flavor == tokens {
		return
	}
	whole, seen, size, values := make([]*column.List, len(u.containers)), 0.0, 0.0, 0
	for i, n := range u.containers {
		c := &p.containers[n]
		whole[i], seen, size = c.Sample, seen+c.size*c.growth/c.scale, size+c.size
		values += c.trial.Len()
	}
	u.prints = p.printsOf(whole)
	if u.flavor != words && u.flavor != prose || size < 2*seen {
		return
	}
	if tried := len(p.printsOf(trial)); tried >= fewPrints {
		novelty := min(float64(len(u.prints))/float64(tried)*seen/size, 1)
		newShare := max(1-valueBytes*float64(values)/u.curve.sample.stored, 0.2)
		u.curve.far = min(u.curve.far, wordingSlope) - newShare*math.Log(novelty)/math.Log(size/seen)
	}
}
