package column

import (
	"encoding/binary"
	"math"
)

const (
	metaCost   = 0.7  // compressed bytes for each byte of the meta stream
	decodeCost = 0.01 // charged for each byte that must be decompressed
	textSample = 8 << 10
)

// estimate guesses the compressed size of data. It stands in for every codec
// with a parse into repeats and literals, the literals costing their entropy.
func estimate(data []byte) float64 {
	const hashBits, minMatch = 11, 4
	if len(data) < 16 {
		return 0.8 * float64(len(data))
	}
	var counts [256]int32
	for _, c := range data {
		counts[c]++
	}
	var price [256]float32 // bits
	table, all := float32(0), log2(float32(len(data)))
	for c, n := range &counts {
		if n > 0 {
			price[c] = all - log2(float32(n)) + 0.02
			table += 4
		}
	}
	var last [1 << hashBits]uint16
	bits, i := table, 0
	for i+minMatch <= len(data) {
		word := binary.LittleEndian.Uint32(data[i:])
		slot := &last[word*2654435761>>(32-hashBits)]
		from := int(*slot)
		if *slot = uint16(i); from >= i || binary.LittleEndian.Uint32(data[from:]) != word {
			bits += price[data[i]]
			i++
			continue
		}
		asLiterals, back := float32(0), i-from
		for ; i < len(data) && data[i] == data[i-back]; i++ {
			asLiterals += price[data[i]]
		}
		bits += min(asLiterals, 7+log2(float32(back)))
	}
	return float64(bits)/8 + decodeCost*float64(len(data))
}

// log2 is within 0.01 of the logarithm of x, for x of at least 1.
func log2(x float32) float32 {
	raw := math.Float32bits(x)
	fraction := float32(raw&(1<<23-1)) / (1 << 23)
	return float32(int32(raw>>23)-127) + fraction + float32(0.346*fraction*(1-fraction))
}

// wroteText accounts for the bytes of the text stream from start on.
func (e *Encoder) wroteText(start int) {
	e.cut(Text, start)
	if data := e.Streams[Text][start:]; e.trials > 0 && len(data) > 0 {
		sample := middle(data, textSample)
		e.cost += estimate(sample) * float64(len(data)) / float64(len(sample))
	}
}

// middle returns at most n elements from the middle of s.
func middle[T byte | int64](s []T, n int) []T {
	if len(s) <= n {
		return s
	}
	return s[(len(s)-n)/2:][:n]
}
