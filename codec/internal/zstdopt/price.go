package zstdopt

import "math/bits"

// Costs are in 256ths of a bit. They are integers, so that every machine makes the same choices.
const bit = 256

// log2 returns the logarithm of x > 0 as a cost, within a hundredth of a bit.
func log2(x uint32) int32 {
	whole := bits.Len32(x) - 1
	fraction := int32(x << (31 - whole) >> 23 & 255)
	return int32(whole)*bit + fraction + fraction*(bit-fraction)*89>>16
}

// prices are what the parser expects each symbol to cost. They follow the
// sequences that it has chosen so far.
type prices struct {
	literalCounts [256]uint32
	counts        [fields][maxSymbols]uint32
	pending       int // sequences until the prices are worked out again
	interval      int

	literal [256]int32
	symbol  [fields][maxSymbols]int32
	// The whole cost of the smaller values.
	run    [64]int32
	length [longMatch + 1]int32
}

// start guesses the prices for a block from its bytes.
func (p *prices) start(data []byte) {
	const literalWeight = 2048 // of the guess, in literals
	clear(p.literalCounts[:])
	step := len(data)/(4*literalWeight) | 1
	for i := 0; i < len(data); i += step {
		p.literalCounts[data[i]]++
	}
	for b, n := range p.literalCounts {
		p.literalCounts[b] = (n + 3) / 4
	}
	for field := range p.counts {
		clear(p.counts[field][:])
		for symbol, n := range predefined[field].shares {
			p.counts[field][symbol] = uint32(max(n, 0))
		}
	}
	p.counts[literalsField][0] *= 4
	p.interval = 16
	p.refresh()
}

func (p *prices) note(s sequence, literals []byte) {
	for _, b := range literals {
		p.literalCounts[b] += 2
	}
	for field, c := range s.codes() {
		p.counts[field][c.symbol] += 2
	}
	p.pending--
}

func (p *prices) refresh() {
	const maxInterval = 512
	p.pending, p.interval = p.interval, min(2*p.interval, maxInterval)
	costs(p.literal[:], p.literalCounts[:], bit, 11*bit) // the limits of a Huffman code
	for field := range p.counts {
		costs(p.symbol[field][:], p.counts[field][:], 0, 10*bit)
	}
	for n := range uint32(len(p.run)) {
		p.run[n] = p.of(literalsField, literalsCode(n))
	}
	for n := uint32(minMatch); n <= longMatch; n++ {
		p.length[n] = p.of(lengthField, lengthCode(n))
	}
}

func costs(dst []int32, counts []uint32, least, most int32) {
	total := uint32(1)
	for _, n := range counts {
		total += n
	}
	all := log2(2*total + 8)
	for i, n := range counts {
		dst[i] = min(max(all-log2(2*n+1), least), most)
	}
}

func (p *prices) of(field int, c code) int32 { return p.symbol[field][c.symbol] + int32(c.width)*bit }

// runOf returns the cost of saying that a sequence has n literals.
func (p *prices) runOf(n uint32) int32 {
	if n < uint32(len(p.run)) {
		return p.run[n]
	}
	return p.of(literalsField, literalsCode(min(n, maxPart-1)))
}
