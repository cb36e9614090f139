package block

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
)

var errHead = errors.New("damaged block: its head does not match its size")

// A Block is a decompressed block. It decodes each chunk when first asked for
// it, and is safe for concurrent use.
type Block struct {
	data      []byte
	tableSize int
	groups    []group
	chunks    []atomic.Pointer[column.Values]
	memory    atomic.Int64
	mu        sync.Mutex // held while decoding
	depth     int        // of references being followed
}

// A group is consecutive chunks, and the place that reading them has reached.
type group struct {
	next, end int // chunks
	from, to  sizes
	err       error
}

// Open decompresses a block whose [Packed] Data had the given size. It keeps
// no reference to stored.
func Open(stored []byte, c codec.ID, size int) (*Block, error) {
	return Shared{}.Open(stored, c, size)
}

// Open is [Open] for a block that was written with s.
func (s Shared) Open(stored []byte, c codec.ID, size int) (*Block, error) {
	data, err := s.decompress(stored, c, size)
	if err != nil {
		return nil, err
	}
	b := &Block{data: data, tableSize: s.TableSize}
	if !b.readHead() {
		return nil, errHead
	}
	const groupSize = 96
	b.memory.Store(int64(cap(data) + groupSize*len(b.groups) + 8*len(b.chunks)))
	return b, nil
}

func (s Shared) decompress(stored []byte, c codec.ID, size int) ([]byte, error) {
	if c == codec.Raw {
		return c.Decompress(stored, size)
	}
	length, n := binary.Uvarint(stored)
	if n <= 0 || size < 0 || length > uint64(min(size, len(stored)-n)) {
		return nil, errHead
	}
	body, noise := stored[n:len(stored)-int(length)], stored[len(stored)-int(length):]
	data, err := s.compressor(c).DecompressWithRoom(body, size-len(noise), len(noise))
	if err != nil {
		return nil, err
	}
	return append(data, noise...), nil
}

func (b *Block) readHead() bool {
	at, ok := 0, true
	next := func(most int) int {
		x, n := binary.Uvarint(b.data[at:])
		if ok = ok && n > 0 && x <= uint64(most); !ok {
			return 0
		}
		at += n
		return int(x)
	}
	const leastGroup = 7 // bytes: five in the head, a count and a tag
	b.groups = make([]group, next(len(b.data)/leastGroup))
	var totals sizes
	chunks := 0
	for i := range b.groups {
		g := &b.groups[i]
		g.next, g.from = chunks, totals
		chunks += next(groupChunks)
		for s := range totals {
			totals[s] += next(len(b.data) - totals[s])
		}
		g.end, g.to = chunks, totals
	}
	for s, total := range totals {
		for i := range b.groups {
			b.groups[i].from[s] += at
			b.groups[i].to[s] += at
		}
		at += total
	}
	if !ok || at != len(b.data) || chunks > totals[column.Meta] {
		return false
	}
	b.chunks = make([]atomic.Pointer[column.Values], chunks)
	return true
}

// Len returns the number of chunks.
func (b *Block) Len() int { return len(b.chunks) }

// Memory returns about how many bytes the block holds now. It grows as chunks are read.
func (b *Block) Memory() int { return int(b.memory.Load()) }

// Values returns a chunk, numbered as in [Packed] Chunks.
func (b *Block) Values(chunk int) (*column.Values, error) {
	if chunk >= 0 && chunk < len(b.chunks) {
		if v := b.chunks[chunk].Load(); v != nil {
			return v, nil
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.decode(chunk)
}

func (b *Block) decode(chunk int) (*column.Values, error) {
	if chunk < 0 || chunk >= len(b.chunks) {
		return nil, fmt.Errorf("damaged block: it has no chunk %d", chunk)
	}
	g := &b.groups[sort.Search(len(b.groups), func(i int) bool { return b.groups[i].end > chunk })]
	if g.next <= chunk && g.err == nil {
		if b.depth++; b.depth == maxDepth {
			b.readGroupsBefore(g)
		}
		b.readUpTo(g, chunk)
		b.depth--
	}
	if v := b.chunks[chunk].Load(); v != nil {
		return v, nil
	}
	return nil, g.err
}

// maxDepth is how deep references are followed before reading in order, which
// takes no stack, is preferred.
const maxDepth = 128

func (b *Block) readGroupsBefore(last *group) {
	for i := 0; &b.groups[i] != last; i++ {
		if g := &b.groups[i]; g.err == nil {
			b.readUpTo(g, g.end-1)
		}
	}
}

func (b *Block) readUpTo(g *group, chunk int) {
	d := column.Decoder{
		Earlier:   func(back int) (*column.Values, error) { return b.decode(g.next - back) },
		Memory:    &b.memory,
		TableSize: b.tableSize,
	}
	for s := range d.Streams {
		d.Streams[s] = b.data[g.from[s]:g.to[s]]
	}
	for ; g.next <= chunk; g.next++ {
		var v *column.Values
		if v, g.err = d.Next(); g.err != nil {
			return
		}
		b.chunks[g.next].Store(v)
	}
	for s, rest := range d.Streams {
		g.from[s] = g.to[s] - len(rest)
	}
}
