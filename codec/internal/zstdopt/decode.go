package zstdopt

import (
	"errors"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// overrun is the spare room that lets the decoder copy in wide steps.
const overrun = 16

var errSize = errors.New("not of the recorded size")

// A decoder is the library's, and the dictionary that it has been given.
type decoder struct {
	*zstd.Decoder
	dictionary []byte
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
	if err := d.use(dictionary); err != nil {
		return nil, err
	}
	defer decoders.Put(d)
	dst, err := d.DecodeAll(src, make([]byte, 0, size+max(room, overrun)))
	if err == nil && len(dst) != size {
		err = errSize
	}
	return dst, err
}

// use makes dictionary the one for frames that name none.
func (d *decoder) use(dictionary *Dictionary) error {
	var text []byte
	if dictionary != nil {
		text = dictionary.text
	}
	if len(text) == len(d.dictionary) && (len(text) == 0 || &text[0] == &d.dictionary[0]) {
		return nil
	}
	if d.dictionary = text; len(text) == 0 {
		return d.ResetWithOptions(nil, zstd.WithDecoderDictDelete())
	}
	return d.ResetWithOptions(nil, zstd.WithDecoderDictRaw(0, text))
}
