package block

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
)

// A Chunk is the values Lo up to Hi of one container.
type Chunk struct {
	Container, Lo, Hi int
	Size              int // its encoded bytes within [Packed] Data
}

// Packed is a block before compression.
type Packed struct {
	Chunks []Chunk
	Data   []byte

	cuts  []int // where Data turns into another kind of data
	noise int   // bytes at its end that will not compress
}

// Compress returns the block as it is stored, and the codec to open it with:
// c, or Raw where c gains nothing. The result may share memory with Data.
func (p Packed) Compress(c codec.ID) (stored []byte, used codec.ID, err error) {
	return Shared{}.Compress(p, c)
}

// Compress is [Packed.Compress] with the dictionary of s.
func (s Shared) Compress(p Packed, c codec.ID) (stored []byte, used codec.ID, err error) {
	if c == codec.Raw {
		return p.Data, c, nil
	}
	body, noise := p.Compressible(), p.Data[len(p.Data)-p.noise:]
	stored, err = s.compressor(c).CompressParts(binary.AppendUvarint(nil, uint64(p.noise)), body, p.cuts)
	switch {
	case err != nil && c.Valid() && c != codec.Zstd:
		return p.Compress(codec.Zstd)
	case err != nil:
		return nil, c, err
	case len(stored) >= len(body):
		return p.Data, codec.Raw, nil
	}
	return append(stored, noise...), c, nil
}

// A group closes at either limit, which bounds the work of reaching a chunk.
const (
	groupChunks = 32
	groupWeight = 4096 // bytes and values
)

// sizes has a number for each stream.
type sizes [len(column.Streams{})]int

// A writer builds one block after another.
type writer struct {
	encoder  column.Encoder
	style    column.Style
	numberOf func(value string) (int, bool) // in the table; nil without one
	chunks   []Chunk
	head     []byte
	groups   int

	// The open group.
	members, weight int
	start           sizes
}

func (w *writer) reset(style column.Style) {
	w.encoder.Reset(style)
	w.style, w.chunks, w.head, w.groups = style, nil, w.head[:0], 0
	w.members, w.weight, w.start = 0, 0, sizes{}
}

// release gives the writer back to the pool, unless it has held a huge value and would keep that memory.
func (w *writer) release() {
	if w.numberOf = nil; cap(w.encoder.Streams[column.Text]) <= 4*column.MaxBytes {
		writers.Put(w)
	}
}

func (w *writer) inTable(value string) bool {
	if w.numberOf == nil {
		return false
	}
	_, ok := w.numberOf(value)
	return ok
}

func (w *writer) size() int { return w.encoder.Size() + len(w.head) }

func (w *writer) position() (at sizes) {
	for s, stream := range w.encoder.Streams {
		at[s] = len(stream)
	}
	return at
}

func (w *writer) add(c Chunk, l *column.List, sibling column.Sibling) {
	before := w.position()
	if w.numberOf == nil || !w.encoder.AddShared(l, c.Lo, c.Hi, w.numberOf) {
		w.encoder.Add(l, c.Lo, c.Hi, sibling)
	}
	w.added(c, before)
}

// added records a chunk that was written from the given position on.
func (w *writer) added(c Chunk, before sizes) {
	for s, end := range w.position() {
		c.Size += end - before[s]
	}
	weight := c.Size + c.Hi - c.Lo
	if w.members == groupChunks || w.weight+weight > groupWeight {
		w.closeGroup(before)
	}
	w.chunks, w.members, w.weight = append(w.chunks, c), w.members+1, w.weight+weight
}

func (w *writer) closeGroup(end sizes) {
	if w.members == 0 {
		return
	}
	w.head = binary.AppendUvarint(w.head, uint64(w.members))
	for s := range end {
		w.head = binary.AppendUvarint(w.head, uint64(end[s]-w.start[s]))
	}
	w.groups, w.members, w.weight, w.start = w.groups+1, 0, 0, end
}

// finish returns the block, and starts the next.
func (w *writer) finish() Packed {
	w.closeGroup(w.position())
	streams := &w.encoder.Streams
	p := Packed{Chunks: w.chunks, noise: len(streams[column.Noise])}
	parts := [][]byte{binary.AppendUvarint(nil, uint64(w.groups)), w.head}
	p.Data = bytes.Join(append(parts, streams[:]...), nil)
	at := len(p.Data) - w.encoder.Size()
	for s, stream := range streams[:column.Noise] {
		p.cuts = append(p.cuts, at)
		for _, cut := range w.encoder.Cuts[s] {
			p.cuts = append(p.cuts, at+cut)
		}
		at += len(stream)
	}
	p.cuts = slices.Compact(p.cuts[1:])
	w.reset(w.style)
	return p
}
