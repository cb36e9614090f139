package planner

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/xcask/xcask/codec/column"
	"github.com/xcask/xcask/planner/internal/paper"
)

// An overlap is the stored bytes of a unit whose text is also in each of some
// other units. Small samples miss text that is repeated across paths, so it
// is found by fingerprints of whole containers.
type overlap struct {
	with  paper.Set
	bytes float64
}

// Fit these with bench/fit.
const (
	windowBytes = 16 // of text under one fingerprint
	shortValue  = 5  // bytes below which values are equal by chance, and cheaper than a reference
	maxPrints   = 1 << 15
	// textRatio is about the most that a byte of text takes once compressed.
	textRatio = 0.45
)

// sparsity returns the bytes of text for each fingerprint.
func (p *planning) sparsity() uint64 {
	sparsity := uint64(16)
	for p.size/float64(sparsity) > maxPrints {
		sparsity *= 2
	}
	return sparsity
}

// printsOf returns the distinct fingerprints of some lists.
func (p *planning) printsOf(lists []*column.List) []uint64 {
	var prints []uint64
	for _, l := range lists {
		prints = appendPrints(prints, l, p.sparsity())
	}
	slices.Sort(prints)
	return slices.Compact(prints)
}

// findOverlaps returns each unit's overlaps with the larger units.
func (p *planning) findOverlaps() [][]overlap {
	sparsity := p.sparsity()
	holders := make(map[uint64]paper.Set, int(p.size)/int(sparsity)/2)
	overlaps := make([][]overlap, len(p.units))
	for i, u := range p.units {
		stored := u.alone.stored
		growth := p.containers[u.containers[0]].growth
		each := min(stored/float64(len(u.prints)+1), textRatio*float64(sparsity)*growth)
		shared := map[paper.Set]float64{}
		for _, fingerprint := range u.prints {
			with := holders[fingerprint]
			if with != 0 {
				shared[with] += each
			}
			holders[fingerprint] = with | paper.Only(i)
		}
		for _, with := range slices.SortedFunc(maps.Keys(shared), cmp.Compare) {
			overlaps[i] = append(overlaps[i], overlap{with, shared[with]})
		}
	}
	return overlaps
}

// appendPrints appends a fingerprint for one byte in sparsity of l's distinct
// values. The content chooses which, so equal text gives equal fingerprints
// wherever it stands.
func appendPrints(prints []uint64, l *column.List, sparsity uint64) []uint64 {
	const mix = 0x9E3779B97F4A7C15
	limit := ^uint64(0) / sparsity
	for code := range l.Entries() {
		value := l.Entry(code)
		if len(value) < shortValue {
			continue
		}
		// The whole value stands for the bytes that end no window.
		if hash := xxhash.Sum64String(value); hash/uint64(min(len(value)+1, windowBytes)) < limit {
			prints = append(prints, hash)
		}
		if len(value) < windowBytes {
			continue
		}
		var window uint64 // older bytes are shifted out
		for i := range len(value) {
			window = window<<(64/windowBytes) + uint64(value[i])*mix
			if window*mix < limit && i >= windowBytes-1 {
				prints = append(prints, window)
			}
		}
	}
	return prints
}

// shared estimates the bytes that unit u saves by being in one block with the
// larger units of s.
func (p *planning) shared(u int, s paper.Set) float64 {
	total := 0.0
	for _, o := range p.overlaps[u] {
		if o.with&s != 0 {
			total += o.bytes
		}
	}
	return total
}

// order returns the units of s in packing order: a chain in which neighbours
// have the most text in common, or failing that the same flavor.
func (p *planning) order(s paper.Set) []*unit {
	var chain []*unit
	for s != 0 {
		next, atFront, best := 0, false, -1.0
		for u := range s.All() {
			if len(chain) == 0 {
				next = u
				break
			}
			if a := p.affinity(u, chain[len(chain)-1].index); a > best {
				next, atFront, best = u, false, a
			}
			if a := p.affinity(u, chain[0].index); a > best {
				next, atFront, best = u, true, a
			}
		}
		if s &^= paper.Only(next); atFront {
			chain = slices.Insert(chain, 0, p.units[next])
		} else {
			chain = append(chain, p.units[next])
		}
	}
	return chain
}

func (p *planning) affinity(a, b int) float64 {
	affinity := p.shared(max(a, b), paper.Only(min(a, b)))
	if p.units[a].flavor == p.units[b].flavor {
		affinity += 64
	}
	return affinity
}
