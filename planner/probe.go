package planner

import (
	"math"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
)

// An effect is how a codec compares with the trial codec on some data.
type effect struct {
	ratio sizes
	size  float64 // decoded bytes that it was measured on
}

// A probe measures the effect of each codec on units that are alike.
type probe struct {
	units []*unit
	sizes sizes // of their trial lists

	lists   []*column.List
	results []sizes // by codec on offer; zero if not tried
}

// minProbe is the least data that says anything about a codec.
const minProbe = 6 << 10

// probeCodecs finds the effects of the codecs: on each large unit, and on the
// rest flavor by flavor.
func (p *planning) probeCodecs() error {
	probes := p.formProbes()
	err := p.each(len(probes), func(i int) error {
		pr := probes[i]
		size := min(max(pr.sizes.decoded/float64(p.terms.probeShare), minProbe), float64(p.terms.maxProbe))
		for _, u := range pr.units {
			pr.lists = append(pr.lists, p.trialLists(u.containers)...)
		}
		pr.lists = thin(pr.lists, size/max(pr.sizes.decoded, 1))
		return nil
	})
	if err != nil {
		return err
	}
	err = p.each(len(probes)*len(p.codecs), func(i int) (err error) {
		pr, n := probes[i/len(p.codecs)], i%len(p.codecs)
		if c := p.codecs[n]; pr.sizes.decoded >= minProbe && (c == trialCodec || p.mayPay(c, pr)) {
			pr.results[n], err = p.try(pr.lists, c, largestBlock)
		}
		return err
	})
	for _, pr := range probes {
		effects := p.effectsOf(pr)
		for _, u := range pr.units {
			u.effects = effects
		}
	}
	return err
}

func (p *planning) formProbes() []*probe {
	total := 0.0
	for _, u := range p.units {
		total += u.curve.sample.stored
	}
	var probes []*probe
	var pooled [flavors]*probe
	for _, u := range p.units {
		large := u.curve.sample.stored > total/24 && u.curve.sample.decoded > 2*minProbe
		pr := pooled[u.flavor]
		if large || pr == nil {
			pr = &probe{results: make([]sizes, len(p.codecs))}
			probes = append(probes, pr)
		}
		if !large {
			pooled[u.flavor] = pr
		}
		pr.units, pr.sizes = append(pr.units, u), pr.sizes.plus(u.curve.sample)
	}
	return probes
}

// thin returns about the given share of some lists: stripes of the long ones,
// and some of the short ones whole.
func thin(lists []*column.List, share float64) []*column.List {
	const shortRun = 16
	var kept []*column.List
	owed := 0.5
	for _, l := range lists {
		if wanted := share * float64(l.Len()); wanted >= shortRun || l.Bytes() > minProbe {
			kept = append(kept, stripes(l, share))
		} else if owed += share; owed >= 1 {
			kept = append(kept, l)
			owed--
		}
	}
	return kept
}

// mayPay reports whether c could save enough on the probe's units to be worth
// its time, so that it is worth a probe.
func (p *planning) mayPay(c codec.ID, pr *probe) bool {
	const bestSaving = 0.5
	if c == codec.Raw {
		return false // there is nothing to find out
	}
	compress := c.CompressTime(mebibyte) - trialCodec.CompressTime(mebibyte)
	decompress := c.DecompressTime(mebibyte) - trialCodec.DecompressTime(mebibyte)
	perByte := (p.terms.compress.of(compress) + p.terms.rebuild.of(decompress)) / mebibyte
	return perByte*pr.sizes.decoded < bestSaving*pr.sizes.stored
}

func (p *planning) effectsOf(pr *probe) map[codec.ID]effect {
	var base sizes
	for n, c := range p.codecs {
		if c == trialCodec {
			base = pr.results[n]
		}
	}
	effects := map[codec.ID]effect{}
	for n, c := range p.codecs {
		if pr.results[n].stored > 0 {
			effects[c] = effect{pr.results[n].over(base), base.decoded}
		}
	}
	return effects
}

// tabulate predicts the sizes of u for every block size and codec.
func (p *planning) tabulate(u *unit) {
	for b, blockSize := range blockSizes {
		base := u.curve.at(float64(blockSize))
		u.sizes[b] = make([]sizes, len(p.codecs))
		for n, c := range p.codecs {
			u.sizes[b][n] = base.times(p.ratio(u, c, float64(blockSize)))
			if s := &u.sizes[b][n]; c == codec.Raw || s.stored > s.decoded {
				s.stored = s.decoded
			}
		}
	}
}

// ratio predicts how c compares with the trial codec on u.
func (p *planning) ratio(u *unit, c codec.ID, blockSize float64) sizes {
	e, probed := u.effects[c]
	switch {
	case c == trialCodec:
		return sizes{1, 1}
	case !probed && c == p.terms.usual:
		return sizes{0.9, 1}
	case !probed && strength(c) == 0:
		return sizes{1.5, 1}
	case !probed:
		return sizes{1, 1}
	}
	// Where the trial codec gains from seeing more than a probe, a stronger
	// one gains that much again.
	gain := u.curve.growth(blockSize).stored / u.curve.growth(e.size).stored
	e.ratio.stored *= math.Pow(min(max(gain, 0.75), 1.2), strength(c))
	return e.ratio
}

// strength rates a codec from 0, the trial codec or a quicker one, to 1. Half
// of it is for looking harder for matches, and half for modelling the rest.
func strength(c codec.ID) float64 {
	slower := func(t, trial float64) float64 { return min(max(math.Log10(t/trial), 0), 1) }
	return (slower(float64(c.CompressTime(mebibyte)), float64(trialCodec.CompressTime(mebibyte))) +
		slower(float64(c.DecompressTime(mebibyte)), float64(trialCodec.DecompressTime(mebibyte)))) / 2
}
