package block

import "github.com/xcask/xcask/codec"

// Shared is what a block may need from outside. The zero Shared is nothing.
type Shared struct {
	Dictionary *codec.Dictionary // used in place of [codec.ZstdBest]
	TableSize  int               // values in the table that its chunks must be bound to
}

// A compressor is a codec, with or without a dictionary.
type compressor interface {
	CompressParts(dst, src []byte, cuts []int) ([]byte, error)
	DecompressWithRoom(src []byte, size, room int) ([]byte, error)
}

func (s Shared) compressor(c codec.ID) compressor {
	if c == codec.ZstdBest && s.Dictionary != nil {
		return s.Dictionary
	}
	return c
}

// Compressible returns the part of Data that a codec sees.
func (p Packed) Compressible() []byte { return p.Data[:len(p.Data)-p.noise] }
