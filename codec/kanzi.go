package codec

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	kanzi "github.com/flanglet/kanzi-go/v2"
	"github.com/flanglet/kanzi-go/v2/bitstream"
)

// The strong codecs use kanzi's transforms and entropy coders without its
// container, whose header and buffers cost too much for a small block:
//
//	parts  until they add up to the whole, uvarints: a part's size, then its
//	       size after each transform, or 0 where that was passed over
//	bits   the transformed parts, one after another, through the entropy coder
const (
	maxPart = 4 << 20 // bounds the memory of sorting
	minPart = 4 << 10 // that repays being sorted alone
	// slack is room for the headers that transforms add, and for writing ahead.
	slack         = 1024
	bitsBuffer    = 4096
	maxTransforms = 4
)

var errParts = errors.New("bad list of parts")

// A pipeline is what one strong codec does.
type pipeline struct {
	transforms []kanzi.ByteTransform
	encoder    func(bits kanzi.OutputBitStream, size int) (kanzi.EntropyEncoder, error)
	decoder    func(bits kanzi.InputBitStream, size int) (kanzi.EntropyDecoder, error)
}

// A part has its own size first, and then that after each transform.
type part [1 + maxTransforms]int

// before returns the part's size on its way into a transform.
func (p *part) before(transform int) int {
	for p[transform] == 0 {
		transform--
	}
	return p[transform]
}

// recoverInto turns a panic into an error, as kanzi reports the end of its input so.
func recoverInto(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("%v", r)
	}
}

type sink struct{ *bytes.Buffer }

func (sink) Close() error { return nil }

func encodeKanzi(c ID, dst, src []byte, cuts []int) (_ []byte, err error) {
	defer recoverInto(&err)
	line, err := pipelineOf(c)
	if err != nil {
		return nil, err
	}
	var body []byte
	for _, data := range cutUp(src, cuts, minPart, maxPart) {
		dst = binary.AppendUvarint(dst, uint64(len(data)))
		most := len(data) + slack/2
		for _, t := range line.transforms {
			out := make([]byte, t.MaxEncodedLen(len(data))+slack)
			// A transform that would gain nothing says so with an error.
			read, written, err := t.Forward(data, out)
			if err != nil || int(read) != len(data) || int(written) > most {
				written = 0
			}
			if dst = binary.AppendUvarint(dst, uint64(written)); written > 0 {
				data = out[:written]
			}
		}
		body = append(body, data...)
	}
	return line.encode(dst, body)
}

func (line pipeline) encode(dst, body []byte) ([]byte, error) {
	out := sink{bytes.NewBuffer(dst)}
	bits, err := bitstream.NewDefaultOutputBitStream(out, bitsBuffer)
	if err != nil {
		return nil, err
	}
	encoder, err := line.encoder(bits, len(body))
	if err != nil {
		return nil, err
	}
	if _, err := encoder.Write(body); err != nil {
		return nil, err
	}
	encoder.Dispose()
	err = bits.Close()
	return out.Bytes(), err
}

func decodeKanzi(c ID, src []byte, size, room int) (dst []byte, err error) {
	defer recoverInto(&err)
	line, err := pipelineOf(c)
	if err != nil {
		return nil, err
	}
	last := len(line.transforms)
	parts, src, err := readParts(src, size, last)
	if err != nil {
		return nil, err
	}
	body, err := line.decode(src, parts)
	if err != nil {
		return nil, err
	}
	dst = make([]byte, 0, size+room)
	for _, p := range parts {
		data, err := line.restore(body[:p.before(last)], &p)
		if err != nil {
			return nil, err
		}
		dst, body = append(dst, data...), body[p.before(last):]
	}
	return dst, nil
}

func readParts(src []byte, size, transforms int) (parts []part, rest []byte, err error) {
	for size > 0 {
		var p part
		most := min(size, maxPart)
		for i := range p[:1+transforms] {
			x, n := binary.Uvarint(src)
			if n <= 0 || x > uint64(most) || i == 0 && int(x) < min(size, minPart) {
				return nil, nil, errParts
			}
			p[i], src = int(x), src[n:]
			most = p[0] + slack/2
		}
		parts, size = append(parts, p), size-p[0]
	}
	return parts, src, nil
}

func (line pipeline) decode(src []byte, parts []part) ([]byte, error) {
	size := 0
	for i := range parts {
		size += parts[i].before(len(line.transforms))
	}
	bits, err := bitstream.NewDefaultInputBitStream(io.NopCloser(bytes.NewReader(src)), bitsBuffer)
	if err != nil {
		return nil, err
	}
	decoder, err := line.decoder(bits, size)
	if err != nil {
		return nil, err
	}
	body := make([]byte, size)
	if n, err := decoder.Read(body); err != nil || n != size {
		return nil, errors.Join(errSize, err)
	}
	return body, nil
}

// restore undoes the transforms of one part.
func (line pipeline) restore(data []byte, p *part) ([]byte, error) {
	for i := len(line.transforms) - 1; i >= 0; i-- {
		if p[i+1] == 0 {
			continue
		}
		out := make([]byte, p.before(i)+slack)
		_, written, err := line.transforms[i].Inverse(data, out)
		if err != nil {
			return nil, err
		}
		if data = out[:written]; len(data) != p.before(i) {
			return nil, errSize
		}
	}
	return data, nil
}
