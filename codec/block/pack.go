package block

import (
	"sync"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
)

// Options says how to pack a subset.
type Options struct {
	Codec codec.ID // that the blocks are meant for; any other works too
	Size  int      // target of a block's decoded bytes
}

var writers = sync.Pool{New: func() any { return new(writer) }}

// Pack encodes the containers of one subset, any of which may be nil or empty,
// and cuts them into blocks. It fills blocks container after container, except
// that related ones go together. A container's chunks come in ascending order.
func Pack(containers []*column.List, o Options) []Packed { return PackShared(containers, o, nil) }

// PackShared is [Pack] for containers that have values in a table, whose numbers
// numberOf gives.
func PackShared(containers []*column.List, o Options, numberOf func(value string) (int, bool)) []Packed {
	p := packer{writer: writers.Get().(*writer), target: max(o.Size, 1)}
	p.reset(styleFor(o.Codec))
	p.numberOf = numberOf
	for rest := families(containers, p.style); len(rest) > 0; {
		if n := p.joinable(rest, p.target+p.target/4-p.size()); n >= minJoined {
			p.addJoined(rest[:n])
			rest = rest[n:]
		} else {
			p.addFamily(rest[0])
			rest = rest[1:]
		}
	}
	p.flush()
	p.release()
	return p.blocks
}

func styleFor(c codec.ID) column.Style {
	switch c {
	case codec.Raw, codec.S2, codec.ZstdFast:
		return column.Quick
	case codec.BWT, codec.BWTCM:
		return column.Sorting
	case codec.TPAQ:
		return column.Mixing
	default:
		return column.Matching
	}
}

type packer struct {
	*writer
	target int
	blocks []Packed
	seen   []bool
}

func (p *packer) flush() {
	if len(p.chunks) > 0 {
		p.blocks = append(p.blocks, p.finish())
	}
}

// A chunk's size is not known until it is written, so it is judged by weight:
// the bytes of each distinct value, and a code for each repeat.
const (
	codeWeight = 2
	// leastRatio bounds how far a block can overshoot when values change their nature.
	leastRatio = 1.0 / 8
)

func (p *packer) addFamily(f family) {
	rows := f[0].list.Len()
	if weight, ok := p.wholeWeight(f); ok && weight <= p.target {
		// Weight overstates most sizes, hence the slack.
		if p.size()+weight > p.target+p.target/4 {
			p.flush()
		}
		p.addRows(f, 0, rows)
		return
	}
	ratio := p.probe(f)
	for lo := 0; lo < rows; {
		if p.target-p.size() < max(p.target/4, 1) {
			p.flush()
		}
		room := float64(p.target-p.size()) / ratio
		hi, weight := p.extent(f, lo, int(room))
		// Overshoot a little rather than leave a stub for the next block.
		if left := rows - hi; left > 0 && left < (hi-lo)/4 {
			hi, weight = p.extent(f, lo, int(room*1.25))
		}
		if float64(weight) > 2*room && len(p.chunks) > 0 {
			p.flush()
			continue
		}
		before := p.size()
		p.addRows(f, lo, hi)
		ratio, lo = max(float64(p.size()-before)/float64(weight), leastRatio), hi
	}
}

func (w *writer) addRows(f family, lo, hi int) {
	for i, m := range f {
		w.add(Chunk{Container: m.container, Lo: lo, Hi: hi}, m.list, column.Sibling{List: f[m.source].list, Back: i - m.source, Relation: m.relation})
	}
}

// probe returns the size for each unit of weight of the family's first rows.
func (p *packer) probe(f family) float64 {
	const probeWeight = 8 << 10
	hi, weight := p.extent(f, 0, min(probeWeight, p.target))
	if hi == 1 {
		return 1
	}
	w := writers.Get().(*writer)
	defer w.release()
	w.reset(p.style)
	w.numberOf = p.numberOf
	w.addRows(f, 0, hi)
	return max(float64(w.size())/float64(weight), leastRatio)
}

// maxRows bounds the rows of the family's chunks. Reading one value unpacks its
// whole chunk, so a long container is cut finer than its bytes would ask for, and
// finest if it has few distinct values to repeat in each chunk.
func (p *packer) maxRows(f family) int {
	const smallBlock = 128 << 10 // larger ones are chosen for size alone
	const longContainer, fewRows, manyRows, rowsPerEntry = 40_000, 8192, 24576, 16
	if f[0].list.Len() < longContainer || p.target > smallBlock {
		return column.MaxValues
	}
	entries := 0
	for _, m := range f {
		entries += m.list.Entries()
	}
	return min(max(fewRows, rowsPerEntry*entries), manyRows)
}

// wholeWeight returns the family's weight, if each member can be one chunk.
func (p *packer) wholeWeight(f family) (weight int, ok bool) {
	for _, m := range f {
		if m.list.Len() > p.maxRows(f) || m.list.Bytes() > column.MaxBytes {
			return 0, false
		}
		weight += m.list.EntryBytes() + codeWeight*m.list.Len()
	}
	return weight, true
}

// extent returns how far from lo the family's next chunks can reach within
// the given weight, which is at least one row, and their weight.
func (p *packer) extent(f family, lo, most int) (hi, weight int) {
	var bytes, offsets [maxFamily]int
	entries := 0
	for i, m := range f {
		offsets[i] = entries
		entries += min(m.list.Entries(), column.MaxValues)
	}
	p.seen, hi = append(p.seen[:0], make([]bool, entries)...), lo
	for end := min(f[0].list.Len(), lo+p.maxRows(f)); hi < end; hi++ {
		row := 0
		for i, m := range f {
			code := m.list.Code(hi)
			length := len(m.list.Entry(code))
			if bytes[i] += length; bytes[i] > column.MaxBytes && hi > lo {
				return hi, weight
			}
			// Codes that collide here only make the weight a little low.
			seen := &p.seen[offsets[i]+code%column.MaxValues]
			if row += codeWeight; !*seen {
				if *seen = true; !p.inTable(m.list.Entry(code)) {
					row += length
				}
			}
		}
		if weight+row > most && hi > lo {
			break
		}
		weight += row
	}
	return hi, weight
}
