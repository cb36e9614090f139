package planner

import (
	"iter"
	"math"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/planner/internal/paper"
)

// A setting is one way to store a group, with what it comes to.
type setting struct {
	codec     codec.ID
	blockSize int
	filters   bool
	// lastResort marks a codec that only a budget may choose. Those before the usual
	// one come with simpler column encodings, which swell the data by more than
	// samples show, and so rarely save the time that they promise.
	lastResort bool
	sizes      sizes // stored includes filters and directory entries
	// Cost is bytes plus the price of all times. Decompress is the group's
	// part of [Plan.WorkloadTime].
	paper.Choice
}

// settings yields the ways to store g.
func (p *planning) settings(g *group) iter.Seq[setting] {
	return func(yield func(setting) bool) {
		totals := make([]sizes, len(p.codecs))
		for b, blockSize := range p.blockSizes() {
			p.predict(g, totals, b)
			// The codecs' decoded sizes are close enough to share one layout.
			l := layoutOf(totals[p.usual].decoded, blockSize, g.segments)
			if l.uncut() && blockSize < usualBlockSize && b < len(p.blockSizes())-1 {
				continue // the same as the usual size, which leaves room to grow
			}
			compresses := totals[p.usual].stored < 0.9*totals[p.usual].decoded
			for _, filters := range []bool{false, true} {
				if filters && (l.blocks == 1 || g.filterBytes(l) == 0) {
					break
				}
				load, extra := p.loadOf(g, l, filters), g.extraBytes(l, filters)
				for n, c := range p.codecs {
					s := setting{codec: c, blockSize: blockSize, filters: filters, sizes: totals[n].plus(sizes{stored: extra})}
					s.lastResort = n < p.usual && (c != codec.Raw && p.options.Profile != Fast || c == codec.Raw && compresses)
					if s.Choice = p.charge(s, l, load); !yield(s) {
						return
					}
				}
			}
			if l.uncut() {
				return
			}
		}
	}
}

// predict fills in the sizes of g under each codec, for block size number b.
func (p *planning) predict(g *group, totals []sizes, b int) {
	clear(totals)
	for _, pt := range g.parts {
		for n, s := range pt.unit.sizes[b] {
			totals[n] = totals[n].plus(s.scaled(pt.share))
		}
	}
	ratio := g.ratioAt(float64(blockSizes[b]))
	for n := range totals {
		if n >= p.usual { // the quicker codecs find little of what containers have in common
			totals[n] = totals[n].times(ratio)
			totals[n].stored *= math.Pow(g.together.stored/ratio.stored, p.regained(p.codecs[n], g.reach))
		}
		if t := &totals[n]; n == 0 || t.stored > t.decoded { // the first codec is Raw
			t.stored = t.decoded
		}
	}
}

// filterBytes is a byte for each distinct value of each chunk that has a filter.
func (g *group) filterBytes(l layout) float64 {
	total := 0.0
	for i, pt := range g.parts {
		for _, c := range pt.filtered {
			values, chunks := float64(c.Count), max(g.spread[i]*c.decoded/max(l.size, 1), 1)
			total += values * (1 - math.Pow(1-c.distinct()/max(values, 1), chunks))
		}
	}
	return total
}

// extraBytes is what g takes outside its blocks.
func (g *group) extraBytes(l layout, filters bool) float64 {
	chunks := l.blocks - l.segments
	for _, pt := range g.parts {
		chunks += pt.chunks
	}
	total := l.blocks*blockEntryBytes + chunks*chunkEntryBytes
	if filters {
		total += g.filterBytes(l)
	}
	return total
}

// A load is how often a group's blocks are decoded, whatever their codec.
type load struct {
	weighted float64 // blocks, times the weights of the queries that read them
	priced   price   // of the time to decode one block
}

func (p *planning) loadOf(g *group, l layout, filters bool) load {
	ld := load{priced: p.terms.rebuild * price(l.blocks)}
	if len(p.queries) == 0 {
		ld.weighted = l.blocks
	}
	for _, d := range g.demands {
		q, blocks := p.queries[d.query], l.blocksRead(d.demand, filters)
		ld.weighted += q.weight * blocks
		ld.priced += q.price * price(blocks)
	}
	// Any other container may be asked for too, as often to scan as to fetch from.
	for i, pt := range g.parts {
		d := demand{containers: 1}
		d.bytes[Scan] = g.spread[i] * pt.decoded
		ld.priced += pt.unit.adHoc * price(pt.share*(l.blocksRead(d, false)+1)/2)
	}
	return ld
}

func (p *planning) charge(s setting, l layout, ld load) paper.Choice {
	compress := l.compressTime(s.codec)
	return paper.Choice{
		Cost:  s.sizes.stored + p.terms.compress.of(compress) + ld.priced.of(l.decodeTime(s.codec, 1)),
		Times: paper.Times{Compress: compress, Decompress: l.decodeTime(s.codec, ld.weighted)},
	}
}

// recharge returns s with the cost and times that follow from its sizes.
func (p *planning) recharge(g *group, s setting) setting {
	l := layoutOf(s.sizes.decoded, s.blockSize, g.segments)
	s.Choice = p.charge(s, l, p.loadOf(g, l, s.filters))
	return s
}

// best returns the cheapest way to store g when there is no budget.
func (p *planning) best(g *group) setting {
	best := setting{Choice: paper.Choice{Cost: math.Inf(1)}}
	for s := range p.settings(g) {
		if s.Cost < best.Cost && !s.lastResort {
			best = s
		}
	}
	return best
}

// subset returns the subset that pl comes to.
func (pl placement) subset() Subset {
	l := layoutOf(pl.sizes.decoded, pl.blockSize, pl.group.segments)
	return Subset{
		Containers: pl.group.containers(), Codec: pl.codec, BlockSize: pl.blockSize, Filters: pl.filters,
		Bytes: int64(math.Round(pl.sizes.stored)), DecodedBytes: int64(math.Round(pl.sizes.decoded)),
		CompressTime: pl.Compress, DecompressTime: l.decodeTime(pl.codec, l.blocks), Segments: pl.group.segments,
	}
}
