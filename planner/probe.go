package planner

import (
	"math"
	"time"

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

// probeCodecs finds the effects of the codecs that may pay at the present
// prices: on each large unit, and on the rest flavor by flavor. It repeats no
// probe that an earlier call made.
func (p *planning) probeCodecs() error {
	if p.probes == nil {
		p.probes = p.formProbes()
	}
	type job struct {
		*probe
		codec int
	}
	var jobs []job
	for _, pr := range p.probes {
		for n, c := range p.codecs {
			if pr.sizes.decoded < minProbe || pr.results[n].stored > 0 || !p.mayPay(c, pr) {
				continue
			}
			if jobs = append(jobs, job{pr, n}); pr.lists == nil {
				pr.lists = p.probeLists(pr)
				jobs = append(jobs, job{pr, p.usual})
			}
		}
	}
	err := p.each(len(jobs), func(i int) (err error) {
		j := jobs[i]
		j.results[j.codec], err = p.try(j.lists, p.codecs[j.codec], largestBlock)
		return err
	})
	for _, pr := range p.probes {
		effects := p.effectsOf(pr)
		for _, u := range pr.units {
			u.effects = effects
			p.tabulate(u)
		}
	}
	return err
}

func (p *planning) probeLists(pr *probe) []*column.List {
	var lists []*column.List
	for _, u := range pr.units {
		lists = append(lists, p.trialLists(u.containers)...)
	}
	size := min(max(pr.sizes.decoded/float64(p.terms.probeShare), minProbe), float64(p.terms.maxProbe))
	return thin(lists, size/pr.sizes.decoded)
}

func (p *planning) formProbes() []*probe {
	total := 0.0
	for _, u := range p.units {
		total += u.curve.sample.stored
	}
	var probes []*probe
	var pooled [flavors]*probe
	for _, u := range p.units {
		share := u.curve.sample.stored / max(total, 1)
		large := (share > 0.04 || u.hot && share > 0.01) && u.curve.sample.decoded > minProbe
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
	kept := []*column.List{}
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

// mayPay reports whether c is worth a probe: its ratio to the trial codec is
// hard to guess, and it could save more than it loses on the probe's units.
func (p *planning) mayPay(c codec.ID, pr *probe) bool {
	const bestSaving, leastShare = 0.3, 0.02
	usual := p.terms.usual
	decompress := c.DecompressTime(mebibyte) - usual.DecompressTime(mebibyte)
	switch {
	case c == codec.Raw || decompress == 0:
		return false
	case decompress < 0:
		return p.options.Profile == Fast || p.options.budgeted()
	}
	compress := p.terms.compress.of(c.CompressTime(mebibyte) - usual.CompressTime(mebibyte))
	saving := 0.0
	for _, u := range pr.units {
		saving += max(0, bestSaving*u.alone.stored-(compress+(p.terms.rebuild+u.adHoc/2).of(decompress))*u.alone.decoded/mebibyte)
	}
	return saving > leastShare*p.alone.stored || saving > 0 && p.options.Profile == Archive
}

func (p *planning) effectsOf(pr *probe) map[codec.ID]effect {
	base := pr.results[p.usual]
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
			if s := &u.sizes[b][n]; s.stored > 0 && (u.flavor == words || u.flavor == prose) {
				s.stored *= math.Pow(u.alone.stored*p.ratio(u, c, largestBlock).stored/s.stored, p.regained(c, u.alone.decoded))
			}
			if c < codec.Zstd && p.terms.usual >= codec.Zstd && u.selfCompressed() {
				const textRatio = 0.4 // of lists of numbers under the quick codecs
				u.sizes[b][n] = sizes{max(textRatio*u.size, base.stored), u.size}
			}
			if s := &u.sizes[b][n]; c == codec.Raw || s.stored > s.decoded {
				s.stored = s.decoded
			}
		}
	}
}

// selfCompressed reports whether column encodings did all of u's compressing.
// The codecs below zstd get none that does so, and would store the text.
func (u *unit) selfCompressed() bool {
	return u.alone.stored > 0.7*u.alone.decoded && u.size > 3*u.alone.decoded
}

// ratio predicts how c compares with the trial codec on u.
func (p *planning) ratio(u *unit, c codec.ID, blockSize float64) sizes {
	e, probed := u.effects[c]
	if !probed {
		swollen := 1.0 // by the simpler column encodings of a quicker codec
		if quick, ok := u.effects[codec.S2]; ok && c < p.terms.usual {
			swollen = quick.ratio.decoded
		}
		return sizes{p.guess(u, c), swollen}
	}
	// Where the trial codec gains from seeing more than a probe, a stronger
	// one gains that much again.
	gain := u.curve.growth(blockSize).stored / u.curve.growth(e.size).stored
	e.ratio.stored *= math.Pow(min(max(gain, 0.75), 1.2), p.strength(c))
	return e.ratio
}

// guess returns the usual ratio of c's size to the trial codec's, which is
// nearer to one for data that hardly compresses.
func (p *planning) guess(u *unit, c codec.ID) float64 {
	const (
		quicker, stronger = 1.12, 0.94 // a level of zstd
		worthTables       = 64 << 10   // decoded bytes that repay setting a strong codec up
	)
	kept := min(u.alone.over(sizes{u.alone.decoded, 1}).stored, 1)
	ratio := 1.0
	switch usual := p.terms.usual; {
	case c.DecompressTime(mebibyte) < usual.DecompressTime(mebibyte):
		return 1 / math.Sqrt(kept)
	case c.CompressTime(mebibyte) < usual.CompressTime(mebibyte):
		ratio = quicker
	case c != usual && p.alone.decoded >= worthTables:
		ratio = stronger
	}
	return 1 + (ratio-1)*min(4*(1-kept), 1)
}

// strength rates a codec from 0, the trial codec or a quicker one, to 1. Half
// of it is for looking harder for matches, and half for modelling the rest.
func (p *planning) strength(c codec.ID) float64 {
	slower := func(t, trial time.Duration) float64 { return min(max(math.Log10(float64(t)/float64(trial)), 0), 1) }
	return (slower(c.CompressTime(mebibyte), p.terms.usual.CompressTime(mebibyte)) +
		slower(c.DecompressTime(mebibyte), p.terms.usual.DecompressTime(mebibyte))) / 2
}
