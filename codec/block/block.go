// Package block cuts a subset's containers into blocks, and reads them back.
//
// It is not covered by the compatibility promise; only package store is.
package block

import (
	"encoding/binary"
	"errors"
	"sync"

	"github.com/xcask/xcask/codec"
	"github.com/xcask/xcask/codec/column"
)

// Options says how to pack a subset.
type Options struct {
	Codec codec.ID
	Size  int // target of a block's decoded bytes
}

// A Chunk is the values Lo up to Hi of one container.
type Chunk struct{ Container, Lo, Hi int }

// Packed is a block before compression.
type Packed struct {
	Chunks []Chunk
	Data   []byte
}

// Pack encodes the containers of one subset and cuts them into blocks.
func Pack(containers []*column.List, o Options) []Packed {
	var out []Packed
	var p Packed
	for c, l := range containers {
		for lo := 0; l != nil && lo < l.Len(); {
			hi := lo
			for size := 0; hi < l.Len() && hi-lo < 65536 && size <= o.Size; hi++ {
				size += len(l.At(hi)) + 1
			}
			data := column.Encode(nil, l, lo, hi)
			p.Data = append(binary.AppendUvarint(p.Data, uint64(len(data))), data...)
			p.Chunks = append(p.Chunks, Chunk{c, lo, hi})
			if lo = hi; len(p.Data) >= o.Size {
				out, p = append(out, p), Packed{}
			}
		}
	}
	if len(p.Chunks) > 0 {
		out = append(out, p)
	}
	return out
}

// Compress returns the block as it is stored, and the codec to open it with.
func (p Packed) Compress(c codec.ID) (stored []byte, used codec.ID, err error) {
	if stored, err = c.Compress(nil, p.Data); err == nil && len(stored) >= len(p.Data) {
		return p.Data, codec.Raw, nil
	}
	return stored, c, err
}

// A Block is a decompressed block.
type Block struct {
	chunks []func() (*column.Values, error)
	size   int
}

// Open decompresses a block of the given decoded size.
func Open(stored []byte, c codec.ID, size int) (*Block, error) {
	data, err := c.Decompress(stored, size)
	if err != nil {
		return nil, err
	}
	b := &Block{size: size}
	for len(data) > 0 {
		n, w := binary.Uvarint(data)
		if w <= 0 || n > uint64(len(data)-w) {
			return nil, errors.New("damaged block")
		}
		chunk := data[w:][:n]
		b.chunks = append(b.chunks, sync.OnceValues(func() (*column.Values, error) { return column.Decode(chunk) }))
		data = data[w:][n:]
	}
	return b, nil
}

// Len returns the number of chunks.
func (b *Block) Len() int { return len(b.chunks) }

// Values decodes a chunk.
func (b *Block) Values(chunk int) (*column.Values, error) { return b.chunks[chunk]() }

// Memory estimates the bytes that the block holds.
func (b *Block) Memory() int { return 4 * b.size }
