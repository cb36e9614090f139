package zstdopt

import "math/bits"

const minMatch = 3

// A sequence is some literals and then a match.
type sequence struct {
	literals, length uint32
	offset           uint32 // 1 to 3 for a repeat, or else the distance plus 3
}

// repeats are the last three distances.
type repeats [3]uint32

// distance returns what a repeat code from 1 to 3 stands for. After no
// literals the codes are shifted by one, since the last match would have gone on.
func (r *repeats) distance(code, literals uint32) uint32 {
	if literals > 0 {
		return r[code-1]
	}
	if code == 3 {
		return r[0] - 1
	}
	return r[code]
}

// after returns the repeats that follow a match.
func (r *repeats) after(offset, literals uint32) repeats {
	if offset > 3 {
		return repeats{offset - 3, r[0], r[1]}
	}
	distance := r.distance(offset, literals)
	if literals == 0 {
		offset++
	}
	switch offset {
	case 1:
		return *r
	case 2:
		return repeats{distance, r[0], r[2]}
	}
	return repeats{distance, r[0], r[1]}
}

// The three fields of a sequence, in the order of their tables. Each is written
// as a symbol and some extra bits.
const (
	literalsField = iota
	offsetField
	lengthField
	fields
)

const maxSymbols = 53

var (
	// The least value of each symbol that does not stand for one value alone.
	literalsBases = [...]uint32{16, 18, 20, 22, 24, 28, 32, 40, 48, 64}
	lengthBases   = [...]uint32{32, 34, 36, 38, 40, 44, 48, 56, 64, 80, 96, 128}
)

// A code is a symbol and the extra bits that go with it.
type code struct {
	symbol, width uint8
	extra         uint32
}

// codeOf serves literals and lengths. Values below the bases are their own
// symbols, and those beyond them have one for each power of two.
func codeOf(value uint32, bases []uint32) code {
	if value < bases[0] {
		return code{symbol: uint8(value)}
	}
	last := len(bases) - 1
	if value >= bases[last] {
		width := bits.Len32(value) - 1
		return code{uint8(int(bases[0]) + last + width - bits.TrailingZeros32(bases[last])), uint8(width), value - 1<<width}
	}
	i := 0
	for bases[i+1] <= value {
		i++
	}
	return code{uint8(int(bases[0]) + i), uint8(bits.TrailingZeros32(bases[i+1] - bases[i])), value - bases[i]}
}

func literalsCode(literals uint32) code { return codeOf(literals, literalsBases[:]) }
func lengthCode(length uint32) code     { return codeOf(length-minMatch, lengthBases[:]) }

func offsetCode(offset uint32) code {
	width := uint8(bits.Len32(offset) - 1)
	return code{width, width, offset - 1<<width}
}

func (s sequence) codes() [fields]code {
	return [fields]code{literalsCode(s.literals), offsetCode(s.offset), lengthCode(s.length)}
}
