package zstdopt

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// overrun is the spare room that lets the decoder copy in wide steps. With less
// than its compressedBlockOverAlloc of 32, it falls back on exact copies.
const overrun = 64

var errSize = errors.New("not of the recorded size")

// A decoder is the library's, and the dictionary that it has been given.
type decoder struct {
	*zstd.Decoder
	dictionary []byte

	// For [decoder.decodeBehind].
	prefix  []byte
	in, out []byte
}

var decoders sync.Pool

// Decode returns the size bytes of any Zstandard frame, in fresh memory with
// room for more. It allocates only once the frame itself agrees about the size.
func Decode(src []byte, size, room int, dictionary *Dictionary) (_ []byte, err error) {
	// The header leaves out only sizes that fit in a byte.
	var header zstd.Header
	if err := header.Decode(src); err != nil {
		return nil, err
	}
	if header.FrameContentSize != uint64(size) && (header.HasFCS || size > 255) {
		return nil, errSize
	}
	d, ok := decoders.Get().(*decoder)
	if !ok {
		d = new(decoder)
		if d.Decoder, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
			return nil, err
		}
	}
	defer decoders.Put(d)
	if dictionary != nil && size >= len(dictionary.text)/8 && size <= maxPart*2 {
		return d.decodeBehind(dictionary.text, src[header.HeaderSize:], size, room)
	}
	if err := d.use(dictionary); err != nil {
		return nil, err
	}
	dst, err := d.DecodeAll(src, make([]byte, 0, size+max(room, overrun)))
	if err == nil && len(dst) != size {
		err = errSize
	}
	return dst, err
}

// decodeBehind decodes blocks as the end of a frame that begins with the dictionary.
// That copies the dictionary, but the library's assembly, which is twice as quick,
// serves only frames without one.
func (d *decoder) decodeBehind(dictionary, blocks []byte, size, room int) (_ []byte, err error) {
	const headerSize, sizeAt = 9, 5
	if err := d.use(nil); err != nil {
		return nil, err
	}
	if !same(dictionary, d.prefix) || d.in == nil {
		d.in, d.prefix = appendFrameHeader(d.in[:0], 1<<30), dictionary
		for part := range slices.Chunk(dictionary, maxPart) {
			d.in = append(appendLow(d.in, uint64(len(part))<<3|kindRaw<<1, 3), part...)
		}
	}
	total, start := len(dictionary)+size, len(d.in)
	binary.LittleEndian.PutUint32(d.in[sizeAt:headerSize], uint32(total))
	frame := append(d.in, blocks...)
	d.in, d.out = frame[:start], slices.Grow(d.out[:0], total+overrun)
	out, err := d.DecodeAll(frame, d.out)
	if err != nil || len(out) != total {
		return nil, cmp.Or(err, errSize)
	}
	return append(make([]byte, 0, size+room), out[len(dictionary):]...), nil
}

func same(a, b []byte) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// use makes dictionary the one for frames that name none.
func (d *decoder) use(dictionary *Dictionary) error {
	var text []byte
	if dictionary != nil {
		text = dictionary.text
	}
	if same(text, d.dictionary) {
		return nil
	}
	if d.dictionary = text; len(text) == 0 {
		return d.ResetWithOptions(nil, zstd.WithDecoderDictDelete())
	}
	return d.ResetWithOptions(nil, zstd.WithDecoderDictRaw(0, text))
}
