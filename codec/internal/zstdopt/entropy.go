package zstdopt

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/huff0"
)

// A bitWriter appends bits, lowest first.
type bitWriter struct {
	out     []byte
	pending uint64
	count   uint8
}

func (w *bitWriter) write(value uint32, width uint8) {
	w.pending |= uint64(value) << w.count
	if w.count += width; w.count >= 32 {
		w.out = binary.LittleEndian.AppendUint32(w.out, uint32(w.pending))
		w.pending, w.count = w.pending>>32, w.count-32
	}
}

func (w *bitWriter) close() []byte { return appendLow(w.out, w.pending, int(w.count+7)/8) }

// appendLow appends the n lowest bytes of value.
func appendLow(dst []byte, value uint64, n int) []byte {
	return binary.LittleEndian.AppendUint64(dst, value)[:len(dst)+n]
}

// An entropyCoder writes the two sections of a compressed block.
type entropyCoder struct {
	huffman  huff0.Scratch
	encoders [fields]fseEncoder
	codes    [][fields]code
}

func (c *entropyCoder) appendLiterals(dst, literals []byte) []byte {
	const minHuffman, maxOneStream = 16, 1<<10 - 1
	n := uint64(len(literals))
	if n < minHuffman {
		return append(appendLiteralsHeader(dst, kindRaw, n), literals...)
	}
	compress, format, width := huff0.Compress1X, uint64(0), 10
	if n > maxOneStream {
		compress, format, width = huff0.Compress4X, 2, 14
	}
	if n >= 1<<14 {
		format, width = 3, 18
	}
	c.huffman.Reuse = huff0.ReusePolicyNone
	packed, _, err := compress(literals, &c.huffman)
	switch {
	case errors.Is(err, huff0.ErrUseRLE):
		return append(appendLiteralsHeader(dst, kindRun, n), literals[0])
	case err != nil || len(packed)+2 >= len(literals):
		return append(appendLiteralsHeader(dst, kindRaw, n), literals...)
	}
	header := kindCompressed | format<<2 | n<<4 | uint64(len(packed))<<(4+width)
	return append(appendLow(dst, header, (4+2*width)/8), packed...)
}

func appendLiteralsHeader(dst []byte, kind, n uint64) []byte {
	switch {
	case n < 1<<5:
		return appendLow(dst, kind|n<<3, 1)
	case n < 1<<12:
		return appendLow(dst, kind|1<<2|n<<4, 2)
	}
	return appendLow(dst, kind|3<<2|n<<4, 3)
}

func (c *entropyCoder) appendSequences(dst []byte, sequences []sequence) []byte {
	const manySequences = 0x7F00
	switch n := len(sequences); {
	case n == 0:
		return append(dst, 0)
	case n < 128:
		dst = append(dst, byte(n))
	case n < manySequences:
		dst = append(dst, byte(n>>8|128), byte(n))
	default:
		dst = binary.LittleEndian.AppendUint16(append(dst, 255), uint16(n-manySequences))
	}
	var counts [fields][maxSymbols]uint32
	c.codes = c.codes[:0]
	for _, s := range sequences {
		codes := s.codes()
		for field, code := range codes {
			counts[field][code.symbol]++
		}
		c.codes = append(c.codes, codes)
	}
	modes := len(dst)
	dst = append(dst, 0)
	for field := range fields {
		mode, d, description := chooseTable(field, counts[field][:], len(sequences))
		c.encoders[field].reset(d)
		dst[modes] |= mode << (6 - 2*field)
		dst = append(dst, description...)
	}
	return c.appendCodes(dst)
}

// chooseTable returns the cheapest way to code a field's symbols.
func chooseTable(field int, counts []uint32, total int) (mode byte, d distribution, description []byte) {
	const modePredefined, modeRun, modeDescribed = 0, 1, 2
	for counts[len(counts)-1] == 0 {
		counts = counts[:len(counts)-1]
	}
	if int(slices.Max(counts)) == total {
		d.shares = make([]int16, len(counts))
		d.shares[len(counts)-1] = 1
		return modeRun, d, []byte{byte(len(counts) - 1)}
	}
	mode, d = modePredefined, predefined[field]
	least := d.cost(counts)
	most := min(max(bits.Len(uint(total))-1, minLog+1), maxLogs[field])
	for log := max(most-2, minLog+1); log <= most; log++ {
		fitted := fit(counts, total, log)
		described := fitted.describe(nil)
		if cost := fitted.cost(counts) + 8*bit*len(described); cost < least {
			mode, d, description, least = modeDescribed, fitted, described, cost
		}
	}
	return mode, d, description
}

// appendCodes writes the bits of the sequences, which the decoder reads from the end.
func (c *entropyCoder) appendCodes(dst []byte) []byte {
	w := bitWriter{out: dst}
	literals, offsets, lengths := &c.encoders[literalsField], &c.encoders[offsetField], &c.encoders[lengthField]
	for i, codes := range slices.Backward(c.codes) {
		run, offset, length := codes[literalsField], codes[offsetField], codes[lengthField]
		if i == len(c.codes)-1 {
			literals.begin(run.symbol)
			offsets.begin(offset.symbol)
			lengths.begin(length.symbol)
		} else {
			offsets.put(&w, offset.symbol)
			lengths.put(&w, length.symbol)
			literals.put(&w, run.symbol)
		}
		w.write(run.extra, run.width)
		w.write(length.extra, length.width)
		w.write(offset.extra, offset.width)
	}
	lengths.end(&w)
	offsets.end(&w)
	literals.end(&w)
	w.write(1, 1)
	return w.close()
}
