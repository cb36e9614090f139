package tune

import (
	"math"
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/store/internal/manifest"
)

// Guesses decide which settings get a trial, and trials correct them, so an error
// here costs time or a chance and breaks no cap. The figures come from packing the
// large containers of kanjidic2, vgmplay, kjv and gnome-help in blocks of 2 to 128 KiB.
const (
	// The logarithm of a size rose by 0.08 to 0.12 from 128 to 32 KiB, and by about
	// 1.45 times as much again for each further quartering.
	crampExponent, usualSlope = 0.27, 0.8
	// Record groups of 128 KiB took 4% to 27% more than columns, and rose twice as steeply.
	recordsRatio, recordsSlope = 1.12, 1.8
	tableRatio                 = 0.88
	// doubt is added to a guess, so that what has been tried wins a tie.
	doubt = 1.005
)

// codecRatios are the usual sizes under the codecs, against the best zstd. What is stored raw does not compress.
var codecRatios = [...]float64{
	codec.Raw: 1, codec.S2: 1.4, codec.ZstdFast: 1.18, codec.Zstd: 1.1, codec.ZstdBest: 1, codec.BWT: 0.92, codec.BWTCM: 0.86, codec.TPAQ: 0.8,
}

// usualRatio compares s with plain columns under the best zstd.
func (c *cluster) usualRatio(s manifest.Subset) float64 {
	ratio := codecRatios[s.Codec]
	if s.Records && c.asStored.Records {
		ratio /= math.Sqrt(recordsRatio) // they are stored so because that is smaller
	} else if s.Records {
		ratio *= recordsRatio
	}
	if s.Table {
		ratio *= tableRatio
	}
	return 1 + (ratio-1)*c.compresses()
}

// cramp grows as the compressor sees less at once.
func (c *cluster) cramp(s manifest.Subset) float64 {
	return math.Pow(min(float64(s.BlockSize+s.Dictionary), c.decoded/c.site.times+1)/(1<<10), -crampExponent)
}

// differences counts the settings, but for the block size, in which two subsets differ.
func differences(a, b manifest.Subset) (n int) {
	for _, differs := range []bool{
		a.Records != b.Records, a.Table != b.Table, a.Dictionary != b.Dictionary, a.Codec != b.Codec, (a.Codec >= codec.BWT) != (b.Codec >= codec.BWT),
	} {
		if differs {
			n++
		}
	}
	return n
}

// known returns the shapes that c was found to have, the most like s first.
func (c *cluster) known(s manifest.Subset) []shape {
	stored := c.asStored
	stored.Table, stored.Dictionary = stored.table > 0, int(stored.dictionary)
	if c.tried {
		stored.stored = max(c.frees-(stored.bytes()-stored.stored), 1)
	}
	known := slices.Clone(c.trials)
	if c.parts == nil { // no one stored subset is like a joined cluster
		known = append(known, stored)
	}
	sortBy(known, func(t shape) float64 {
		d := math.Abs(math.Log(float64(t.BlockSize)/float64(s.BlockSize))) + 2*float64(differences(t.Subset, s))
		if t.Records != s.Records {
			d += 4
		}
		return d
	})
	return known
}

// guess predicts a shape from the nearest that is known, along the slope to the next.
func (c *cluster) guess(s manifest.Subset) shape {
	if c.parts != nil && len(c.trials) == 0 {
		return c.guessFromParts(s)
	}
	known := c.known(s)
	near := known[0]
	level := func(t shape) float64 { return math.Log(max(t.stored, 1) / c.usualRatio(t.Subset)) }
	slope := usualSlope * c.compresses()
	if s.Records && len(c.paths) > 1 {
		slope *= recordsSlope
	}
	const apart = 0.04 // enough to tell a slope from noise
	if i := slices.IndexFunc(known, func(t shape) bool { return math.Abs(c.cramp(t.Subset)-c.cramp(near.Subset)) > apart }); i > 0 && near.Records == s.Records {
		slope = min(max((level(known[i])-level(near))/(c.cramp(known[i].Subset)-c.cramp(near.Subset)), slope/8), 3*slope)
	}
	g := near
	g.Subset, g.dictionary = s, min(float64(s.Dictionary), c.decoded/c.site.times/12)
	g.stored = doubt * math.Exp(level(near)+slope*(c.cramp(s)-c.cramp(near.Subset))) * c.usualRatio(s)
	switch {
	case s.Table && near.table == 0:
		for _, part := range c.unjoined() {
			g.table += part.asStored.table
		}
		g.tableShare = min(c.site.times*g.table/g.decoded, 1)
	case !s.Table:
		g.decoded, g.table, g.tableShare = g.decoded+2*g.table*c.site.times, 0, 0
	}
	g.tableParts, g.blocks = math.Ceil(g.table/float64(s.BlockSize)), g.decoded/float64(s.BlockSize)
	switch {
	case near.Records == s.Records && near.blocks > 4*c.site.times:
		g.blocks *= near.blocks * float64(near.BlockSize) / near.decoded
	case s.Records: // a record group counts a byte for each value
		g.blocks += c.values / float64(s.BlockSize)
	}
	g.blocks = max(g.blocks, c.site.times)
	return g
}

// guessFromParts sums up the parts, each of which has only its share of a record group.
func (c *cluster) guessFromParts(s manifest.Subset) shape {
	g, own := shape{Subset: s, dictionary: float64(s.Dictionary)}, s
	own.Records = false
	for _, part := range c.parts {
		share := max(math.Sqrt(part.decoded/c.decoded), 0.25)
		own.BlockSize, own.Dictionary, own.Table = int(share*float64(s.BlockSize)), int(share*float64(s.Dictionary)), s.Table && part.asStored.table > 0
		guess := part.guess(own)
		g.stored += guess.stored * (1 + (recordsRatio-1)*part.compresses())
		g.decoded, g.table = g.decoded+guess.decoded, g.table+guess.table
	}
	g.tableParts, g.tableShare = math.Ceil(g.table/float64(s.BlockSize)), c.site.times*g.table/g.decoded
	g.blocks = max((g.decoded+c.values)/float64(s.BlockSize), c.site.times)
	return g
}

// compresses is 1 for data that halves at least, and near 0 for noise.
func (c *cluster) compresses() float64 { return min(max(2*(1-c.stored/c.decoded), 0.02), 1) }

// isExplored reports whether a trial has had all the settings of s, but perhaps another block size.
func (c *cluster) isExplored(s manifest.Subset) bool {
	return slices.ContainsFunc(c.trials, func(t shape) bool { return differences(t.Subset, s) == 0 })
}
