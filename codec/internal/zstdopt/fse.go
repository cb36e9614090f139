package zstdopt

import (
	"math/bits"
	"slices"
)

// A distribution deals the 2^log states of a finite state entropy code out to
// its symbols. A share of -1 is one state, for a symbol that is rarer than that.
type distribution struct {
	log    int
	shares []int16
}

const minLog = 5

var maxLogs = [fields]int{literalsField: 9, offsetField: 8, lengthField: 9}

// predefined has the distributions that need no description.
var predefined = [fields]distribution{
	literalsField: {6, []int16{4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1}},
	offsetField:   {5, []int16{1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1}},
	lengthField: {6, []int16{
		1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
		1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
	}},
}

// fit returns a distribution for counts, of which at most 2^log are above 0.
func fit(counts []uint32, total, log int) distribution {
	d, spare := distribution{log, make([]int16, len(counts))}, 1<<log
	for s, n := range counts {
		if n > 0 {
			d.shares[s] = int16(max((int(n)<<log+total/2)/total, 1))
			spare -= int(d.shares[s])
		}
	}
	// Rounding is made up for where that costs least.
	for spare != 0 {
		step := int16(max(min(spare, 1), -1))
		best, most := -1, 0
		for s, share := range d.shares {
			if share == 0 || share+step == 0 {
				continue
			}
			if gain := int(step) * int(counts[s]) << 12 / int(2*share+step); best < 0 || gain > most {
				best, most = s, gain
			}
		}
		d.shares[best] += step
		spare -= int(step)
	}
	return d
}

// cost returns the cost of the counted symbols, all of which d must have.
func (d distribution) cost(counts []uint32) (total int) {
	for s, n := range counts {
		total += int(n) * int(int32(d.log)*bit-log2(uint32(max(d.shares[s], 1))))
	}
	return total
}

// describe appends the description of d, whose last symbol has a share.
func (d distribution) describe(dst []byte) []byte {
	w := bitWriter{out: dst}
	w.write(uint32(d.log-minLog), 4)
	left := 1 << d.log
	for s := 0; left > 0; s++ {
		share := int(d.shares[s])
		// Values up to left+1 can occur, and the lowest of them save a bit.
		value, width := share+1, bits.Len(uint(left+1))
		switch short := 1<<width - 2 - left; {
		case value < short:
			width--
		case value >= 1<<(width-1):
			value += short
		}
		w.write(uint32(value), uint8(width))
		if left -= share; share == 0 {
			zeros := slices.IndexFunc(d.shares[s+1:], func(share int16) bool { return share != 0 })
			for s += zeros; zeros >= 3; zeros -= 3 {
				w.write(3, 2)
			}
			w.write(uint32(zeros), 2)
		}
	}
	return w.close()
}

// An fseEncoder writes the symbols of one field, last first.
type fseEncoder struct {
	log     uint8
	state   uint32
	states  [1 << 9]uint16 // of each symbol in turn, plus 2^log
	symbols [maxSymbols]struct{ first, share uint32 }
}

func (f *fseEncoder) reset(d distribution) {
	var owners [len(f.states)]uint8
	var next [maxSymbols]uint32
	size, first := 1<<d.log, uint32(0)
	high := size - 1
	for s, share := range d.shares {
		if share < 0 {
			owners[high], high, share = uint8(s), high-1, 1
		}
		f.symbols[s].first, f.symbols[s].share, next[s] = first, uint32(share), first
		first += uint32(share)
	}
	at, step := 0, size>>1+size>>3+3
	for s, share := range d.shares {
		for range share {
			owners[at] = uint8(s)
			for at = (at + step) & (size - 1); at > high; {
				at = (at + step) & (size - 1)
			}
		}
	}
	for state, s := range owners[:size] {
		f.states[next[s]] = uint16(size + state)
		next[s]++
	}
	f.log = uint8(d.log)
}

// begin takes the last symbol, which needs no bits.
func (f *fseEncoder) begin(symbol uint8) { f.state = uint32(f.states[f.symbols[symbol].first]) }

func (f *fseEncoder) put(w *bitWriter, symbol uint8) {
	s := f.symbols[symbol]
	// The state sheds bits until it is at least the share, and less than twice that.
	width := uint8(bits.Len32(f.state) - bits.Len32(s.share))
	if f.state>>width < s.share {
		width--
	}
	w.write(f.state&(1<<width-1), width)
	f.state = uint32(f.states[s.first+f.state>>width-s.share])
}

func (f *fseEncoder) end(w *bitWriter) { w.write(f.state-1<<f.log, f.log) }
